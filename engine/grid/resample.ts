import { AXES, type Axis, nodeCount, type PerAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Tap } from './axis.ts';
import type { IndexBox } from './property.ts';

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
  const rows = input.length / width;
  // Four rows at a time share the loads of each tap, and no sum waits for another. The last row stands in for missing ones.
  for (let row = 0; row < rows; row += 4) {
    const [a, b, c, d] = [0, 1, 2, 3].map((i) => Math.min(row + i, rows - 1) * width);
    for (let i = 0, tap = 0; i < counts.length; i++) {
      let sumA = 0;
      let sumB = 0;
      let sumC = 0;
      let sumD = 0;
      for (const end = tap + counts[i]; tap < end; tap++) {
        const weight = weights[tap];
        const index = indices[tap];
        sumA += weight * input[a + index];
        sumB += weight * input[b + index];
        sumC += weight * input[c + index];
        sumD += weight * input[d + index];
      }
      const to = row * counts.length + i;
      output[to] += sumA;
      if (row + 1 < rows) output[to + counts.length] += sumB;
      if (row + 2 < rows) output[to + 2 * counts.length] += sumC;
      if (row + 3 < rows) output[to + 3 * counts.length] += sumD;
    }
  }
}

/** The sums of this many outputs stay in the nearest cache while every tap is added to them. */
const sums = new Float64Array(1024);

/** Adds the weighted runs of the input, which are counted from `first`, to one run of the output. */
function addRuns(input: FloatArray, first: number, taps: Tap[], run: number, output: FloatArray, to: number): void {
  for (let start = 0; start < run && taps.length > 0; start += sums.length) {
    const length = Math.min(sums.length, run - start);
    for (let tap = 0; tap < taps.length; tap += 4) {
      // The first tap stands in for missing ones, with no weight.
      const a = (first + taps[tap].index) * run + start;
      const b = (first + (taps[tap + 1] ?? taps[tap]).index) * run + start;
      const c = (first + (taps[tap + 2] ?? taps[tap]).index) * run + start;
      const d = (first + (taps[tap + 3] ?? taps[tap]).index) * run + start;
      const weightA = taps[tap].weight;
      const weightB = taps[tap + 1]?.weight ?? 0;
      const weightC = taps[tap + 2]?.weight ?? 0;
      const weightD = taps[tap + 3]?.weight ?? 0;
      for (let j = 0; j < length; j++) {
        sums[j] += weightA * input[a + j] + weightB * input[b + j] + (weightC * input[c + j] + weightD * input[d + j]);
      }
    }
    for (let j = 0; j < length; j++) output[to + start + j] += sums[j];
    sums.fill(0, 0, length);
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
      addRuns(values, outer * shape[axis], map[i], run, result, (outer * map.length + i) * run);
    }
  }
  return { shape: mapped, values: result };
}

export function restrictToBox(map: AxisMap, first: number, count: number): AxisMap {
  return map.map((taps) =>
    taps
      .filter(({ index }) => index >= first && index < first + count)
      .map(({ index, weight }) => ({ index: index - first, weight })),
  );
}

const isIdentity = (map: AxisMap, inputs: number): boolean =>
  map.length === inputs && map.every((taps, i) => taps.length === 1 && taps[0].index === i && taps[0].weight === 1);

/** Adds to `output` what one slab of the input contributes under a map along each axis. */
export function addSlab(
  values: FloatArray,
  box: IndexBox,
  slabAxis: Axis,
  maps: PerAxis<AxisMap>,
  output: FloatArray,
): void {
  let block: Block = { shape: box.shape, values };
  for (const axis of AXES)
    if (axis !== slabAxis && !isIdentity(maps[axis], block.shape[axis])) block = mapAxis(block, axis, maps[axis]);
  mapAxis(block, slabAxis, restrictToBox(maps[slabAxis], box.start[slabAxis], box.shape[slabAxis]), output);
}
