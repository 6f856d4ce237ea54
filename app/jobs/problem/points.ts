import { resolve } from 'node:path';
import { AXES, perAxis } from '../../../engine/axes.ts';
import type { Complex } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { LIMITS } from '../../../models/common/limits.ts';
import { fromMap, type MapPlacement } from '../../../models/common/map-placement.ts';
import { emptyNotes, type Notes, whole } from '../../../models/common/notes.ts';
import type { Component, Role, ShotStation } from '../../../models/stations/station.ts';
import {
  type AxisValues,
  depthKeyOf,
  type LineSpec,
  type PointsEntry,
  type PointsSpec,
  type PointTableSpec,
  type PositionSpec,
} from '../schema/points.ts';
import type { HungPoint } from './datums.ts';

export interface PointFrame {
  role: Role;
  baseDir: string;
  dimensions: 2 | 3;
  /** Where the model lies on the map, for points in map coordinates. */
  map?: MapPlacement;
  /** The elevation of z = 0, for files of elevations. */
  datum?: number;
}

export interface SurveyPoint extends HungPoint {
  name?: string;
  weight?: Complex;
  /** A source's force. */
  direction?: Point;
  /** A source's own spread. */
  receivers?: SurveyPoint[];
  component?: Component;
  relativeTo?: 'source';
  /** The one shot that a receiver recorded, by position or by name. */
  shot?: Point | string;
}

export interface ExpandedPoints {
  points: SurveyPoint[];
  warnings: string[];
  assumptions: string[];
}

type Place = (position: PositionSpec) => HungPoint;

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

function linePoints({ from, to, count, spacing }: LineSpec, place: Place, where: string): HungPoint[] {
  if (depthKeyOf(from) !== depthKeyOf(to)) {
    throw new InputError(
      `${where}.line runs from ${depthKeyOf(from)} to ${depthKeyOf(to)}. Give both ends the same one of the two.`,
    );
  }
  const [start, end] = [place(from), place(to)];
  const length = Math.hypot(...AXES.map((axis) => end[axis] - start[axis]));
  return shares(`${where}.line`, length, count, spacing, 'spacing').map((share) => {
    const point = perAxis((axis) => between(start[axis], end[axis], share));
    return start.datum ? { ...point, datum: start.datum } : point;
  });
}

function axisValues(values: AxisValues, where: string): number[] {
  if (typeof values === 'number') return [values];
  if (Array.isArray(values)) return values;
  const { from, to, count, step } = values;
  return shares(where, Math.abs(to - from), count, step, 'step').map((share) => between(from, to, share));
}

function placer({ dimensions, map }: PointFrame, where: string, notes: Notes, isOffset: boolean): Place {
  let warned = false;
  return (position) => {
    if ('easting' in position && isOffset)
      throw new InputError(`${where} is relative to the source, so it cannot be in map coordinates. Give x and y.`);
    if ('easting' in position && !map) {
      throw new InputError(
        `${where} is in map coordinates, but the model's file does not say where it lies on the map. Give x and y in the model's metres.`,
      );
    }
    const { x, y } =
      'easting' in position ? fromMap(map as MapPlacement, position.easting, position.northing) : position;
    if (dimensions === 3 && y === undefined && !isOffset)
      throw new InputError(`${where} has no y, but the problem is 3D. Give y, in metres.`);
    if (dimensions === 2 && Math.abs(y ?? 0) > 1 && !warned) {
      warned = true;
      notes.warnings.push(
        `The problem is 2D, so ${where.replace(/\[\d+\]/g, '')} that lie off the section are moved onto it. Give domain.y to solve in 3D.`,
      );
    }
    // Adding 0 turns -0 into 0.
    const across = { x: x + 0, y: dimensions === 3 ? (y ?? 0) + 0 : 0 };
    const { z = 0, aboveSeafloor, belowSurface } = position;
    if (aboveSeafloor !== undefined) return { ...across, z: 0 - aboveSeafloor, datum: 'seafloor' };
    return belowSurface === undefined ? { ...across, z } : { ...across, z: belowSurface, datum: 'surface' };
  };
}

