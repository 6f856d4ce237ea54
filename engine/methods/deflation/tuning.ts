import type { Grid } from '../../grid/grid.ts';
import type { CslpTuning } from '../polynomial-cslp.ts';

export interface Tuning {
  /** On every level that has a coarser one. */
  smoother: CslpTuning;
  coarsest: CslpTuning;
  /** Of the slowest wave, in radians a metre. */
  wavenumber: number;
  /** The fastest velocity over the slowest. */
  contrast: number;
  /** Each coarser level is solved to this relative residual, in at most so many iterations. */
  coarseTolerance: number;
  coarseIterations: number;
}

export const COARSEST_RESTART = 5;
export const MIDDLE_RESTART = 3;
export const OUTER_RESTART = 2;

/** The spectrum of anelliptic rock widens as c^2, or as -c, and the degree follows the root of that. It is odd. */
function smootherDegree({ anisotropy }: Grid): number {
  const half = Math.max(4.5 * (anisotropy?.anellipticity ?? 0), 5 * Math.sqrt(anisotropy?.reversed ?? 0));
  return Math.max(5, Math.min(31, 1 + 2 * Math.round(half)));
}

/** The work changes little with any nearby setting, on layered, rough, salt and crustal models alike. */
export function fastTuning(grid: Grid, coarseTolerance = 0.3): Tuning {
  return {
    smoother: { shift: 0.5, degree: smootherDegree(grid) },
    // With the product that follows, this fills three passes of eight fused steps.
    coarsest: { shift: 0.05, degree: 22 },
    wavenumber: (2 * Math.PI) / (grid.pointsPerWavelength * grid.step),
    contrast: grid.contrast,
    coarseTolerance,
    coarseIterations: 64,
  };
}

/** Slower, and less dependent on the spectrum lying where it is expected. */
export function safeTuning(fast: Tuning): Tuning {
  return {
    ...fast,
    smoother: { shift: 0.5, degree: 2 * fast.smoother.degree - 1 },
    coarsest: { shift: 0.1, degree: 11 },
    coarseTolerance: Math.min(fast.coarseTolerance, 0.1),
    coarseIterations: 4 * fast.coarseIterations,
  };
}
