/**
 * Multigrid V, F and W cycles and full multigrid, as Erlangga (2005) applies them to the shifted Laplacian.
 * Needs: a smoother and transfers on each level, and an exact solve on the coarsest. Stores: only the levels' three
 * vectors each. Stops: after one cycle.
 */
import type { Mapping, OperatorOn, Transfer } from '../linalg/operator.ts';
import type { Vector } from '../linalg/vector-space.ts';
import type { Smoother } from './smoothers.ts';

export type CycleName = 'v-cycle' | 'f-cycle' | 'w-cycle' | 'full-multigrid';

/** A level that has a coarser one. */
export interface MultigridLevel<V = Vector> extends Transfer<V> {
  operator: OperatorOn<V>;
  smooth: Smoother<V>;
  spare: V;
  /** Of the coarser level. */
  coarseRhs: V;
  coarseSolution: V;
}

export interface Multigrid<V = Vector> {
  levels: MultigridLevel<V>[];
  solveCoarsest: Mapping<V>;
}

/** The cycles that each kind runs on the next level. */
const VISITS: Record<Exclude<CycleName, 'full-multigrid'>, Exclude<CycleName, 'full-multigrid'>[]> = {
  'v-cycle': ['v-cycle'],
  'f-cycle': ['f-cycle', 'v-cycle'],
  'w-cycle': ['w-cycle', 'w-cycle'],
};

/** One cycle from zero, beginning on level `top`, as an approximate inverse. */
export function multigridCycle<V>({ levels, solveCoarsest }: Multigrid<V>, kind: CycleName, top = 0): Mapping<V> {
  const cycle = (name: keyof typeof VISITS, level: number, rhs: V, solution: V, fromZero: boolean): void => {
    if (level === levels.length) {
      // The solve is exact, so a second visit has nothing to add.
      if (fromZero) solveCoarsest(rhs, solution);
      return;
    }
    const { operator, smooth, restrict, prolong, spare, coarseRhs, coarseSolution } = levels[level];
    smooth(rhs, solution, fromZero, 'before');
    operator.residual(solution, spare, rhs);
    restrict(spare, coarseRhs);
    for (const [visit, next] of VISITS[name].entries()) cycle(next, level + 1, coarseRhs, coarseSolution, visit === 0);
    prolong(coarseSolution, spare);
    operator.space.addTo(solution, spare);
    smooth(rhs, solution, false, 'after');
  };
  const nested = (level: number, rhs: V, solution: V): void => {
    if (level < levels.length) {
      const { restrict, prolong, coarseRhs, coarseSolution } = levels[level];
      restrict(rhs, coarseRhs);
      nested(level + 1, coarseRhs, coarseSolution);
      prolong(coarseSolution, solution);
    }
    cycle('v-cycle', level, rhs, solution, level === levels.length);
  };
  return (rhs, solution) =>
    kind === 'full-multigrid' ? nested(top, rhs, solution) : cycle(kind, top, rhs, solution, true);
}
