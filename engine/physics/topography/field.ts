import type { FloatArray } from '../../compute/precision.ts';
import type { IndexBox } from '../../grid/property.ts';
import type { Ground } from './ground.ts';

/** Of a parabola, to the node before three. */
const EXTRAPOLATION = [3, -3, 1];

/** Clears the air in the pressure of a box. A node in the ground's skin lies on the cubic through the surface and three below. */
export function closeField({ mesh, first, surface }: Ground, { start, shape }: IndexBox, values: FloatArray): void {
  const plane = 2 * shape.x * shape.y;
  for (let y = 0; y < shape.y; y++) {
    for (let x = 0; x < shape.x; x++) {
      const [column, top] = [(start.y + y) * mesh.axes.x.count + start.x + x, 2 * (y * shape.x + x)];
      const [last, depth] = [first[column] - 1 - start.z, first[column] - 1 - surface[column]];
      for (let z = 0; z <= Math.min(shape.z - 1, last); z++) values[top + z * plane] = values[top + z * plane + 1] = 0;
      if (depth <= 0 || last < 0 || last + EXTRAPOLATION.length >= shape.z) continue;
      for (let below = 1, at = top + last * plane; below <= EXTRAPOLATION.length; below++) {
        const weight = (EXTRAPOLATION[below - 1] * depth) / (depth + below);
        values[at] += weight * values[at + below * plane];
        values[at + 1] += weight * values[at + 1 + below * plane];
      }
    }
  }
}
