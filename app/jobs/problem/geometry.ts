import { AXES } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { countOf, roundTo } from '../../../engine/format.ts';
import {
  type Boundaries,
  type Domain,
  describePoint,
  FACES,
  type Face,
  type Lattice,
  type Point,
} from '../../../engine/grid/geometry.ts';
import type { DirectedPoint } from '../../../engine/grid/points.ts';
import { depthAt, type Terrain } from '../../../engine/grid/terrain.ts';
import type { DomainSpec } from '../schema/domain.ts';

/** A value for each axis; y is absent in 2D. */
export interface Xyz {
  x: number;
  y?: number;
  z: number;
}

export interface GridRecord {
  shape: Xyz;
  spacing: Xyz;
  origin: Xyz;
}

export type NamedPoint = Point & { name?: string };

/** Positions that differ by less than this share of the domain differ by rounding alone. */
const SLACK = 1e-9;

export const dimensionsOf = (domain: Domain): 2 | 3 => (domain.y ? 3 : 2);

export const toXyz = ({ x, y, z }: Point, domain: Domain): Xyz => (domain.y ? { x, y, z } : { x, z });

export const gridRecord = ({ shape, spacing, origin }: Lattice, domain: Domain): GridRecord => ({
  shape: toXyz(shape, domain),
  spacing: toXyz(spacing, domain),
  origin: toXyz(origin, domain),
});

export function resolveDomain(spec: DomainSpec = {}, extent?: Domain): Domain {
  const [x, y, z] = AXES.map((axis) => spec[axis] ?? extent?.[axis]);
  if (x && z && x[0] < x[1] && z[0] < z[1]) return y ? { x, y, z } : { x, z };
  const axis = x && x[0] < x[1] ? 'z' : 'x';
  throw new InputError(
    `The model has no extent along ${axis}, so domain.${axis} is needed. Give the domain in metres, such as ` +
      '"domain": {"x": [0, 2000], "z": [0, 1000]}, with "y" too for 3D.',
  );
}

const label = (role: string, index: number, { name }: NamedPoint): string =>
  `${role} ${index}${name ? ` (${JSON.stringify(name)})` : ''}`;

function likelySlip(axis: (typeof AXES)[number], position: number, from: number, to: number): string {
  if (axis === 'z' && position < 0)
    return `; z is depth, positive down. If a file's elevations are really depths, or its z is a height, say so with "vertical"`;
  const fitsKilometres = position > 10 * to && position >= 1000 * from && position <= 1000 * to && to - from < 200;
  return fitsKilometres ? ". If the model's spacing or the domain is in km, multiply it by 1000" : '';
}

/** Refuses points outside the domain, and moves on to a face those that miss it by rounding. */
export function keepInside<P extends NamedPoint>(
  points: P[],
  role: 'Source' | 'Receiver',
  domain: Domain,
  whose = '',
): P[] {
  const outsideAlong = (point: Point): (typeof AXES)[number] | undefined =>
    AXES.find((axis) => {
      const [from, to] = domain[axis] ?? [0, 0];
      return !(point[axis] >= from - SLACK * (to - from) && point[axis] <= to + SLACK * (to - from));
    });
  const first = points.findIndex(outsideAlong);
  if (first >= 0) {
    const point = points[first];
    const axis = outsideAlong(point) ?? 'x';
    const [from, to] = (domain[axis] ?? [0, 0]).map((end) => roundTo(end, 9));
    const others = points.filter(outsideAlong).length - 1;
    throw new InputError(
      `${label(role, first, point)}${whose} at ${describePoint(point, domain)} lies outside the domain, whose ${axis} runs ` +
        `from ${from} to ${to} m${others ? `, and so ${others === 1 ? 'does' : 'do'} ${others} more` : ''}. ` +
        `Move it inside or enlarge the domain${likelySlip(axis, point[axis], from, to)}.`,
    );
  }
  const clamp = (value: number, [from, to]: readonly number[] = [0, 0]): number => Math.min(to, Math.max(from, value));
  return points.map((point) => {
    const [x, y, z] = [clamp(point.x, domain.x), clamp(point.y, domain.y), clamp(point.z, domain.z)];
    return x === point.x && y === point.y && z === point.z ? point : { ...point, x, y, z };
  });
}

