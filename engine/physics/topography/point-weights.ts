/** Near the surface a point reads the nodes of the ground around it, as exactly as can be for the local waves of any length. */

import { AXES, type Node, type PerAxis, perAxis } from '../../axes.ts';
import { fold, isFlat } from '../../grid/axis.ts';
import type { Point } from '../../grid/geometry.ts';
import { dimensionOf, type Mesh } from '../../grid/grid.ts';
import { type DirectedPoint, pointTaps } from '../../grid/points.ts';
import { cholesky, solveCholesky } from '../../linalg/dense/cholesky.ts';
import { LocalWaves, type Patch } from './local-waves.ts';
import type { SurfaceFit } from './surface-fit.ts';

const PATCHES: Record<2 | 3, Patch> = {
  2: { spacing: 0.25, radius: 3.5, height: 0.5, strength: 0.32 },
  3: { spacing: 0.7, radius: 2.9, height: 1, strength: 0.2 },
};
/** Nodes within this distance are read. */
const REACH = { 2: 3, 3: 2.4 };
const RIDGE = 5e-6;
/** The waves' wavenumbers, as shares of the fit's. */
const WAVES = [1, 0.8, 0.55, 0.3];
/** A slope is the difference between points this far to either side. */
const NUDGE = 0.01;

export type NodeTap = Node & { weight: number };

/** Plain weights reach 4 nodes. Beyond this distance they are below a thousandth. */
const PLAIN_REACH = 4.2;

const placeOf = ({ axes }: Mesh, point: Point): PerAxis<number> =>
  perAxis((name) => (isFlat(axes[name]) ? 0 : (point[name] - axes[name].origin) / axes[name].spacing));

/** Whether plain weights would reach into the air. */
export function isNearSurface({ ground: { mesh, first, planes } }: SurfaceFit, point: Point): boolean {
  const at = placeOf(mesh, point);
  if (at.z > planes + PLAIN_REACH) return false;
  const [xs, ys] = (['x', 'y'] as const).map((name) =>
    pointTaps(mesh.axes[name], point[name], !isFlat(mesh.axes[name])),
  );
  return ys.some(({ index: y }) =>
    xs.some(({ index: x }) => {
      const below = Math.max(0, at.z - first[y * mesh.axes.x.count + x] + 1);
      return Math.hypot(x - at.x, y - at.y, below) < PLAIN_REACH;
    }),
  );
}

/** The nodes of the ground around a place, before the faces fold them back. */
function nodesAround({ ground: { mesh, first } }: SurfaceFit, at: PerAxis<number>): Node[] {
  const { axes } = mesh;
  const reach = REACH[dimensionOf(mesh)];
  const [xs, ys, zs] = AXES.map((name) => {
    const [from, to] = isFlat(axes[name]) ? [0, 0] : [Math.ceil(at[name] - reach), Math.floor(at[name] + reach)];
    const radiates = (end: 'low' | 'high'): boolean => axes[name][end].kind === 'sommerfeld';
    return Array.from({ length: to - from + 1 }, (_, i) => from + i).filter(
      (index) => !(index < 0 && radiates('low')) && !(index >= axes[name].count && radiates('high')),
    );
  });
  return ys.flatMap((y) =>
    xs.flatMap((x) => {
      const top = first[fold(axes.y, y).index * axes.x.count + fold(axes.x, x).index];
      return zs.filter((z) => z >= top && Math.hypot(x - at.x, y - at.y, z - at.z) <= reach).map((z) => ({ x, y, z }));
    }),
  );
}

/** The lower triangle of the covariance of some points, averaged over the wavenumbers. */
function covarianceOf(fit: SurfaceFit, at: PerAxis<number>, offsets: Node[], stretch: number): Float64Array[] {
  const { backend, ground, wavenumber } = fit;
  const waves = new LocalWaves(
    backend,
    ground,
    { ...PATCHES[dimensionOf(ground.mesh)], stretch },
    wavenumber,
    offsets.length,
  );
  const { lanes } = waves.machine;
  const { values, rowBytes } = waves.covariance;
  const used = Math.min(lanes, WAVES.length);
  for (let lane = 0; lane < lanes; lane++) {
    waves.centre(lane, at.x, at.y, at.z);
    for (const [i, { x, y, z }] of offsets.entries()) waves.place(lane, i, x, y, z);
  }
  const sums = offsets.map((_, i) => new Float64Array(i + 1));
  for (let first = 0; first < WAVES.length; first += used) {
    waves.squares.set(WAVES.slice(first, first + used).map((share) => (share * wavenumber) ** 2));
    waves.find(offsets.length);
    for (const [i, row] of sums.entries()) {
      for (let j = 0; j <= i; j++) {
        for (let lane = 0; lane < used; lane++) row[j] += values[(i * rowBytes) / 8 + j * lanes + lane] / WAVES.length;
      }
    }
  }
  return sums;
}

/** The weights that give the field at a point, or its slope along the point's direction. A node may come more than once. */
export function weightsNearSurface(
  fit: SurfaceFit,
  { direction, ...point }: DirectedPoint,
  stretchAt: (node: Node) => number,
): NodeTap[] {
  const { axes, step } = fit.ground.mesh;
  const at = placeOf(fit.ground.mesh, point);
  const nodes = nodesAround(fit, at);
  const length = direction ? Math.hypot(direction.x, direction.y, direction.z) : 0;
  if (direction && length === 0) return [];
  const targets = direction
    ? [1, -1].map((side) => ({
        ...perAxis((name) => (side * NUDGE * step * direction[name]) / (length * axes[name].spacing)),
        weight: (side * length) / (2 * NUDGE * step),
      }))
    : [{ x: 0, y: 0, z: 0, weight: 1 }];
  const { x, y } = perAxis((name) => fold(axes[name], Math.round(at[name])).index);
  const nearest = {
    x,
    y,
    z: Math.min(axes.z.count - 1, Math.max(Math.round(at.z), fit.ground.first[y * axes.x.count + x])),
  };
  const rows = covarianceOf(
    fit,
    at,
    [...nodes.map((node) => perAxis((name) => node[name] - at[name])), ...targets],
    stretchAt(nearest),
  );
  const wanted = Float64Array.from(nodes, (_, j) =>
    targets.reduce((sum, { weight }, i) => sum + weight * rows[nodes.length + i][j], 0),
  );
  for (let i = 0; i < nodes.length; i++) rows[i][i] += RIDGE;
  const factor = cholesky(rows.slice(0, nodes.length));
  if (!factor) throw new Error('The local waves at a point near the surface have no positive covariance.');
  const weights = solveCholesky(factor, wanted);
  return nodes.map((node, i) => {
    const images = perAxis((name) => fold(axes[name], node[name]));
    return {
      ...perAxis((name) => images[name].index),
      weight: weights[i] * images.x.weight * images.y.weight * images.z.weight,
    };
  });
}
