import type { CompressedRows } from '../assembled.ts';
import type { Width } from '../flat-space.ts';
import { SparseMatrix } from './matrix.ts';

const SHORT_ROW = 24;

export function sortPrefix(values: Int32Array, count: number): void {
  if (count > SHORT_ROW) {
    values.subarray(0, count).sort();
    return;
  }
  for (let i = 1; i < count; i++) {
    const value = values[i];
    let j = i;
    for (; j > 0 && values[j - 1] > value; j--) values[j] = values[j - 1];
    values[j] = value;
  }
}

function grown<T extends Int32Array | Float64Array>(values: T, larger: T): T {
  larger.set(values);
  return larger;
}

/** Builds a matrix row by row. Entries come in any order, repeated ones are summed, and zeros are left out. */
export class RowBuilder {
  /** The finished rows, which may be read while later ones are built. The arrays are replaced as they grow. */
  readonly start: number[] = [0];
  index: Int32Array = new Int32Array(256);
  re: Float64Array = new Float64Array(256);
  im: Float64Array | undefined;
  readonly #columns: number;
  readonly #sumRe: Float64Array;
  readonly #sumIm: Float64Array | undefined;
  readonly #isOpen: Uint8Array;
  readonly #open: Int32Array;
  #count = 0;

  constructor(columns: number, width: Width = 1) {
    this.#columns = columns;
    this.#sumRe = new Float64Array(columns);
    this.#sumIm = width === 2 ? new Float64Array(columns) : undefined;
    this.im = width === 2 ? new Float64Array(256) : undefined;
    this.#isOpen = new Uint8Array(columns);
    this.#open = new Int32Array(columns);
  }

  get entries(): number {
    return this.start[this.start.length - 1];
  }

  add(column: number, re: number, im = 0): void {
    if (this.#isOpen[column] === 0) {
      this.#isOpen[column] = 1;
      this.#open[this.#count++] = column;
    }
    this.#sumRe[column] += re;
    if (this.#sumIm) this.#sumIm[column] += im;
  }

  /** Adds a multiple of a matrix's row, moved right by `offset` columns. */
  addRow({ start, index, re, im }: SparseMatrix, row: number, a = 1, b = 0, offset = 0): void {
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      if (im) this.add(index[k] + offset, a * re[k] - b * im[k], a * im[k] + b * re[k]);
      else this.add(index[k] + offset, a * re[k], b * re[k]);
    }
  }

  endRow(): void {
    let at = this.entries;
    if (at + this.#count > this.index.length) {
      const length = 2 * (at + this.#count);
      this.index = grown(this.index, new Int32Array(length));
      this.re = grown(this.re, new Float64Array(length));
      this.im &&= grown(this.im, new Float64Array(length));
    }
    const { index, re, im } = this;
    const sumRe = this.#sumRe;
    const sumIm = this.#sumIm;
    sortPrefix(this.#open, this.#count);
    for (let k = 0; k < this.#count; k++) {
      const column = this.#open[k];
      index[at] = column;
      re[at] = sumRe[column];
      if (im && sumIm) {
        im[at] = sumIm[column];
        sumIm[column] = 0;
      }
      if (re[at] !== 0 || (im && im[at] !== 0)) at++;
      sumRe[column] = 0;
      this.#isOpen[column] = 0;
    }
    this.#count = 0;
    this.start.push(at);
  }

  finish(): SparseMatrix {
    const { entries } = this;
    return new SparseMatrix({
      rows: this.start.length - 1,
      columns: this.#columns,
      start: Int32Array.from(this.start),
      index: this.index.slice(0, entries),
      re: this.re.slice(0, entries),
      im: this.im?.slice(0, entries),
    });
  }
}

/** `fill` adds the entries of each row in turn. */
export function byRows(
  rows: number,
  columns: number,
  width: Width,
  fill: (row: number, builder: RowBuilder) => void,
): SparseMatrix {
  const builder = new RowBuilder(columns, width);
  for (let row = 0; row < rows; row++) {
    fill(row, builder);
    builder.endRow();
  }
  return builder.finish();
}

/** Entries in any order, with rows and columns counted from 0. Repeated ones are summed. */
export interface Triplets {
  row: ArrayLike<number>;
  column: ArrayLike<number>;
  re: ArrayLike<number>;
  im?: ArrayLike<number>;
}

export function fromTriplets(rows: number, columns: number, { row, column, re, im }: Triplets): SparseMatrix {
  const [last, previous] = [new Int32Array(rows).fill(-1), new Int32Array(row.length)];
  for (let k = row.length - 1; k >= 0; k--) {
    previous[k] = last[row[k]];
    last[row[k]] = k;
  }
  return byRows(rows, columns, im ? 2 : 1, (i, builder) => {
    for (let k = last[i]; k >= 0; k = previous[k]) builder.add(column[k], re[k], im?.[k]);
  });
}

export const diagonalMatrix = (values: ArrayLike<number>): SparseMatrix =>
  byRows(values.length, values.length, 1, (i, builder) => builder.add(i, values[i]));

/** A grid operator's assembled matrix. */
export const fromInterleaved = ({ size, rowStarts, columns, values }: CompressedRows): SparseMatrix =>
  byRows(size, size, 2, (i, builder) => {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) builder.add(columns[k], values[2 * k], values[2 * k + 1]);
  });
