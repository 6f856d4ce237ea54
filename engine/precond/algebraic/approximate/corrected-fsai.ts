/**
 * FSAI with a low-rank correction after it (`posterior`) or before it (`anterior`) (Xu 2023, section 3.5.7 and
 * Algorithm 23). Its (3.80) is imaginary below 1, so the weights are those of Franceschini et al. (2018, (3.17)).
 * Needs: a real positive definite matrix. Stores: the factor, and `rank` vectors.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { identityOn } from '../../../linalg/operator.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { addLowRank, type Inverse, withUnitDiagonal } from '../inverse.ts';
import { corrected, errorModes } from '../low-rank/symmetric.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { adaptiveFsai, entryOf, inverseFrom, ownPattern, staticFsai } from './fsai.ts';

function anterior(matrix: SparseMatrix, count: number, seed?: number): Inverse {
  const { rows, space, apply } = matrix;
  const { values, vectors } = errorModes(rows, apply, identityOn(space), { count, seed, restarts: 30 });
  const weights = values.map((value) => 1 / Math.sqrt(1 - value) - 1);
  // Between two corrections, the matrix has those eigenvalues at 1.
  const given = entryOf(matrix);
  const entry = (i: number, j: number): number =>
    vectors.reduce((total, u, k) => total + values[k] * u[i] * u[j], given(i, j));
  const factors = inverseFrom(staticFsai(rows, entry, ownPattern(matrix)));
  const solve: Mapping<Flat> = (input, output) => {
    output.set(input);
    addLowRank(vectors, weights, output, output);
    factors.solve(output, output);
    addLowRank(vectors, weights, output, output);
  };
  return { solve, definite: true, entries: factors.entries + rows * vectors.length };
}

export function correctedFsai(
  matrix: SparseMatrix,
  settings: Pick<AlgebraicSettings, 'rank' | 'rowEntries' | 'form' | 'seed'> = {},
): Inverse {
  const { rank = 10, rowEntries = 15, form, seed } = settings;
  return withUnitDiagonal(matrix, (unit) => {
    if (form === 'anterior') return anterior(unit, rank, seed);
    return corrected(
      unit.rows,
      unit.apply,
      inverseFrom(adaptiveFsai(unit, { rowEntries, tolerance: 0.01 })),
      rank,
      seed,
    );
  });
}
