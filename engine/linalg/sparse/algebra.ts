/** Matrices from matrices. Each result is complex if an argument is. */
import type { Complex } from '../../complex.ts';
import type { Width } from '../flat-space.ts';
import { inverseOrder, range } from '../indices.ts';
import { byRows, RowBuilder } from './builder.ts';
import { SparseMatrix } from './matrix.ts';

const widthOf = (...matrices: SparseMatrix[]): Width => (matrices.some(({ im }) => im) ? 2 : 1);

/** The conjugate transpose. */
export function adjoint(matrix: SparseMatrix): SparseMatrix {
  const { rows, columns, entries } = matrix;
  const start = new Int32Array(columns + 1);
  for (let k = 0; k < entries; k++) start[matrix.index[k] + 1]++;
  for (let j = 0; j < columns; j++) start[j + 1] += start[j];
  const [next, index, re] = [start.slice(), new Int32Array(entries), new Float64Array(entries)];
  const im = matrix.im && new Float64Array(entries);
  for (let i = 0; i < rows; i++) {
    for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
      const at = next[matrix.index[k]]++;
      index[at] = i;
      re[at] = matrix.re[k];
      if (im && matrix.im) im[at] = -matrix.im[k];
    }
  }
  return new SparseMatrix({ rows: columns, columns: rows, start, index, re, im });
}

/** A B, or nothing once it has more than `mostEntries`. */
export function boundedProduct(a: SparseMatrix, b: SparseMatrix, mostEntries: number): SparseMatrix | undefined {
  const builder = new RowBuilder(b.columns, widthOf(a, b));
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.start[i]; k < a.start[i + 1]; k++) builder.addRow(b, a.index[k], a.re[k], a.im ? a.im[k] : 0);
    builder.endRow();
    if (builder.entries > mostEntries) return undefined;
  }
  return builder.finish();
}

export const product = (first: SparseMatrix, ...rest: SparseMatrix[]): SparseMatrix =>
  rest.reduce((a, b) => boundedProduct(a, b, Number.POSITIVE_INFINITY) as SparseMatrix, first);

/** P^H A P */
export const galerkin = (matrix: SparseMatrix, p: SparseMatrix): SparseMatrix =>
  product(adjoint(p), product(matrix, p));

/** A + factor B */
export const sum = (a: SparseMatrix, b: SparseMatrix, factor = 1): SparseMatrix =>
  byRows(a.rows, a.columns, widthOf(a, b), (i, builder) => {
    builder.addRow(a, i);
    builder.addRow(b, i, factor);
  });

/** A + shift I */
export const shifted = (matrix: SparseMatrix, { re, im }: Complex): SparseMatrix =>
  byRows(matrix.rows, matrix.columns, im === 0 ? matrix.width : 2, (i, builder) => {
    builder.addRow(matrix, i);
    builder.add(i, re, im);
  });

/** Each entry times its row's and its column's factor. */
export function scaled(matrix: SparseMatrix, left: ArrayLike<number>, right: ArrayLike<number> = left): SparseMatrix {
  const { rows, start, index } = matrix;
  const [re, im] = [matrix.re.slice(), matrix.im?.slice()];
  for (let i = 0; i < rows; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      re[k] *= left[i] * right[index[k]];
      if (im) im[k] *= left[i] * right[index[k]];
    }
  }
  return new SparseMatrix({ ...matrix, re, im });
}

/** The given rows and columns, in the order given. With one permutation for both, it reorders the matrix. */
export function submatrix(matrix: SparseMatrix, rows: Int32Array, columns: Int32Array = rows): SparseMatrix {
  const { start, index, re, im } = matrix;
  const place = inverseOrder(columns, matrix.columns);
  return byRows(rows.length, columns.length, matrix.width, (i, builder) => {
    for (let k = start[rows[i]], end = start[rows[i] + 1]; k < end; k++) {
      if (place[index[k]] >= 0) builder.add(place[index[k]], re[k], im ? im[k] : 0);
    }
  });
}

/** The entries that `keep` accepts, which is told each one's row, column and number. */
export const filtered = (matrix: SparseMatrix, keep: (i: number, j: number, k: number) => boolean): SparseMatrix =>
  byRows(matrix.rows, matrix.columns, matrix.width, (i, builder) => {
    const { start, index, re, im } = matrix;
    for (let k = start[i]; k < start[i + 1]; k++)
      if (keep(i, index[k], k)) builder.add(index[k], re[k], im ? im[k] : 0);
  });

/** One below the other. */
export function stacked(...matrices: SparseMatrix[]): SparseMatrix {
  const builder = new RowBuilder(matrices[0].columns, widthOf(...matrices));
  for (const matrix of matrices) {
    for (let i = 0; i < matrix.rows; i++) {
      builder.addRow(matrix, i);
      builder.endRow();
    }
  }
  return builder.finish();
}

/** The blocks of [B F; E C], where B has `leading` rows. */
export function blocksOf(matrix: SparseMatrix, leading: number): Record<'B' | 'F' | 'E' | 'C', SparseMatrix> {
  const [upper, lower] = [range(0, leading), range(leading, matrix.rows)];
  return {
    B: submatrix(matrix, upper),
    F: submatrix(matrix, upper, lower),
    E: submatrix(matrix, lower, upper),
    C: submatrix(matrix, lower),
  };
}

export const asComplex = (matrix: SparseMatrix): SparseMatrix =>
  matrix.im ? matrix : new SparseMatrix({ ...matrix, im: new Float64Array(matrix.entries) });
