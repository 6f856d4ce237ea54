import { norm } from '../flat-space.ts';
import { adjoint, sum } from './algebra.ts';
import type { SparseMatrix } from './matrix.ts';

/** The real parts of the diagonal. */
export function diagonalOf(matrix: SparseMatrix): Float64Array {
  return new Float64Array(matrix.rows).map((_, i) => matrix.re[matrix.find(i, i)] ?? 0);
}

export function diagonalModuli(matrix: SparseMatrix): Float64Array {
  return new Float64Array(matrix.rows).map((_, i) => (matrix.find(i, i) < 0 ? 0 : matrix.modulus(matrix.find(i, i))));
}

/** The sum of the moduli in each row. */
export function rowNorms(matrix: SparseMatrix): Float64Array {
  return new Float64Array(matrix.rows).map((_, i) => {
    let total = 0;
    for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) total += matrix.modulus(k);
    return total;
  });
}

export const frobeniusNorm = ({ re, im }: SparseMatrix): number => Math.hypot(norm(re), im ? norm(im) : 0);

/** Assembly in another order, or printing, moves an entry by no more than this part of itself. */
const ROUNDING = 1e-11;

/** Whether the values equal their conjugate transpose, to rounding. */
export function isHermitian(matrix: SparseMatrix): boolean {
  if (matrix.rows !== matrix.columns) return false;
  const [skew, sizes] = [sum(matrix, adjoint(matrix), -1), rowNorms(matrix)];
  for (let i = 0; i < skew.rows; i++) {
    for (let k = skew.start[i]; k < skew.start[i + 1]; k++) {
      if (skew.modulus(k) > ROUNDING * Math.sqrt(sizes[i] * sizes[skew.index[k]])) return false;
    }
  }
  return true;
}

/** The moduli of the diagonal. A zero there, as a constraint has, takes the size that elimination would give it. */
export function pivotScales(matrix: SparseMatrix): Float64Array {
  const diagonal = diagonalModuli(matrix);
  return diagonal.map((value, i) => {
    let scale = value;
    for (let k = matrix.start[i]; value === 0 && k < matrix.start[i + 1]; k++) {
      scale += matrix.modulus(k) ** 2 / (diagonal[matrix.index[k]] || matrix.modulus(k));
    }
    return scale || 1;
  });
}

/** What a positive definite matrix shows at a glance. */
export const looksDefinite = (matrix: SparseMatrix): boolean =>
  diagonalOf(matrix).every((value) => value > 0) && isHermitian(matrix);

/** Whether no row's other entries outweigh its diagonal, to the digits that files hold. */
export function isDiagonallyDominant(matrix: SparseMatrix): boolean {
  const sizes = rowNorms(matrix);
  return diagonalModuli(matrix).every((value, i) => value > 0 && 2 * value >= (1 - 1e-5) * sizes[i]);
}