/** Refuses points in the air, and moves on to the surface those that miss it by no more than `rounding`. */
export function keepUnderground<P extends NamedPoint>(
  points: P[],
  role: 'Source' | 'Receiver',
  { terrain, rounding }: { terrain: Terrain; rounding: number },
  domain: Domain,
  whose = '',
): P[] {
  const isOver = ({ x, y }: Point): boolean =>
    x >= domain.x[0] && x <= domain.x[1] && (!domain.y || (y >= domain.y[0] && y <= domain.y[1]));
  const heightOf = (point: Point): number => depthAt(terrain, point.x, point.y) - point.z;
  const isInAir = (point: Point): boolean => heightOf(point) > rounding && isOver(point);
  const first = points.findIndex(isInAir);
  if (first < 0)
    return points.map((point) => (heightOf(point) > 0 ? { ...point, z: depthAt(terrain, point.x, point.y) } : point));
  const [point, others] = [points[first], points.filter(isInAir).length - 1];
  throw new InputError(
    `${label(role, first, point)}${whose} at ${describePoint(point, domain)} lies in the air, ${roundTo(heightOf(point), 4)} m above the ` +
      `surface, which is at z = ${roundTo(point.z + heightOf(point), 7)} m there${others ? `, and so ${others === 1 ? 'does' : 'do'} ${others} more` : ''}. ` +
      'Give "belowSurface" in place of z, in metres under the ground, or check the datum of model.surface.',
  );
}

/** Where a job's field is held to zero. */
export interface Enclosure {
  domain: Domain;
  boundaries: Boundaries;
  terrain?: Terrain;
}

/** A slope across the surface is the only one that is not zero on it. */
function isSilencedBy(terrain: Terrain, { x, y, z, direction }: DirectedPoint, slack: number): boolean {
  if (z - depthAt(terrain, x, y) > slack) return false;
  if (!direction) return true;
  const rise = (side: number): number =>
    depthAt(terrain, x + side * direction.x, y + side * direction.y) - z - side * direction.z;
  const step = 1e-2 / Math.hypot(direction.x, direction.y, direction.z);
  return Math.abs(rise(step) - rise(0)) < 1e-9 && Math.abs(rise(-step) - rise(0)) < 1e-9;
}

/** The free face, if any, that silences a point on it: the pressure there is zero, and so is its gradient along the face. */
export function silencingFace(point: DirectedPoint, { domain, boundaries, terrain }: Enclosure): Face | undefined {
  if (terrain && boundaries.top === 'free' && isSilencedBy(terrain, point, SLACK * (domain.z[1] - domain.z[0]) + 1e-9))
    return 'top';
  for (const axis of AXES) {
    const ends = domain[axis];
    if (!ends || point.direction?.[axis]) continue;
    const touches = (side: number): boolean => Math.abs(point[axis] - ends[side]) <= SLACK * (ends[1] - ends[0]);
    const face = FACES[axis].find(
      (name, side) => boundaries[name] === 'free' && !(terrain && name === 'top') && touches(side),
    );
    if (face) return face;
  }
  return undefined;
}

export function refuseSourcesOnFreeSurface(sources: (NamedPoint & DirectedPoint)[], enclosure: Enclosure): void {
  const { domain, terrain } = enclosure;
  for (const [index, source] of sources.entries()) {
    const face = silencingFace(source, enclosure);
    if (!face) continue;
    const remedy =
      terrain && face === 'top'
        ? 'Bury it with "belowSurface", or give it a "force" across the surface.'
        : `Move it inside the domain, give it a "force" across the surface, or change boundaries.${face}.`;
    const cause = source.direction ? 'with its force along it' : 'where the pressure is zero';
    throw new InputError(
      `${label('Source', index, source)} at ${describePoint(source, domain)} lies on the free surface (${face}), ` +
        `${cause}, so it would radiate nothing. ${remedy}`,
    );
  }
}

export function freeSurfaceWarnings(receivers: Iterable<DirectedPoint>, enclosure: Enclosure): string[] {
  let [pressures, velocities] = [0, 0];
  for (const receiver of receivers) {
    if (!silencingFace(receiver, enclosure)) continue;
    if (receiver.direction) velocities++;
    else pressures++;
  }
  const warning = (count: number, what: string): string[] =>
    count
      ? [`${countOf(count, 'receiver lies', 'receivers lie')} on a free surface, where ${what} is always zero.`]
      : [];
  return [...warning(pressures, 'the pressure'), ...warning(velocities, 'the velocity along it')];
}
