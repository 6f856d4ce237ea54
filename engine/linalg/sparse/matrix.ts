import { type Flat, FlatSpace, type Width } from '../flat-space.ts';
import { type Mapping, type OperatorOn, operatorOf } from '../operator.ts';

/** Compressed rows. Row i holds entries `start[i]` to before `start[i + 1]`, by rising column `index`. */
export interface SparseArrays {
  rows: number;
  columns: number;
  start: Int32Array;
  index: Int32Array;
  re: Float64Array;
  /** Absent from a real matrix. */
  im?: Float64Array;
}

/** A real matrix acts on real vectors, and a complex one on interleaved complex vectors. */
export class SparseMatrix implements SparseArrays {
  readonly rows: number;
  readonly columns: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly re: Float64Array;
  readonly im: Float64Array | undefined;

  constructor({ rows, columns, start, index, re, im }: SparseArrays) {
    this.rows = rows;
    this.columns = columns;
    this.start = start;
    this.index = index;
    this.re = re;
    this.im = im;
  }

  get entries(): number {
    return this.start[this.rows];
  }

  get width(): Width {
    return this.im ? 2 : 1;
  }

  /** Where its products lie. */
  get space(): FlatSpace {
    return new FlatSpace(this.rows, this.width);
  }

  /** Of a square matrix. */
  get operator(): OperatorOn<Flat> & { space: FlatSpace } {
    return operatorOf(this.space, this.apply);
  }

  /** The modulus of the k-th stored entry. */
  modulus(k: number): number {
    return this.im ? Math.sqrt(this.re[k] ** 2 + this.im[k] ** 2) : Math.abs(this.re[k]);
  }

  /** Which stored entry lies at a row and column, or -1. */
  find(row: number, column: number): number {
    for (let low = this.start[row], high = this.start[row + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.index[middle] === column) return middle;
      if (this.index[middle] < column) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  readonly apply: Mapping<Flat> = (input, output) => {
    output.fill(0);
    this.addProduct(input, output, 1);
  };

  /** output += factor A input */
  addProduct(input: Flat, output: Flat, factor: number): void {
    const { rows, start, index, re, im } = this;
    if (!im) {
      for (let i = 0, k = start[0]; i < rows; i++) {
        let sum = 0;
        for (const end = start[i + 1]; k < end; k++) sum += re[k] * input[index[k]];
        output[i] += factor * sum;
      }
      return;
    }
    for (let i = 0, k = start[0]; i < rows; i++) {
      let a = 0;
      let b = 0;
      for (const end = start[i + 1]; k < end; k++) {
        const j = 2 * index[k];
        a += re[k] * input[j] - im[k] * input[j + 1];
        b += re[k] * input[j + 1] + im[k] * input[j];
      }
      output[2 * i] += factor * a;
      output[2 * i + 1] += factor * b;
    }
  }

  /** The conjugate transpose. */
  readonly applyAdjoint: Mapping<Flat> = (input, output) => {
    const { rows, start, index, re, im } = this;
    output.fill(0);
    for (let i = 0; i < rows; i++) {
      const end = start[i + 1];
      if (!im) {
        const value = input[i];
        for (let k = start[i]; k < end; k++) output[index[k]] += re[k] * value;
        continue;
      }
      const a = input[2 * i];
      const b = input[2 * i + 1];
      for (let k = start[i]; k < end; k++) {
        output[2 * index[k]] += re[k] * a + im[k] * b;
        output[2 * index[k] + 1] += re[k] * b - im[k] * a;
      }
    }
  };

  /** A input, in a new vector. */
  times(input: Flat): Flat {
    const output = new Float64Array(this.rows * this.width);
    this.addProduct(input, output, 1);
    return output;
  }
}
