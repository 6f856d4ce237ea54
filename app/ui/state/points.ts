import { AXES, type Axis } from '../../../engine/axes.ts';
import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import {
  type AxisValues,
  type DepthKey,
  depthHolders,
  depthKeyOf,
  type PointsEntry,
} from '../../jobs/schema/points.ts';
import { clamp } from '../../server/sampling/samples.ts';
import { boxOf, lengthOf, snap } from '../common/geometry.ts';

export const pointOf = ({ x, y = 0, z }: Xyz): Point => ({ x, y, z });

/** A point as a job holds it: without y in 2D. */
export const positionIn = (domain: Domain, { x, y, z }: Point): Xyz => (domain.y ? { x, y, z } : { x, z });

/** Under a terrain sources are buried, and receivers are geophones on the ground. */
export function defaultEntry(
  kind: 'point' | 'line' | 'grid',
  role: Role,
  domain: Domain,
  hasTerrain = false,
): PointsEntry {
  if (hasTerrain) {
    const hung = withDepthKey(defaultEntry(kind, role, domain), 'belowSurface', 0);
    if (role === 'receivers') return { ...hung, component: 'vz' };
    for (const holder of depthHolders(hung)) holder.belowSurface = Number((0.08 * lengthOf(domain.z)).toPrecision(1));
    return hung;
  }
  const box = boxOf(domain);
  const at = (axis: Axis, fraction: number): number =>
    snap(box[axis][0] + fraction * (box[axis][1] - box[axis][0]), box[axis], 100);
  const z = at('z', role === 'sources' ? 0.08 : 0.04);
  const place = (fraction: number): Xyz => positionIn(domain, { x: at('x', fraction), y: at('y', 0.5), z });
  if (kind === 'point') return place(0.5);
  if (kind === 'line') return { line: { from: place(0.05), to: place(0.95), count: role === 'sources' ? 5 : 41 } };
  const count = role === 'sources' ? 3 : 9;
  const spread = (axis: Axis): AxisValues => ({ from: at(axis, 0.1), to: at(axis, 0.9), count });
  return { grid: domain.y ? { x: spread('x'), y: spread('y'), z } : { x: spread('x'), z: spread('z') } };
}

const ends = (entry: PointsEntry): object[] => ('line' in entry ? [entry.line.from, entry.line.to] : [entry]);

export const isInModelMetres = (entry: PointsEntry): boolean => ends(entry).every((end) => !('easting' in end));

/** Points from a table, or in map coordinates, stay where they were surveyed, and offsets from a source as typed. */
export const isMovable = (entry: PointsEntry): boolean =>
  !('file' in entry || entry.relativeTo) && isInModelMetres(entry);

const listed = (values: AxisValues): number[] =>
  typeof values === 'number' ? [values] : Array.isArray(values) ? values : [values.from, values.to];

function mapValues(values: AxisValues, change: (value: number) => number): AxisValues {
  if (typeof values === 'number') return change(values);
  return Array.isArray(values) ? values.map(change) : { ...values, from: change(values.from), to: change(values.to) };
}

/** A copy with its coordinates along an axis changed. With `end`, only that end of a line. */
function mapAxis(
  entry: PointsEntry,
  axis: Axis,
  change: (values: AxisValues | undefined) => AxisValues | undefined,
  end?: 'from' | 'to',
): PointsEntry {
  const copy = JSON.parse(JSON.stringify(entry)) as PointsEntry;
  const holders = 'grid' in copy ? [copy.grid] : 'line' in copy && end ? [copy.line[end]] : ends(copy);
  for (const holder of holders as Partial<Record<Axis, AxisValues>>[]) {
    if (!('x' in holder)) continue;
    holder[axis] = change(holder[axis]);
    if (holder[axis] === undefined) delete holder[axis];
  }
  return copy;
}

/** Moves an entry, or one end of a line, as far as it can go without leaving the domain. */
export function moved(entry: PointsEntry, by: Point, domain: Domain, end?: 'from' | 'to'): PointsEntry {
  return AXES.reduce((current, axis) => {
    const range = domain[axis];
    if (!range || by[axis] === 0) return current;
    const all: number[] = [];
    mapAxis(current, axis, (values) => void all.push(...listed(values ?? [])), end);
    const shift = clamp(by[axis], range[0] - Math.min(...all), range[1] - Math.max(...all));
    const shifted = (value: number): number => clamp(Number((value + shift).toPrecision(12)), range[0], range[1]);
    return mapAxis(current, axis, (values) => (values === undefined ? undefined : mapValues(values, shifted)), end);
  }, entry);
}

/** The entry after a section is extruded (on the plane `y`) or made flat again (without `y`). */
export const withY = (entry: PointsEntry, y?: number): PointsEntry => mapAxis(entry, 'y', () => y);

/** The entry as offsets from each source, or as fixed points again. It stays in place for the `first` source. */
export function towed(entry: PointsEntry, isTowed: boolean, first?: Point): PointsEntry {
  const shifted = (['x', 'y'] as const).reduce((current, axis) => {
    const shift = (value: number): number =>
      Number((value + (isTowed ? -1 : 1) * (first?.[axis] ?? 0)).toPrecision(12));
    return mapAxis(current, axis, (values) => (values === undefined ? undefined : mapValues(values, shift)));
  }, entry);
  return { ...shifted, relativeTo: isTowed ? 'source' : undefined };
}

/** The entry with its depths given in another way. They start at the datum, or for z at `depth`. */
export function withDepthKey(entry: PointsEntry, key: DepthKey, depth: number): PointsEntry {
  const copy = JSON.parse(JSON.stringify(entry)) as PointsEntry;
  for (const holder of depthHolders(copy)) {
    delete holder[depthKeyOf(holder)];
    if (key !== 'z' || !('file' in copy)) holder[key] = key === 'z' ? depth : 0;
  }
  return copy;
}
