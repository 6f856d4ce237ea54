/** A pressure other than zero on the free faces, for the second-order scheme, whose unknown is the pressure itself. */

import { AXES, nodeCount, perAxis } from '../../axes.ts';
import { type FloatArray, floatArray } from '../../compute/precision.ts';
import { fold } from '../../grid/axis.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import type { Discretisation } from '../discretisation.ts';

/** Visits each node that is on no wall, with the summed weight of its links to free faces. */
function eachUnknown(level: Discretisation, visit: (x: number, y: number, z: number, links: number) => void): void {
  const { axes, step } = level.mesh;
  const nodes = perAxis((name) => {
    const axis = axes[name];
    const walls = [axis.low, axis.high].filter(({ kind }) => kind === 'free').map(({ mirror }) => mirror);
    return Array.from({ length: axis.count }, (_, index) => ({
      index,
      links: walls.filter((wall) => Math.abs(wall - index) === 1).length * (step / axis.spacing) ** 2,
    })).filter(({ index }) => fold(axis, index).weight !== 0);
  });
  const [xs, ys, zs] = AXES.map((axis) => nodes[axis]);
  for (const z of zs)
    for (const y of ys) for (const x of xs) visit(x.index, y.index, z.index, x.links + y.links + z.links);
}

/** A dense right-hand side, with the walls' known values moved onto it. */
export function withWallPressure(level: Discretisation, pressure: number, dense?: FloatArray): FloatArray {
  const { shape, machine } = level.space;
  const forcing = dense?.slice() ?? floatArray(machine.precision, 2 * nodeCount(shape));
  eachUnknown(level, (x, y, z, links) => {
    forcing[2 * ((z * shape.y + y) * shape.x + x)] += pressure * links;
  });
  return forcing;
}

/** Leaves the part of a solution that vanishes on the walls, which is what points and fields are read from. */
export function removeWallPressure(level: Discretisation, solution: Vector, pressure: number): void {
  const values = level.space.view(solution);
  eachUnknown(level, (x, y, z) => {
    values[level.space.index(x, y, z)] -= pressure;
  });
}

/** Adds it back to complex, interleaved values. */
export function restoreWallPressure(values: FloatArray, pressure: number): void {
  for (let i = 0; i < values.length; i += 2) values[i] += pressure;
}
