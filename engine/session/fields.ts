import { nodeCount } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import { floatArray } from '../compute/precision.ts';
import type { Grid } from '../grid/grid.ts';
import type { Vector } from '../linalg/vector-space.ts';
import type { Level } from '../physics/acoustic/level.ts';
import type { Sampling } from './protocol.ts';

/** Copies a field out of M u, times a factor: complex, interleaved and indexed [z, y, x]. */
export function readField(
  level: Level,
  grid: Grid,
  kind: NonNullable<Sampling['field']>,
  vector: Vector,
  factor: number,
): FloatArray {
  const { space } = level;
  const { lanes, precision } = space.machine;
  const { shape } = grid[kind];
  const start = kind === 'window' ? grid.windowStart : { x: 0, y: 0, z: 0 };
  const ones = { re: new Float64Array(space.shape.x).fill(1), im: new Float64Array(space.shape.x) };
  const values = space.view(vector);
  const field = floatArray(precision, 2 * nodeCount(shape));
  let at = 0;
  for (let z = start.z; z < start.z + shape.z; z++) {
    for (let y = start.y; y < start.y + shape.y; y++) {
      const { re, im } = kind === 'window' ? level.coefficients.row('amplitude', y, z) : ones;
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
