/**
 * The algebraic recursive multilevel solver on a greedy splitting (MacLachlan and Saad 2006, Algorithm 2 and section
 * 4.2.2): incomplete factors of the dominant block, and the same again on their Schur complement.
 * Needs: a square matrix. Stores: each level's factors, whose rows are limited by the drop tolerance alone.
 */
import { joined } from '../../../linalg/indices.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { DEFAULT_THETA, greedySplitting } from '../greedy-splitting.ts';
import { type Inverse, inOrder } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { DEFAULT_DROP, factorise, ilu } from './ilu.ts';

const COARSEST = 10;

export function arms(
  matrix: SparseMatrix,
  settings: Pick<AlgebraicSettings, 'drop' | 'theta' | 'levels'> = {},
): Inverse {
  const { drop = DEFAULT_DROP, theta = DEFAULT_THETA, levels = 10 } = settings;
  const { fine, coarse } = greedySplitting(matrix, theta);
  if (levels <= 1 || matrix.rows < COARSEST || fine.length === 0 || coarse.length === 0)
    return ilu(matrix, { drop: drop / 100 });
  return inOrder(matrix, joined([fine, coarse]), (ordered) =>
    factorise(ordered, { drop, leading: fine.length }, (schur) => arms(schur, { ...settings, levels: levels - 1 })),
  );
}
