// A GeoTIFF of elevations or depths, placed over a domain.
import type { PerAxis } from '../engine/axes.ts';
import { InputError } from '../engine/errors.ts';
import type { Domain } from '../engine/grid/geometry.ts';
import { byAxis, type FileLayout } from './common/layout.ts';
import { LIMITS } from './common/limits.ts';
import { fromMap, type MapPlacement, toMap } from './common/map-placement.ts';
import { brief, type Notes } from './common/notes.ts';
import { metresIn } from './common/units.ts';
import type { Raster } from './formats/geotiff/raster.ts';
import { bandNamed } from './formats/geotiff/read.ts';
import type { FileSet } from './io/file-set.ts';
import { fillNearest } from './volume/fill.ts';
import { Statistics } from './volume/statistics.ts';
import { unmasked } from './volume/stored-volume.ts';

export interface HeightLayout
  extends Pick<FileLayout, 'member' | 'dataset' | 'noData' | 'fill' | 'spacing' | 'origin' | 'units'> {
  positive?: 'up' | 'down';
}

export interface Setting {
  domain: Pick<Domain, 'x' | 'y'>;
  map?: MapPlacement;
  files: FileSet;
  notes: Notes;
}

/** Takes model metres to a column and a row. */
export type PixelAt = (x: number, y: number) => { x: number; y: number };

export function placement(
  name: string,
  raster: Raster,
  layout: HeightLayout,
  { map, notes }: Omit<Setting, 'domain'>,
): PixelAt {
  const { place } = raster;
  if (map && place && layout.origin === undefined && layout.spacing === undefined) {
    const own = place.pixelMap;
    if (Boolean(map.geographic) !== Boolean(own.geographic) || (map.epsg && own.epsg && map.epsg !== own.epsg))
      throw new InputError(
        `${name} is in another coordinate system than the model. Reproject it with gdalwarp, or place it with "origin".`,
      );
    notes.assumptions.push(`${name} is placed by its map coordinates, which are taken to be in the model's system.`);
    return (x, y) => fromMap(own, ...toMap(map, x, y));
  }
  const { x: dx = place?.steps[0], y: dy = place?.steps[1] } = byAxis(layout.spacing);
  if (!dx || !dy) throw new InputError(`${name} does not say how large its pixels are. Give "spacing" in metres.`);
  const { x: x0 = 0, y: y0 = 0 } = byAxis(layout.origin);
  notes.assumptions.push(
    `The first pixel of ${name} is put at x = ${x0}, y = ${y0} m, with x across and y down the image, ${brief(dx)} and ${brief(dy)} m apart.`,
  );
  return (x, y) => ({ x: (x - x0) / dx, y: (y - y0) / dy });
}

/** The pixels around a domain. */
function windowOf(
  name: string,
  { width, height }: Raster,
  pixelAt: PixelAt,
  { domain, notes }: Setting,
): { start: PerAxis<number>; shape: PerAxis<number> } {
  const corners = domain.x.flatMap((x) => (domain.y ?? [0]).map((y) => pixelAt(x, y)));
  const [across, down] = (['x', 'y'] as const).map((axis) => {
    const count = axis === 'x' ? width : height;
    const [from, to] = [Math.min, Math.max].map((pick) => pick(...corners.map((corner) => corner[axis])));
    if (to < -1 || from > count)
      throw new InputError(`${name} does not cover any of the domain. Check where it lies, or place it with "origin".`);
    if (from < -3 || to > count + 2)
      notes.warnings.push(`The domain reaches beyond ${name}, whose edges are continued.`);
    const [first, last] = [Math.floor(from), Math.ceil(to)].map((index) => Math.max(0, Math.min(count - 1, index)));
    return [first, last - first + 1];
  });
  if (across[1] * down[1] > LIMITS.cellsInMemory)
    throw new InputError(`${name} has too many pixels within the domain. Coarsen it with gdalwarp.`);
  return { start: { x: across[0], y: down[0], z: 0 }, shape: { x: across[1], y: down[1], z: 1 } };
}

export interface HeightMap {
  /** As stored, linear between the pixels, and NaN beside one without data. */
  valueAt(x: number, y: number): number;
  /** Of the pixels around the domain. */
  found: Statistics;
  /** In a unit of the values. */
  metres: number;
}

export async function readHeightMap(
  name: string,
  raster: Raster,
  pixelAt: PixelAt,
  layout: HeightLayout,
  setting: Setting,
): Promise<HeightMap> {
  const { notes } = setting;
  const band = layout.dataset === undefined ? 0 : bandNamed(name, raster, layout.dataset);
  const { start, shape } = windowOf(name, raster, pixelAt, setting);
  const values = await unmasked(
    raster.read,
    layout.noData === undefined ? [] : [layout.noData],
  )({ start: { ...start, z: band }, shape });
  const found = new Statistics().add(values);
  if (found.count === 0) throw new InputError(`${name} has no data within the domain. Check where it lies.`);
  if (layout.fill && found.missing)
    notes.warnings.push(
      `${fillNearest(values, shape)} pixels of ${name} have no data, and are filled from the nearest.`,
    );

  function valueAt(x: number, y: number): number {
    const pixel = pixelAt(x, y);
    const [u, v] = (['x', 'y'] as const).map((axis) =>
      Math.max(0, Math.min(shape[axis] - 1, pixel[axis] - start[axis])),
    );
    const [i, j] = [Math.floor(u), Math.floor(v)];
    const blend = (at: (step: number) => number, share: number): number =>
      share < 1e-9 ? at(0) : share > 1 - 1e-9 ? at(1) : (1 - share) * at(0) + share * at(1);
    return blend((down) => blend((across) => values[(j + down) * shape.x + i + across], u - i), v - j);
  }
  return { valueAt, found, metres: metresIn(layout.units ?? raster.bands[band].unit ?? '') ?? 1 };
}
