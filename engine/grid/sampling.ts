/** Reads values out of a solver's vectors. Results are complex and interleaved. */
import { nodeCount } from '../axes.ts';
import { type FloatArray, floatArray } from '../compute/precision.ts';
import type { NodeWeight } from '../linalg/forcing.ts';
import type { Vector, VectorSpace } from '../linalg/vector-space.ts';
import type { IndexBox } from './property.ts';

export interface ComplexRow {
  re: Float64Array;
  im: Float64Array;
}

/** A box of a vector, indexed [z, y, x], times a factor and each node's own weight. */
export function readBox(
  space: VectorSpace,
  vector: Vector,
  { start, shape }: IndexBox,
  factor: number,
  weightsOf?: (y: number, z: number) => ComplexRow,
): FloatArray {
  const { lanes, precision } = space.machine;
  const ones = { re: new Float64Array(space.shape.x).fill(1), im: new Float64Array(space.shape.x) };
  const values = space.view(vector);
  const field = floatArray(precision, 2 * nodeCount(shape));
  let at = 0;
  for (let z = start.z; z < start.z + shape.z; z++) {
    for (let y = start.y; y < start.y + shape.y; y++) {
      const { re, im } = weightsOf?.(y, z) ?? ones;
      const row = space.index(0, y, z);
      for (let x = start.x; x < start.x + shape.x; x++) {
        const index = row + 2 * x - (x & (lanes - 1));
        field[at++] = factor * (re[x] * values[index] - im[x] * values[index + lanes]);
        field[at++] = factor * (re[x] * values[index + lanes] + im[x] * values[index]);
      }
    }
  }
  return field;
}

export const readAll = (space: VectorSpace, vector: Vector, factor = 1): FloatArray =>
  readBox(space, vector, { start: { x: 0, y: 0, z: 0 }, shape: space.shape }, factor);

/** For each point, (index, re, im) of each of its nodes: a form that is small and quick to read. */
export const packWeights = (weights: NodeWeight[]): Float64Array =>
  Float64Array.from(weights.flatMap(({ index, weight }) => [index, weight.re, weight.im]));

/** The weighted sums of a vector's nodes at some points, times a factor. */
export function readPoints(space: VectorSpace, vector: Vector, points: Float64Array[], factor: number): Float64Array {
  const values = space.view(vector);
  const { lanes } = space.machine;
  const result = new Float64Array(2 * points.length);
  points.forEach((taps, point) => {
    let [re, im] = [0, 0];
    for (let i = 0; i < taps.length; i += 3) {
      re += taps[i + 1] * values[taps[i]] - taps[i + 2] * values[taps[i] + lanes];
      im += taps[i + 1] * values[taps[i] + lanes] + taps[i + 2] * values[taps[i]];
    }
    result[2 * point] = factor * re;
    result[2 * point + 1] = factor * im;
  });
  return result;
}
