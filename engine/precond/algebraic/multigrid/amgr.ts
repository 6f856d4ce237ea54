/**
 * Reduction-based algebraic multigrid on a greedy splitting (MacLachlan and Saad 2006, Theorem 3 and Corollary 2): a
 * diagonal D stands for the fine block, both in the interpolation and in relaxation, which touches fine unknowns only.
 * Needs: a real symmetric matrix with a dominant, positive diagonal. Stores: each level's matrix and interpolation.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import { inverseOrder } from '../../../linalg/indices.ts';
import { largestEigenvalue } from '../../../linalg/krylov/lanczos.ts';
import { scaled, submatrix } from '../../../linalg/sparse/algebra.ts';
import { byRows } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalOf, rowNorms } from '../../../linalg/sparse/properties.ts';
import { multigridCycle } from '../../multigrid.ts';
import { dampedSmoother, type Smoother } from '../../smoothers.ts';
import { DEFAULT_THETA, greedySplitting } from '../greedy-splitting.ts';
import type { Inverse } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { type Coarsening, hierarchyOf } from './hierarchy.ts';

export type AmgrSettings = Pick<AlgebraicSettings, 'theta' | 'sweeps' | 'levels' | 'form'>;

/** The form `one-sided` relaxes before the correction only, as the paper's tables do. */
export function amgr(finest: SparseMatrix, settings: AmgrSettings = {}): Inverse {
  const { theta = DEFAULT_THETA, sweeps = 3, form = 'symmetric' } = settings;
  const coarsen = (matrix: SparseMatrix): Coarsening => {
    const { rows, start, index, re } = matrix;
    const { fine, coarse } = greedySplitting(matrix, theta);
    const [block, place] = [submatrix(matrix, fine), inverseOrder(coarse, rows)];
    const [diagonal, sizes, inverse] = [diagonalOf(block), rowNorms(block), new Float64Array(rows)];
    for (const [k, i] of fine.entries()) inverse[i] = 1 / (2 * Math.abs(diagonal[k]) - sizes[k]);
    const roots = Float64Array.from(fine, (i) => Math.sqrt(inverse[i]));
    const relaxation = 2 / (1 + largestEigenvalue(fine.length, scaled(block, roots).apply));
    const divide = (input: Flat, output: Flat): void => {
      for (let i = 0; i < rows; i++) output[i] = inverse[i] * input[i];
    };
    const relax = dampedSmoother(matrix.operator, divide, { relaxation, sweeps }, matrix.space.allocate());
    const smooth: Smoother<Flat> = (rhs, solution, fromZero, stage) => {
      if (stage === 'before' || form !== 'one-sided') relax(rhs, solution, fromZero, stage);
    };
    const interpolation = byRows(rows, coarse.length, 1, (i, row) => {
      if (place[i] >= 0) row.add(place[i], 1);
      else
        for (let k = start[i]; k < start[i + 1]; k++)
          if (place[index[k]] >= 0) row.add(place[index[k]], -re[k] * inverse[i]);
    });
    return { interpolation, smooth };
  };
  // Coarse matrices lose their dominance, and the cycle its speed, so exact factors take over early.
  const hierarchy = hierarchyOf(finest, coarsen, { levels: settings.levels, coarsest: 4000 });
  return { solve: multigridCycle(hierarchy, 'w-cycle'), entries: hierarchy.entries, definite: form !== 'one-sided' };
}
