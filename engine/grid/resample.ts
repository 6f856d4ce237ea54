import type { Tap } from './axis.ts';
import { type Axis, type FloatArray, nodeCount, type PerAxis } from './geometry.ts';

/** Real values indexed [z, y, x]. */
export interface Block {
  shape: PerAxis<number>;
  values: FloatArray;
}

/** A sparse matrix along one axis: output i is the weighted sum of the inputs in its taps. */
export type AxisMap = Tap[][];

export function transposeMap(map: AxisMap, inputs: number): AxisMap {
  const transposed: AxisMap = Array.from({ length: inputs }, () => []);
  map.forEach((taps, output) => {
    for (const { index, weight } of taps) transposed[index].push({ index: output, weight });
  });
  return transposed;
}

/** Sums the taps that share an index, and drops those that cancel. */
export function mergeTaps(taps: Tap[]): Tap[] {
  const sums = new Map<number, number>();
  for (const { index, weight } of taps) sums.set(index, (sums.get(index) ?? 0) + weight);
  return [...sums].map(([index, weight]) => ({ index, weight })).filter(({ weight }) => weight !== 0);
}

function addAlongRows(input: FloatArray, width: number, map: AxisMap, output: FloatArray): void {
  const taps = map.flat();
  const indices = Int32Array.from(taps, (tap) => tap.index);
  const weights = Float64Array.from(taps, (tap) => tap.weight);
  const counts = Int32Array.from(map, (row) => row.length);
  for (let from = 0, to = 0; from < input.length; from += width) {
    for (let i = 0, tap = 0; i < counts.length; i++) {
      let sum = 0;
      for (const end = tap + counts[i]; tap < end; tap++) sum += weights[tap] * input[from + indices[tap]];
      output[to++] += sum;
    }
  }
}

/** Applies a map along one axis, and adds the result to `output`, which is new unless given. */
export function mapAxis({ shape, values }: Block, axis: Axis, map: AxisMap, output?: FloatArray): Block {
  const mapped = { ...shape, [axis]: map.length };
  const result = output ?? new Float64Array(nodeCount(mapped));
  if (axis === 'x') {
    addAlongRows(values, shape.x, map, result);
    return { shape: mapped, values: result };
  }
  const run = axis === 'y' ? shape.x : shape.x * shape.y;
  for (let outer = 0; outer < (axis === 'y' ? shape.z : 1); outer++) {
    for (let i = 0; i < map.length; i++) {
      const to = (outer * map.length + i) * run;
      for (const { index, weight } of map[i]) {
        const from = (outer * shape[axis] + index) * run;
        for (let j = 0; j < run; j++) result[to + j] += weight * values[from + j];
      }
    }
  }
  return { shape: mapped, values: result };
}
