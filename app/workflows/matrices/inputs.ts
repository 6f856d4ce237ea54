/** A matrix and its right-hand sides, from files or from memory. */
import { InputError } from '../../../engine/errors.ts';
import { formatCount } from '../../../engine/format.ts';
import type { CompressedRows } from '../../../engine/linalg/assembled.ts';
import { zeroColumns } from '../../../engine/linalg/dense/columns.ts';
import type { Flat } from '../../../engine/linalg/flat-space.ts';
import { fromInterleaved, fromTriplets } from '../../../engine/linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { LIMITS } from '../../../models/common/limits.ts';
import { emptyNotes } from '../../../models/common/notes.ts';
import { readMatrixMarket } from '../../../models/formats/matrix-market/read.ts';
import { NPY_MAGIC } from '../../../models/formats/npy/header.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { FileSet } from '../../../models/io/file-set.ts';
import { type InputFile, startsWith } from '../../../models/io/input-file.ts';
import { unpack } from '../../../models/io/unpack.ts';

/** A matrix as a list of entries, in any order, with rows and columns counted from 0. Repeated ones are summed. */
export interface MatrixEntries {
  shape: readonly [rows: number, columns: number];
  row: ArrayLike<number>;
  column: ArrayLike<number>;
  re: ArrayLike<number>;
  im?: ArrayLike<number>;
}

/** The path of a Matrix Market file, a list of entries, or the matrix that `openHelmholtz` gives. */
export type MatrixInput = string | MatrixEntries | CompressedRows;

/** One vector, or a matrix of them in C order, with a column for each. Complex values are interleaved. */
export interface Vectors {
  shape: number[];
  complex: boolean;
  values: ArrayLike<number>;
}

async function withUnpacked<T>(path: string, read: (file: InputFile) => T | Promise<T>): Promise<T> {
  const files = new FileSet();
  try {
    return await read((await unpack(path, files, {}, emptyNotes())).file);
  } finally {
    files.close();
  }
}

function all(values: ArrayLike<number>, holds: (value: number) => boolean): boolean {
  for (let i = 0; i < values.length; i++) if (!holds(values[i])) return false;
  return true;
}

const below =
  (end: number) =>
  (value: number): boolean =>
    Number.isInteger(value) && value >= 0 && value < end;

function checkedEntries(entries: MatrixEntries): SparseMatrix {
  const { shape, row, column, re, im = re } = entries;
  const fits = shape?.length === 2 && shape.every((length) => length > 0 && below(LIMITS.matrixRows + 1)(length));
  if (!fits || !row || [column, re, im].some((list) => list?.length !== row.length)) {
    throw new InputError(
      'Give the matrix as a path, or as its "shape" and equally long lists "row", "column" and "re".',
    );
  }
  if (!all(row, below(shape[0])) || !all(column, below(shape[1]))) {
    throw new InputError(`An entry lies outside the ${shape.join(' x ')} matrix. Count rows and columns from 0.`);
  }
  return fromTriplets(shape[0], shape[1], entries);
}

export async function openMatrix(input: MatrixInput): Promise<SparseMatrix> {
  if (typeof input === 'string') return withUnpacked(input, readMatrixMarket);
  const matrix = 'rowStarts' in input ? fromInterleaved(input) : checkedEntries(input);
  if (all(matrix.re, Number.isFinite) && all(matrix.im ?? [], Number.isFinite)) return matrix;
  throw new InputError('The matrix holds NaN or an infinite value. Give finite numbers.');
}

function asVectors(matrix: SparseMatrix): Vectors {
  const { rows, columns, width, start, index, re, im } = matrix;
  if (rows * columns > LIMITS.matrixEntries)
    throw new InputError('There are too many right-hand sides. Give fewer at a time.');
  const values = new Float64Array(rows * columns * width);
  for (let i = 0; i < rows; i++) {
    for (let k = start[i]; k < start[i + 1]; k++)
      values.set(im ? [re[k], im[k]] : [re[k]], width * (i * columns + index[k]));
  }
  return { shape: columns === 1 ? [rows] : [rows, columns], complex: width === 2, values };
}

/** NPY or Matrix Market. All ones, unless given. */
export async function openRhs(input: string | Vectors | undefined, rows: number): Promise<Vectors> {
  const read = (file: InputFile): Vectors | Promise<Vectors> =>
    startsWith(file, NPY_MAGIC) ? readNpy(file.path) : asVectors(readMatrixMarket(file));
  const ones = { shape: [rows], complex: false, values: new Float64Array(rows).fill(1) };
  const rhs = typeof input === 'string' ? await withUnpacked(input, read) : (input ?? ones);
  const isRow = rhs.shape.length === 2 && rhs.shape[0] === 1 && rhs.shape[1] === rows && rows > 1;
  const shape = isRow ? [rows] : rhs.shape;
  const length = shape.reduce((a, b) => a * b, rhs.complex ? 2 : 1);
  if (shape.length > 2 || shape[0] !== rows || length === 0 || rhs.values.length !== length) {
    throw new InputError(
      `The right-hand side has the shape (${shape.join(', ')}), and the matrix has ${formatCount(rows)} rows. Give that many values, or that many rows of them.`,
    );
  }
  if (all(rhs.values, Number.isFinite)) return { ...rhs, shape };
  throw new InputError('The right-hand side holds NaN or an infinite value. Give finite numbers.');
}

/** As the vectors that a matrix of this width takes. A real matrix takes real and imaginary parts one after the other. */
export function columnsOf({ shape, complex, values }: Vectors, width: 1 | 2): Flat[] {
  const [rows, perRow] = [shape[0], values.length / shape[0]];
  const together = complex && width === 2 ? 2 : 1;
  const columns = zeroColumns(rows * width, perRow / together);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < perRow; k++)
      columns[Math.floor(k / together)][width * i + (k % together)] = values[i * perRow + k];
  }
  return columns;
}

/** The inverse of `columnsOf`, for solutions. */
export function joinColumns(columns: Flat[], width: 1 | 2): Float64Array {
  const values = new Float64Array(columns.length * columns[0].length);
  for (const [j, column] of columns.entries()) {
    for (let k = 0; k < column.length; k++)
      values[(Math.floor(k / width) * columns.length + j) * width + (k % width)] = column[k];
  }
  return values;
}
