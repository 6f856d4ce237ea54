/** A x = b for a sparse matrix, by the engine's outer loop: CG where the preconditioner allows it, and else FGMRES. */
import { addScaled, type Flat, norm, rescale } from '../../linalg/flat-space.ts';
import { conjugateGradients } from '../../linalg/krylov/cg.ts';
import { fgmres } from '../../linalg/krylov/gmres.ts';
import { gainingWithin, type Monitor } from '../../linalg/krylov/monitors.ts';
import { type Attempt, type Outcome, type Strategy, solveSystem } from '../../linalg/krylov/outer.ts';
import type { OperatorOn } from '../../linalg/operator.ts';
import { once } from '../../once.ts';
import type { Inverse } from '../../precond/algebraic/inverse.ts';

/** CG ends short of its tolerance only where the matrix or the preconditioner has proved indefinite. */
const untilBreakdown: Monitor = {
  diverged: gainingWithin(3).diverged,
  start(...start): ReturnType<Monitor['start']> {
    const rounding = gainingWithin(3).start(...start);
    return (restart) => (restart.estimate > start[2] ? 'stalled' : rounding(restart));
  },
};

export function attemptsWith(
  operator: OperatorOn<Flat>,
  { solve, definite }: Inverse,
  restart: number,
): Attempt<Flat>[] {
  const general = {
    description: 'FGMRES',
    cycle: once(() => fgmres.create(operator, solve, restart)),
    monitor: gainingWithin(3),
  };
  const cycle = once(() => conjugateGradients().create(operator, solve, 0));
  return definite ? [{ description: 'CG', cycle, monitor: untilBreakdown }, general] : [general];
}

export function solveSquare(
  operator: OperatorOn<Flat>,
  rhs: Flat,
  strategy: Strategy<Flat>,
  report?: (residual: number) => void,
): Outcome & { solution: Flat } {
  const [[solution, residual], size] = [operator.space.allocateMany(2), norm(rhs)];
  if (size === 0) return { solution, converged: true, iterations: 0, residual: 0, history: [], notes: [] };
  const forcing = { addTo: (vector: Flat): void => addScaled(vector, 1 / size, rhs) };
  const outcome = solveSystem(
    { operator, forcing, solution, residual, report: (_, value) => report?.(value) },
    strategy,
  );
  return { ...outcome, solution: rescale(solution, size) };
}
