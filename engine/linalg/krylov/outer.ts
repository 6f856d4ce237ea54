/**
 * The one outer loop: it restarts a Krylov method from the true residual, which alone decides convergence.
 * Needs: a right-hand side of norm 1. Stores: the caller's solution and residual.
 * Stops: at the tolerance, at the limit of iterations, or when the last attempt stalls, diverges or meets rounding.
 */
import { MINUS_ONE } from '../../complex.ts';
import type { OperatorOn } from '../operator.ts';
import type { Vector } from '../vector-space.ts';
import type { Cycle, Proceed } from './method.ts';
import { DIVERGED, type Ending, type Monitor } from './monitors.ts';

export interface Outcome {
  converged: boolean;
  iterations: number;
  /** The true relative residual. */
  residual: number;
  /** The relative residual after each iteration, as the method knew it. */
  history: number[];
  /** The iterations of the last solve on level 2, where the method counts them. */
  coarseIterations?: number;
  /** Fallbacks, and why a solve stopped short. */
  notes: string[];
}

/** One way to iterate. Each is tried when the one before it fails, and is built only then. */
export interface Attempt<V = Vector> {
  /** What the user is told on falling back to it. */
  description: string;
  cycle(): Cycle<V>;
  monitor: Monitor;
}

export interface Limits {
  tolerance: number;
  maxIterations: number;
}

export interface Strategy<V = Vector> extends Limits {
  attempts: Attempt<V>[];
  /** Ends the sentence that says that the last attempt failed. */
  advice: string;
  /** What the user calls the limits, where they are not a job's. */
  names?: Record<keyof Limits, string>;
}

export interface LinearSystem<V = Vector> {
  operator: OperatorOn<V>;
  forcing: { addTo(vector: V): void };
  solution: V;
  residual: V;
  report(iteration: number, residual: number): void;
}

const JOB_KEYS = { tolerance: 'solver.tolerance', maxIterations: 'solver.maxIterations' };

/** Leaves the true residual in its vector, and gives its norm. */
export function trueResidual<V>({ operator, forcing, solution, residual }: Omit<LinearSystem<V>, 'report'>): number {
  const { space, negate, apply } = operator;
  (negate ?? apply)(solution, residual);
  if (!negate) space.combine(residual, [[residual, MINUS_ONE]]);
  forcing.addTo(residual);
  return space.norm(residual);
}

/** Solves from zero, falls back through the attempts, and says so. */
export function solveSystem<V>(system: LinearSystem<V>, strategy: Strategy<V>): Outcome {
  const { attempts, advice, tolerance, maxIterations, names = JOB_KEYS } = strategy;
  const { solution, residual } = system;
  const { space } = system.operator;
  const history: number[] = [];
  const notes: string[] = [];
  let [norm, estimate, started] = [1, 1, false];
  const proceed: Proceed = (value) => {
    estimate = value;
    system.report(history.push(Number.isFinite(value) ? value : norm), history[history.length - 1]);
    return value > tolerance && value < DIVERGED && history.length < maxIterations;
  };

  const iterate = (attempt: Attempt<V>): Ending | 'converged' | 'exhausted' => {
    const [cycle, verdict] = [attempt.cycle(), attempt.monitor.start(norm, history.length, tolerance)];
    if (!started) {
      space.clear(residual);
      system.forcing.addTo(residual);
    }
    for (;;) {
      const before = norm;
      cycle(solution, residual, norm, proceed, started ? undefined : residual);
      norm = trueResidual(system);
      started = norm < attempt.monitor.diverged;
      if (norm <= tolerance) return 'converged';
      if (!started) norm = 1;
      if (!started || !Number.isFinite(estimate)) return 'diverged';
      if (history.length >= maxIterations) return 'exhausted';
      const ending = verdict({ before, norm, estimate, iterations: history.length });
      if (ending) return ending;
    }
  };

  for (const [i, attempt] of attempts.entries()) {
    const ending = iterate(attempt);
    const where = `at a residual of ${norm.toExponential(1)} after ${history.length} iterations`;
    const next = history.length < maxIterations ? attempts[i + 1] : undefined;
    if (ending === 'exhausted') notes.push(`The solve stopped ${where}. Raise ${names.maxIterations}.`);
    else if (ending === 'rounding') {
      const remedy = space.precision === 'single' ? 'Set solver.precision to "double", or raise' : 'Raise';
      notes.push(`Rounding stopped the solve ${where}. ${remedy} ${names.tolerance}.`);
    } else if (ending !== 'converged') {
      notes.push(`The solve ${ending} ${where}${next ? `, so it fell back to ${next.description}.` : advice}`);
      if (next) continue;
    }
    break;
  }
  if (!started) space.clear(solution);
  return { converged: norm <= tolerance, iterations: history.length, residual: norm, history, notes };
}