async function stationsIn(
  table: PointTableSpec,
  where: string,
  frame: PointFrame,
  notes: Notes,
): Promise<ShotStation[]> {
  const { relations, perShot, relativeTo, format } = table;
  if (relativeTo && (relations || perShot))
    throw new InputError(
      `${where} takes each shot's positions from a file, so they are not relative. Remove relativeTo.`,
    );
  const path = resolve(frame.baseDir, table.file);
  const options = {
    ...table,
    ...(depthKeyOf(table) !== 'z' && { z: 0 }),
    ...(relativeTo && ({ coordinates: 'model' } as const)),
  };
  const { holdsRecords, isFolder, isSeg2 } = await import('../../../models/records/open.ts');
  if (!relations && (perShot || isFolder(path) || (format ? format === 'seg2' : isSeg2(path)))) {
    if (format ? format === 'csv' || format === 'sps' : !isFolder(path) && !holdsRecords(path)) {
      throw new InputError(
        `${where}.perShot needs SEG-Y, SU or SEG-2 shots. Give their "format", or for SPS give "relations".`,
      );
    }
    return (await import('../../../models/records/stations.ts')).recordStations(path, options, frame, notes);
  }
  const stations = await (await import('../../../models/stations/read.ts')).readStations(path, options, frame, notes);
  if (!relations) return stations;
  return (await import('../../../models/stations/relations.ts')).relateStations(
    resolve(frame.baseDir, relations.file),
    stations,
  );
}

async function entryPoints(entry: PointsEntry, where: string, frame: PointFrame, notes: Notes): Promise<SurveyPoint[]> {
  const place = placer(frame, where, notes, entry.relativeTo !== undefined);
  if ('line' in entry) return linePoints(entry.line, place, where);
  if ('grid' in entry) {
    const depthKey = depthKeyOf(entry.grid);
    const [xs, ys, zs] = (['x', 'y', depthKey] as const).map((axis) => {
      const values = entry.grid[axis];
      return values === undefined ? undefined : axisValues(values, `${where}.grid.${axis}`);
    }) as [number[], number[] | undefined, number[]];
    checkCount(xs.length * (ys?.length ?? 1) * zs.length, `${where}.grid`);
    return zs.flatMap((z) => (ys ?? [undefined]).flatMap((y) => xs.map((x) => place({ x, y, [depthKey]: z }))));
  }
  if (!('file' in entry)) return [{ ...place(entry), ...(entry.name !== undefined && { name: entry.name }) }];
  const stations = await stationsIn(entry, where, frame, notes);
  checkCount(stations.length, where);
  const { aboveSeafloor, belowSurface } = entry;
  const shots = new Map(
    [...new Set(stations.map(({ shot }) => shot))].map((shot) => [shot, typeof shot === 'object' ? place(shot) : shot]),
  );
  return stations.map(({ name, component, shot, x, y, z }) => ({
    ...place({ x, y, z, aboveSeafloor, belowSurface }),
    ...(name !== undefined && { name }),
    ...(component && { component }),
    ...(shot && { shot: shots.get(shot) }),
  }));
}

/** What an entry says of all of its points. */
async function sharedBy(
  entry: PointsEntry,
  where: string,
  frame: PointFrame,
  notes: Notes,
): Promise<Partial<SurveyPoint>> {
  const { relativeTo, component = 'p', force, weight } = entry;
  if (frame.dimensions === 2 && (component === 'vy' || force?.y)) {
    const what = force ? 'force has a y' : 'component is vy';
    throw new InputError(`${where}.${what}, but the problem is 2D. Keep to x and z, or give domain.y to solve in 3D.`);
  }
  const receivers =
    entry.receivers &&
    (await listPoints(entry.receivers, `${where}.receivers`, { ...frame, role: 'receivers' }, notes));
  return {
    ...(weight !== undefined && { weight: typeof weight === 'number' ? { re: weight, im: 0 } : weight }),
    ...(force && { direction: perAxis((axis) => force[axis] ?? 0) }),
    ...(receivers && { receivers }),
    ...(component !== 'p' && { component }),
    ...(relativeTo && { relativeTo }),
  };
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
    const shared = await sharedBy(entry, where, frame, notes);
    for (const point of await entryPoints(entry, where, frame, notes)) points.push(Object.assign(point, shared));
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
