import { InputError } from '../engine/errors.ts';
import type { SeaFloor } from './bathymetry.ts';
import { brief, type Notes } from './common/notes.ts';
import { detectFormat } from './formats/detect.ts';
import { openRaster } from './formats/geotiff/raster.ts';
import { type HeightLayout, placement, readHeightMap, type Setting } from './height-map.ts';
import { unpack } from './io/unpack.ts';
import type { Statistics } from './volume/statistics.ts';

function downwardSign(name: string, { sum, min }: Statistics, { positive }: HeightLayout, notes: Notes): number {
  if (positive) return positive === 'up' ? -1 : 1;
  if (sum > 0 && min < 0)
    throw new InputError(`${name} could hold depths or elevations. Set "positive" to "down" or "up".`);
  notes.assumptions.push(
    `The values of ${name} are taken as ${sum > 0 ? 'depths, positive down' : 'elevations, positive up'}.`,
  );
  return sum > 0 ? 1 : -1;
}

/** Reads the part of a GeoTIFF of depths or elevations that lies over a domain. Sea level is z = 0. */
export async function readSeaFloor(path: string, layout: HeightLayout, setting: Setting): Promise<SeaFloor> {
  const { files, notes } = setting;
  const { file } = await unpack(path, files, { wanted: layout.member }, notes);
  const { name } = file;
  if (detectFormat(file, {}) !== 'geotiff')
    throw new InputError(`${name} is not a GeoTIFF, as bathymetry must be. Convert it with gdal_translate.`);
  const raster = await openRaster(file);
  const pixelAt = placement(name, raster, layout, setting);
  const { valueAt, found, metres } = await readHeightMap(name, raster, pixelAt, layout, setting);
  const scale = downwardSign(name, found, layout, notes) * metres;
  const [shallowest, deepest] = [found.min * scale, found.max * scale].sort((a, b) => a - b);
  if (shallowest <= 0)
    notes.warnings.push(`Part of ${name} is at or above sea level. There the model is left as it is.`);
  notes.assumptions.push(
    `Water replaces the model above the sea floor of ${name}, ${brief(Math.max(0, shallowest))} to ${brief(deepest)} m deep.`,
  );

  const depthAt = (x: number, y: number): number => scale * valueAt(x, y);
  const [here, there] = [pixelAt(0, 0), pixelAt(1, 0)];
  return { depthAt, step: 1 / Math.hypot(there.x - here.x, there.y - here.y), shallowest, deepest };
}
