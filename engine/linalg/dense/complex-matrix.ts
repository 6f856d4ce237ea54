/** Small complex matrices, as lists of columns. */
import { abs, add, type Complex, conj, div, mul, ONE, sub, ZERO } from '../../complex.ts';
import { Unsuitable } from '../unsuitable.ts';

export type ComplexColumns = Complex[][];

export const complexTimes = (matrix: ComplexColumns, vector: Complex[]): Complex[] =>
  (matrix[0] ?? []).map((_, i) => vector.reduce((sum, weight, j) => add(sum, mul(matrix[j][i], weight)), ZERO));

export const complexAdjoint = (square: ComplexColumns): ComplexColumns =>
  square.map((_, j) => square.map((column) => conj(column[j])));

export const identityMinus = (square: ComplexColumns): ComplexColumns =>
  square.map((column, j) => column.map((value, i) => sub(i === j ? ONE : ZERO, value)));

/** By Gauss-Jordan elimination on the columns, with pivoting. */
export function complexInverse(square: ComplexColumns): ComplexColumns {
  const size = square.length;
  const columns = square.map((column, j) => [...column, ...column.map((_, i) => (i === j ? ONE : ZERO))]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let j = k + 1; j < size; j++) if (abs(columns[j][k]) > abs(columns[best][k])) best = j;
    const pivot = columns[best][k];
    if (!(abs(pivot) > 0)) throw new Unsuitable('the matrix is singular');
    const unit = columns[best].map((value) => div(value, pivot));
    columns[best] = columns[k];
    for (let j = 0; j < size; j++) {
      const factor = columns[j][k];
      columns[j] = j === k ? unit : columns[j].map((value, i) => sub(value, mul(factor, unit[i])));
    }
  }
  return columns.map((column) => column.slice(size));
}
