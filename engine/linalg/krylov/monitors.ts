/** When an outer iteration gives up. */
export type Ending = 'stalled' | 'diverged' | 'rounding';

/** The true residual before and after one cycle, and what the method took it to be. */
interface Restart {
  before: number;
  norm: number;
  estimate: number;
  iterations: number;
}

export interface Monitor {
  /** A relative residual beyond this is thrown away. */
  diverged: number;
  start(norm: number, iterations: number, tolerance: number): (restart: Restart) => Ending | undefined;
}

/** A residual that has grown by this much does not come back. */
export const DIVERGED = 1e6;

/** For short restarts, with a fallback at hand: so many iterations without halving the residual are a stall. */
export const halvingWithin = (patience: number): Monitor => ({
  diverged: 2,
  start(milestone, reachedAt): ReturnType<Monitor['start']> {
    return ({ before, norm, estimate, iterations }) => {
      if (estimate < 0.7 * norm && norm > 0.9 * before && norm < 1e-4) return 'rounding';
      if (norm < milestone / 2) [milestone, reachedAt] = [norm, iterations];
      return iterations - reachedAt >= patience ? 'stalled' : undefined;
    };
  },
});

/** For long or erratic cycles: so many restarts in a row that gain less than a hundredth are a stall. */
export const gainingWithin = (restarts: number): Monitor => ({
  diverged: DIVERGED,
  start(_norm, _iterations, tolerance): ReturnType<Monitor['start']> {
    let idle = 0;
    return ({ before, norm, estimate }) => {
      idle = norm > (estimate <= tolerance ? 0.8 : 0.99) * before ? idle + 1 : 0;
      if (idle < restarts) return undefined;
      return estimate > tolerance ? 'stalled' : 'rounding';
    };
  },
});
