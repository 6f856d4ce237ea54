// What the pictures and the app show of a tomography alike.
import { perAxis } from '../../../engine/axes.ts';
import type { Interval, Point } from '../../../engine/grid/geometry.ts';
import { rangeOf } from '../../../engine/tomography/picks.ts';
import type { Tomography } from './record.ts';

/** Gaps between rays of up to this many columns count as covered. */
const REACH = 2;

/** For each column, indexed [y, x], the depth of the deepest ray near it. Below that the model is only its start, bent. */
function rayDepths({ record: { lattice }, coverage, surface }: Tomography): Float64Array {
  const { shape, spacing, origin } = lattice;
  const own = new Float64Array(surface.length).fill(-Infinity);
  for (const [node, rays] of coverage.entries()) {
    if (rays > 0) own[node % own.length] = origin.z + (Math.floor(node / own.length) + 0.5) * spacing.z;
  }
  return surface.map((ground, column) => {
    const [x, y] = [column % shape.x, Math.floor(column / shape.x)];
    let deepest = ground;
    for (let j = Math.max(0, y - REACH); j <= Math.min(shape.y - 1, y + REACH); j++) {
      for (let i = Math.max(0, x - REACH); i <= Math.min(shape.x - 1, x + REACH); i++)
        deepest = Math.max(deepest, own[j * shape.x + i]);
    }
    return deepest;
  });
}

/** Of the velocities that rays have met. */
export const coveredRange = ({ model, coverage }: Tomography): Interval =>
  rangeOf(model.filter((_, node) => coverage[node] > 0));

/** The rays' centre of mass, where a volume is cut. */
export function centreOfRays({ record: { lattice }, coverage }: Tomography): Point {
  const { shape, spacing, origin } = lattice;
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  const total = coverage.reduce((sum, rays) => sum + rays, 0);
  return perAxis((axis) => {
    const moment = coverage.reduce(
      (sum, rays, node) => sum + rays * (Math.floor(node / strides[axis]) % shape[axis]),
      0,
    );
    return origin[axis] + spacing[axis] * Math.round(moment / total);
  });
}

/** Polygons, as [x or y, z], over the air and over what lies below the rays, on the vertical plane nearest to a point. */
export function veilsOf(
  tomography: Tomography,
  along: 'x' | 'y',
  through: Point,
): Record<'air' | 'unseen', number[][]> {
  const { shape, spacing, origin } = tomography.record.lattice;
  const middle = (axis: 'x' | 'y'): number => Math.round((through[axis] - origin[axis]) / spacing[axis]);
  const at = (index: number): number => origin[along] + index * spacing[along];
  const polygon = (depths: Float64Array, edge: number): number[][] => {
    const line = Array.from({ length: shape[along] }, (_, index) => [
      at(index),
      depths[along === 'x' ? middle('y') * shape.x + index : index * shape.x + middle('x')],
    ]);
    const [from, to] = [at(-1), at(shape[along])];
    return [[from, edge], [from, line[0][1]], ...line, [to, line[line.length - 1][1]], [to, edge]];
  };
  return {
    air: polygon(tomography.surface, origin.z - spacing.z),
    unseen: polygon(rayDepths(tomography), origin.z + shape.z * spacing.z),
  };
}
