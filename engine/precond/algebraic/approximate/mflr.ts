/**
 * Multilevel FSAI with low-rank corrections (Franceschini, Paludetto Magri, Ferronato and Janna 2018, Algorithms 4.1 and
 * 4.2). Each level takes an equal share of the unknowns in reverse Cuthill-McKee order. Its Schur complement is (2.16),
 * which stays definite. The ascending correction is added, as in (3.23); the algorithms multiply by it in error.
 * Needs: a real positive definite matrix. Stores: G and F of each level, and two corrections of `rank` vectors.
 */
import { addScaled, type Flat } from '../../../linalg/flat-space.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { bandOrder } from '../../../linalg/graph/orderings.ts';
import { range } from '../../../linalg/indices.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { adjoint, galerkin, product, submatrix } from '../../../linalg/sparse/algebra.ts';
import { byRows } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalOf } from '../../../linalg/sparse/properties.ts';
import { entriesOf, type Inverse, inOrder, withUnitDiagonal } from '../inverse.ts';
import { corrected } from '../low-rank/symmetric.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { adaptiveFsai, blockFsai, inverseFrom } from './fsai.ts';

const NEGLIGIBLE = 1e-4;

/** Moves the sizes of tiny entries to the diagonal, which limits the fill and keeps the matrix definite. */
function thinned(matrix: SparseMatrix): SparseMatrix {
  const { rows, start, index, re } = matrix;
  const roots = diagonalOf(matrix).map(Math.sqrt);
  return byRows(rows, rows, 1, (i, row) => {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = index[k];
      if (Math.abs(re[k]) >= NEGLIGIBLE * roots[i] * roots[j]) row.add(j, re[k]);
      else row.add(i, (Math.abs(re[k]) * roots[i]) / roots[j]);
    }
  });
}

export type MflrSettings = Pick<AlgebraicSettings, 'levels' | 'rank' | 'rowEntries' | 'drop' | 'seed'>;

function level(matrix: SparseMatrix, levels: number, settings: MflrSettings): Inverse {
  const { rank = 10, rowEntries = 30, drop: tolerance = 0.01, seed } = settings;
  const { rows } = matrix;
  const leading = Math.ceil(rows / levels);
  const block = submatrix(matrix, range(0, leading));
  const factor = adaptiveFsai(block, { rowEntries, tolerance });
  if (leading === rows) return inverseFrom(factor);
  const first = corrected(leading, block.apply, inverseFrom(factor), rank, seed);
  const scaling = byRows(rows, rows, 1, (i, row) => (i < leading ? row.addRow(factor, i) : row.add(i, 1)));
  const halfway = galerkin(matrix, adjoint(scaling));
  const clearing = blockFsai(halfway, leading, { rowEntries, tolerance });
  const schur = thinned(galerkin(halfway, adjoint(clearing)));
  const rest = corrected(schur.rows, schur.apply, level(schur, levels - 1, settings), rank, seed);
  const restriction = product(clearing, scaling);
  const [[rhs, solution], head] = [schur.space.allocateMany(2), block.space.allocate()];
  const solve: Mapping<Flat> = (input, output) => {
    restriction.apply(input, rhs);
    rest.solve(rhs, solution);
    restriction.applyAdjoint(solution, output);
    first.solve(input.subarray(0, leading), head);
    addScaled(output.subarray(0, leading), 1, head);
  };
  return { solve, definite: true, entries: entriesOf([first, rest, restriction]) };
}

export const mflr = (matrix: SparseMatrix, settings: MflrSettings = {}): Inverse =>
  inOrder(matrix, bandOrder(graphOf(matrix)), (banded) =>
    withUnitDiagonal(banded, (unit) => level(unit, settings.levels ?? 10, settings)),
  );
