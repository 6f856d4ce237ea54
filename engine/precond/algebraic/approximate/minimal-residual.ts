/**
 * A sparse approximate inverse X by self-preconditioned global minimal residual steps (Li and Saad 2017, Algorithm 2),
 * from the inverse of the diagonal. Each step is thinned by size and by count, and X is made symmetric at the end.
 * Needs: a real symmetric matrix with no zero on its diagonal. Stores: X. It need not be definite.
 */
import { adjoint, filtered, product, scaled, sum } from '../../../linalg/sparse/algebra.ts';
import { diagonalMatrix } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { frobeniusNorm } from '../../../linalg/sparse/properties.ts';
import { type Inverse, withUnitDiagonal } from '../inverse.ts';

const DROP = 1e-3;

function thinned(matrix: SparseMatrix, rowEntries: number): SparseMatrix {
  const { rows, start, re } = matrix;
  const least = new Float64Array(rows).map((_, i) => {
    const sizes = re
      .subarray(start[i], start[i + 1])
      .map(Math.abs)
      .sort();
    return Math.max(DROP * (sizes.at(-1) ?? 0), sizes.at(-rowEntries) ?? 0);
  });
  return filtered(matrix, (i, _, k) => Math.abs(re[k]) >= least[i]);
}

/** tr(A^T B) */
const innerProduct = (a: SparseMatrix, b: SparseMatrix): number =>
  (frobeniusNorm(sum(a, b)) ** 2 - frobeniusNorm(sum(a, b, -1)) ** 2) / 4;

export const minimalResidualInverse = (matrix: SparseMatrix, steps = 5, rowEntries = 15): Inverse =>
  withUnitDiagonal(matrix, (unit) => {
    const ones = new Float64Array(unit.rows).fill(1);
    const identity = diagonalMatrix(ones);
    let inverse = filtered(unit, (i, j) => i === j);
    for (let step = 0; step < steps; step++) {
      const residual = sum(identity, product(unit, inverse), -1);
      const change = thinned(product(inverse, residual), rowEntries);
      const image = product(unit, change);
      const size = frobeniusNorm(image);
      if (size < 1e-12) break;
      inverse = sum(inverse, change, innerProduct(residual, image) / size ** 2);
    }
    const { apply, entries } = scaled(
      sum(inverse, adjoint(inverse)),
      ones,
      ones.map(() => 0.5),
    );
    return { solve: apply, entries };
  });
