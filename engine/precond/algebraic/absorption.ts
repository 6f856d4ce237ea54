import { byRows } from '../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { diagonalModuli } from '../../linalg/sparse/properties.ts';

/**
 * Adds `shift` i |a_jj| to the diagonal of a complex matrix, which keeps incomplete factors of a wave equation stable. The
 * sign is that of the matrix's own losses, the sum of its imaginary parts: minus for exp(-i w t). A real matrix is kept.
 */
export function absorbing(matrix: SparseMatrix, shift: number): SparseMatrix {
  if (!matrix.im || shift === 0) return matrix;
  const sign = matrix.im.reduce((total, value) => total + value, 0) > 0 ? 1 : -1;
  const sizes = diagonalModuli(matrix);
  return byRows(matrix.rows, matrix.rows, 2, (i, row) => {
    row.addRow(matrix, i);
    row.add(i, 0, sign * shift * sizes[i]);
  });
}
