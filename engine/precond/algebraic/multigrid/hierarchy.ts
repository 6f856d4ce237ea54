/** Galerkin levels of a sparse matrix, for the engine's multigrid cycles. The last is solved exactly. */
import type { Flat } from '../../../linalg/flat-space.ts';
import { galerkin } from '../../../linalg/sparse/algebra.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import type { Multigrid, MultigridLevel } from '../../multigrid.ts';
import type { Smoother } from '../../smoothers.ts';
import { exactFactors } from '../factors/ilu.ts';

export interface Coarsening {
  interpolation: SparseMatrix;
  smooth: Smoother<Flat>;
}

export interface Hierarchy extends Multigrid<Flat> {
  entries: number;
  definite: boolean;
}

/** A level that keeps more than this part of its unknowns is the last. */
const LEAST_REDUCTION = 0.75;

export function hierarchyOf(
  finest: SparseMatrix,
  coarsen: (matrix: SparseMatrix, level: number) => Coarsening,
  { levels: most = 30, coarsest = 100 }: { levels?: number; coarsest?: number },
): Hierarchy {
  const levels: MultigridLevel<Flat>[] = [];
  let [matrix, entries] = [finest, 0];
  while (levels.length + 1 < most && (matrix.rows > coarsest || levels.length === 0)) {
    const { interpolation, smooth } = coarsen(matrix, levels.length);
    if (interpolation.columns > LEAST_REDUCTION * matrix.rows) break;
    const { operator, space } = matrix;
    matrix = galerkin(matrix, interpolation);
    entries += interpolation.entries + matrix.entries;
    const [coarseRhs, coarseSolution] = matrix.space.allocateMany(2);
    const { apply: prolong, applyAdjoint: restrict } = interpolation;
    levels.push({ operator, smooth, restrict, prolong, spare: space.allocate(), coarseRhs, coarseSolution });
  }
  const last = exactFactors(matrix);
  return { levels, solveCoarsest: last.solve, entries: entries + last.entries, definite: last.definite ?? false };
}
