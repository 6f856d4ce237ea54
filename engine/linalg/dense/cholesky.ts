/** A = R^T R, for a small symmetric positive definite matrix. Column j of R holds its rows 0 to j. */
import type { Flat } from '../flat-space.ts';
import type { Columns } from './columns.ts';

/** x = R^-T x, for as many unknowns as R has columns. */
export function solveTransposed(r: Columns, x: Flat): Flat {
  for (let j = 0; j < r.length; j++) {
    const column = r[j];
    let value = x[j];
    for (let i = 0; i < j; i++) value -= column[i] * x[i];
    x[j] = value / column[j];
  }
  return x;
}

/** x = R^-1 x */
export function solveUpper(r: Columns, x: Flat): Flat {
  for (let j = r.length - 1; j >= 0; j--) {
    const column = r[j];
    x[j] /= column[j];
    for (let i = 0, value = x[j]; i < j; i++) x[i] -= column[i] * value;
  }
  return x;
}

/** Extends R by the next column of A, which it takes over. Gives false if the matrix is then not definite. */
export function extendCholesky(r: Columns, column: Flat): boolean {
  const j = r.length;
  solveTransposed(r, column);
  for (let i = 0; i < j; i++) column[j] -= column[i] ** 2;
  if (!(column[j] > 0)) return false;
  column[j] = Math.sqrt(column[j]);
  r.push(column);
  return true;
}

/** R, or nothing if the matrix is not positive definite. */
export function cholesky(matrix: Columns): Columns | undefined {
  const r: Columns = [];
  return matrix.every((column, j) => extendCholesky(r, column.slice(0, j + 1))) ? r : undefined;
}

/** x = A^-1 x */
export const solveCholesky = (r: Columns, x: Flat): Flat => solveUpper(r, solveTransposed(r, x));
