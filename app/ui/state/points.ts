import { AXES, type Axis } from '../../../engine/axes.ts';
import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import type { AxisValues, PointsEntry } from '../../jobs/schema/points.ts';
import { clamp } from '../../server/sampling/samples.ts';
import { boxOf, snap } from '../common/geometry.ts';

export const pointOf = ({ x, y = 0, z }: Xyz): Point => ({ x, y, z });

/** A point as a job holds it: without y in 2D. */
export const positionIn = (domain: Domain, { x, y, z }: Point): Xyz => (domain.y ? { x, y, z } : { x, z });

export function defaultEntry(kind: 'point' | 'line' | 'grid', role: Role, domain: Domain): PointsEntry {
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

/** Points from a table, or in map coordinates, stay where they were surveyed. */
export const isMovable = (entry: PointsEntry): boolean => 'grid' in entry || ends(entry).every((end) => 'x' in end);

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
