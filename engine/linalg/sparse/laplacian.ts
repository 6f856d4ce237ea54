import { byRows } from './builder.ts';
import type { SparseMatrix } from './matrix.ts';

/** The unscaled Laplacian less `shift` I, on so many interior points along each axis, the first fastest. Walls hold 0. */
export function laplacian(shape: readonly number[], shift = 0): SparseMatrix {
  const size = shape.reduce((a, b) => a * b, 1);
  return byRows(size, size, 1, (i, row) => {
    row.add(i, 2 * shape.length - shift);
    let stride = 1;
    for (const length of shape) {
      const at = Math.floor(i / stride) % length;
      if (at > 0) row.add(i - stride, -1);
      if (at + 1 < length) row.add(i + stride, -1);
      stride *= length;
    }
  });
}
