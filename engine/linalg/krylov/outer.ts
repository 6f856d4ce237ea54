import { ONE } from '../../complex.ts';
import type { Outcome, Task } from '../../methods/method.ts';
import type { Level } from '../../physics/acoustic/level.ts';
import type { Vector } from '../vector-space.ts';
import { fgmresCycle, type KrylovWorkspace, type PreconditionedStep } from './fgmres.ts';

/** One way to iterate. Each is tried when the one before it stalls, and is built only then. */
export interface Attempt {
  /** What the user is told on falling back to it. */
  description: string;
  prepare(): { workspace: KrylovWorkspace; step: PreconditionedStep };
  /** So many iterations without halving the residual are a stall. */
  patience: number;
}

export interface Limits {
  tolerance: number;
  maxIterations: number;
}

type Ending = 'converged' | 'exhausted' | 'stalled' | 'diverged' | 'rounding';

const shown = (residual: number): string => residual.toExponential(1);

/** Restarted FGMRES from zero, judged by the true residual, which falls back through the attempts and says so. */
export function solveWithFallbacks(
  level: Level,
  solution: Vector,
  attempts: Attempt[],
  task: Task,
  limits: Limits,
): Outcome {
  const { space } = level;
  const history: number[] = [];
  const notes: string[] = [];
  let residual = 1;
  let started = false;

  const iterate = (attempt: Attempt): Ending => {
    const { workspace, step } = attempt.prepare();
    const measure = (): number => {
      if (started) level.negate(solution, workspace.basis[0]);
      else space.clear(workspace.basis[0]);
      task.forcing.addTo(workspace.basis[0]);
      return started ? space.norm(workspace.basis[0]) : 1;
    };
    const proceed = (estimate: number): boolean => {
      history.push(Number.isFinite(estimate) ? estimate : residual);
      task.report(history.length, history[history.length - 1]);
      return estimate > limits.tolerance && history.length < limits.maxIterations;
    };
    residual = measure();
    let milestone = { residual, iteration: history.length };
    for (;;) {
      const before = residual;
      const { terms, estimate } = fgmresCycle(workspace, step, residual, proceed);
      if (!terms.every(([, { re, im }]) => Number.isFinite(re + im))) return 'diverged';
      space.combine(solution, started ? [[solution, ONE], ...terms] : terms);
      started = true;
      residual = measure();
      if (residual <= limits.tolerance) return 'converged';
      if (!(residual < 2)) {
        [started, residual] = [false, 1];
        return 'diverged';
      }
      if (history.length >= limits.maxIterations) return 'exhausted';
      if (estimate < 0.7 * residual && residual > 0.9 * before && residual < 1e-4) return 'rounding';
      if (residual < milestone.residual / 2) milestone = { residual, iteration: history.length };
      else if (history.length - milestone.iteration >= attempt.patience) return 'stalled';
    }
  };

  for (const [i, attempt] of attempts.entries()) {
    const ending = iterate(attempt);
    const where = `at a residual of ${shown(residual)} after ${history.length} iterations`;
    const next = history.length < limits.maxIterations ? attempts[i + 1] : undefined;
    if (ending === 'exhausted') notes.push(`The solve stopped ${where}. Raise solver.maxIterations.`);
    else if (ending === 'rounding') {
      const remedy = space.machine.precision === 'single' ? 'Set solver.precision to "double", or raise' : 'Raise';
      notes.push(`Rounding stopped the solve ${where}. ${remedy} solver.tolerance.`);
    } else if (ending !== 'converged') {
      const sequel = next
        ? `so it fell back to ${next.description}`
        : 'and no safer setting is left. A finite Q or an absorbing face helps a model that resonates';
      notes.push(`The solve ${ending} ${where}, ${sequel}.`);
      if (next) continue;
    }
    break;
  }
  if (!started) space.clear(solution);
  return { converged: residual <= limits.tolerance, iterations: history.length, residual, history, notes };
}
