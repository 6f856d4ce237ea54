/**
 * The generalised multilevel Schur low-rank preconditioner (Xu 2023, section 3.4, Algorithms 17 to 19). Separators are
 * cut again level by level, the blocks between them have incomplete factors, and (3.39) corrects the error (3.37).
 * Needs: a square matrix. Stores: the factors, and `rank` vectors of each separator. With `innerSteps` it varies.
 */
import { dissect } from '../../../linalg/graph/dissection.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { joined } from '../../../linalg/indices.ts';
import { dominantSubspace } from '../../../linalg/krylov/arnoldi.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { absorbing } from '../absorption.ts';
import { DEFAULT_DROP, inBandOrder } from '../factors/ilu.ts';
import { type Build, entriesOf, type Inverse, inOrder, withUnitDiagonal } from '../inverse.ts';
import { errorOf } from '../low-rank/symmetric.ts';
import { withProjection } from '../low-rank/update.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { eliminating, innerGmres } from './blocks.ts';

export type GemslrSettings = Pick<
  AlgebraicSettings,
  'parts' | 'levels' | 'rank' | 'drop' | 'shift' | 'innerSteps' | 'seed'
>;

export function gemslr(original: SparseMatrix, settings: GemslrSettings = {}): Inverse {
  const { parts = 4, levels = 3, rank = 10, drop = DEFAULT_DROP, shift = 0.05, innerSteps = 3, seed } = settings;
  const invert: Build = (block) => inBandOrder(absorbing(block, shift), { drop });
  const level = (matrix: SparseMatrix, depth: number): Inverse => {
    if (depth + 1 >= levels) return invert(matrix);
    const { domains, separator } = dissect(graphOf(matrix), parts, seed);
    if (separator.length === 0) return invert(matrix);
    return inOrder(matrix, joined([...domains, separator]), (ordered) => {
      const { C, interior, schur, around } = eliminating(ordered, matrix.rows - separator.length, invert);
      const [next, { space }] = [level(C, depth + 1), C];
      const error = errorOf(C.rows * C.width, schur, next.solve);
      const rest = withProjection(space, next, dominantSubspace(space, error, rank, seed));
      return {
        solve: around(innerGmres(space, schur, rest.solve, depth === 0 ? innerSteps : 0)),
        entries: entriesOf([interior, rest]),
      };
    });
  };
  return withUnitDiagonal(original, (unit) => level(unit, 0));
}
