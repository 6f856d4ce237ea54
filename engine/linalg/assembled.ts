/** What follows from the entries of an operator that couples nearest neighbours: its matrix, and its adjoint. */
import { nodeCount, type Shape } from '../axes.ts';
import { type FloatArray, floatArray } from '../compute/precision.ts';
import { assemble, stencilTaps } from './assembly.ts';
import { type Operator, operatorOf } from './operator.ts';

/** A square matrix as compressed sparse rows. Columns rise within a row, and no entry is zero. */
export interface CompressedRows {
  size: number;
  /** Row i holds the entries from `rowStarts[i]` up to, but not including, `rowStarts[i + 1]`. */
  rowStarts: Int32Array;
  columns: Int32Array;
  /** Real and imaginary parts, interleaved. */
  values: FloatArray;
}

/** Room for every neighbour of every node. */
export const mostEntries = (shape: Shape): number => nodeCount(shape) * stencilTaps(shape).length;

/** Nodes are numbered with x fastest. */
export function compressedRows(operator: Operator): CompressedRows {
  const { shape, machine } = operator.space;
  const size = nodeCount(shape);
  const offsets = stencilTaps(shape).map(({ x, y, z }) => x + shape.x * (y + shape.y * z));
  const values = floatArray(machine.precision, 2 * mostEntries(shape));
  assemble(operator, 1, (tap, x, y, z, re, im) => {
    const at = 2 * (offsets.length * (x + shape.x * (y + shape.y * z)) + tap);
    values[at] = re;
    values[at + 1] = im;
  });

  // A neighbour beyond the grid is in no comb, so its entry is zero and goes with the others.
  const [rowStarts, columns] = [new Int32Array(size + 1), new Int32Array(mostEntries(shape))];
  let count = 0;
  for (let row = 0, at = 0; row < size; row++) {
    for (let tap = 0; tap < offsets.length; tap++, at += 2) {
      if (values[at] === 0 && values[at + 1] === 0) continue;
      values[2 * count] = values[at];
      values[2 * count + 1] = values[at + 1];
      columns[count++] = row + offsets[tap];
    }
    rowStarts[row + 1] = count;
  }
  return { size, rowStarts, columns: columns.slice(0, count), values: values.slice(0, 2 * count) };
}

/** The conjugate transpose. It stores nothing and assumes no symmetry, at the cost of an assembly for each product. */
export function adjointOf(operator: Operator): Operator {
  const { space } = operator;
  const { lanes } = space.machine;
  const taps = stencilTaps(space.shape);
  return operatorOf(space, (input, output) => {
    const [from, to] = [space.view(input), space.view(output)];
    space.clear(output);
    assemble(operator, 1, (tap, x, y, z, re, im) => {
      if (re === 0 && im === 0) return;
      const row = space.index(x, y, z);
      const column = space.index(x + taps[tap].x, y + taps[tap].y, z + taps[tap].z);
      to[column] += re * from[row] + im * from[row + lanes];
      to[column + lanes] += re * from[row + lanes] - im * from[row];
    });
  });
}
