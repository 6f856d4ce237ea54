import type { Flat } from '../flat-space.ts';
import type { SparseMatrix } from './matrix.ts';

/** x = (I + T)^-1 x, where T is strictly lower (`step` 1) or strictly upper (-1). Rows that T lacks are left alone. */
export function substitute({ rows, start, index, re, im }: SparseMatrix, x: Flat, step: 1 | -1): void {
  const [first, last] = step === 1 ? [0, rows] : [rows - 1, -1];
  if (!im) {
    for (let i = first; i !== last; i += step) {
      let value = x[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) value -= re[k] * x[index[k]];
      x[i] = value;
    }
    return;
  }
  for (let i = first; i !== last; i += step) {
    let a = x[2 * i];
    let b = x[2 * i + 1];
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = 2 * index[k];
      a -= re[k] * x[j] - im[k] * x[j + 1];
      b -= re[k] * x[j + 1] + im[k] * x[j];
    }
    x[2 * i] = a;
    x[2 * i + 1] = b;
  }
}

/** Multiplies the leading unknowns by their factors, or with `sign` -1 by the conjugates. */
export function multiplyEach(x: Flat, { re, im }: { re: Flat; im?: Flat }, sign: 1 | -1 = 1): void {
  if (!im) for (let i = 0; i < re.length; i++) x[i] *= re[i];
  else {
    for (let i = 0; i < re.length; i++) {
      const a = x[2 * i];
      x[2 * i] = a * re[i] - sign * x[2 * i + 1] * im[i];
      x[2 * i + 1] = x[2 * i + 1] * re[i] + sign * a * im[i];
    }
  }
}
