import { resolve } from 'node:path';
import { AXES, perAxis } from '../../../engine/axes.ts';
import type { Complex } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { LIMITS } from '../../../models/common/limits.ts';
import { fromMap, type MapPlacement } from '../../../models/common/map-placement.ts';
import { emptyNotes, type Notes, whole } from '../../../models/common/notes.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { AxisValues, LineSpec, PointsEntry, PointsSpec, PositionSpec } from '../schema/points.ts';

export interface PointFrame {
  role: Role;
  baseDir: string;
  dimensions: 2 | 3;
  /** Where the model lies on the map, for points in map coordinates. */
  map?: MapPlacement;
}

export interface SurveyPoint extends Point {
  name?: string;
  weight?: Complex;
  relativeTo?: 'source';
  /** A source's own spread. */
  receivers?: SurveyPoint[];
}

export interface ExpandedPoints {
  points: SurveyPoint[];
  warnings: string[];
  assumptions: string[];
}

type Place = (position: PositionSpec) => Point;

function checkCount(count: number, where: string): number {
  if (count <= LIMITS.points) return count;
  throw new InputError(
    `${where} makes ${whole(count)} points, more than the limit of ${whole(LIMITS.points)}. Space them more widely; steps are in metres.`,
  );
}

/** Shares of a length, from 0 on: `count` of them up to 1, or as many steps as fit. */
function shares(
  where: string,
  length: number,
  count: number | undefined,
  step: number | undefined,
  stepName: string,
): number[] {
  if ((count === undefined) === (step === undefined))
    throw new InputError(`${where} needs either "count" or "${stepName}". Give just one of them.`);
  const total = checkCount(count ?? Math.floor(length / (step ?? 1) + 1e-9) + 1, where);
  return Array.from({ length: total }, (_, i) =>
    i === 0 ? 0 : step ? Math.min(1, (i * step) / length) : i / (total - 1),
  );
}

/** Rounded to a nanometre, so that a point meant for a round position lies on it. */
const between = (from: number, to: number, share: number): number =>
  share === 1 || from === to ? to : Number((from + (to - from) * share).toFixed(9));

function linePoints({ from, to, count, spacing }: LineSpec, place: Place, where: string): Point[] {
  const [start, end] = [place(from), place(to)];
  const length = Math.hypot(...AXES.map((axis) => end[axis] - start[axis]));
  return shares(`${where}.line`, length, count, spacing, 'spacing').map((share) =>
    perAxis((axis) => between(start[axis], end[axis], share)),
  );
}

function axisValues(values: AxisValues, where: string): number[] {
  if (typeof values === 'number') return [values];
  if (Array.isArray(values)) return values;
  const { from, to, count, step } = values;
  return shares(where, Math.abs(to - from), count, step, 'step').map((share) => between(from, to, share));
}

function placer({ dimensions, map }: PointFrame, where: string, notes: Notes): Place {
  let warned = false;
  return (position) => {
    if ('easting' in position && !map) {
      throw new InputError(
        `${where} is in map coordinates, but the model's file does not say where it lies on the map. Give x and y in the model's metres.`,
      );
    }
    const { x, y } =
      'easting' in position ? fromMap(map as MapPlacement, position.easting, position.northing) : position;
    if (dimensions === 3 && y === undefined)
      throw new InputError(`${where} has no y, but the problem is 3D. Give y, in metres.`);
    if (dimensions === 2 && Math.abs(y ?? 0) > 1 && !warned) {
      warned = true;
      notes.warnings.push(
        `The problem is 2D, so ${where.replace(/\[\d+\]/, '')} that lie off the section are moved onto it. Give domain.y to solve in 3D.`,
      );
    }
    // Adding 0 turns -0 into 0.
    return { x: x + 0, y: dimensions === 3 ? (y ?? 0) + 0 : 0, z: position.z };
  };
}

async function entryPoints(entry: PointsEntry, where: string, frame: PointFrame, notes: Notes): Promise<SurveyPoint[]> {
  const place = placer(frame, where, notes);
  if ('line' in entry) return linePoints(entry.line, place, where);
  if ('grid' in entry) {
    const [xs, ys, zs] = AXES.map((axis) => {
      const values = entry.grid[axis];
      return values === undefined ? undefined : axisValues(values, `${where}.grid.${axis}`);
    }) as [number[], number[] | undefined, number[]];
    checkCount(xs.length * (ys?.length ?? 1) * zs.length, `${where}.grid`);
    return zs.flatMap((z) => (ys ?? [undefined]).flatMap((y) => xs.map((x) => place({ x, y, z }))));
  }
  if (!('file' in entry)) return [{ ...place(entry), ...(entry.name !== undefined && { name: entry.name }) }];
  const { readStations } = await import('../../../models/stations/read.ts');
  const stations = await readStations(resolve(frame.baseDir, entry.file), entry, frame, notes);
  checkCount(stations.length, where);
  return stations.map(({ name, ...position }) => ({ ...place(position), ...(name !== undefined && { name }) }));
}

async function listPoints(
  spec: PointsSpec | undefined,
  key: string,
  frame: PointFrame,
  notes: Notes,
): Promise<SurveyPoint[]> {
  const points: SurveyPoint[] = [];
  for (const [index, entry] of [spec ?? []].flat().entries()) {
    const where = Array.isArray(spec) ? `${key}[${index}]` : key;
    const { relativeTo } = entry;
    const weight = typeof entry.weight === 'number' ? { re: entry.weight, im: 0 } : entry.weight;
    const receivers =
      entry.receivers &&
      (await listPoints(entry.receivers, `${where}.receivers`, { ...frame, role: 'receivers' }, notes));
    const common = { ...(weight && { weight }), ...(relativeTo && { relativeTo }), ...(receivers && { receivers }) };
    for (const point of await entryPoints(entry, where, frame, notes)) points.push({ ...point, ...common });
    checkCount(points.length, key);
  }
  return points;
}

/** Lists the points of a job's `sources` or `receivers`, in the model's metres and in the order given. */
export async function expandPoints(spec: PointsSpec | undefined, frame: PointFrame): Promise<ExpandedPoints> {
  const notes = emptyNotes();
  const points = await listPoints(spec, frame.role, frame, notes);
  return { points, warnings: [...new Set(notes.warnings)], assumptions: [...new Set(notes.assumptions)] };
}
