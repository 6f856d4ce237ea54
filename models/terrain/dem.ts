import { InputError } from '../../engine/errors.ts';
import type { Interval } from '../../engine/grid/geometry.ts';
import { terrainOf } from '../../engine/grid/terrain.ts';
import { LIMITS } from '../common/limits.ts';
import { type MapPlacement, toMap } from '../common/map-placement.ts';
import { brief } from '../common/notes.ts';
import { openRaster } from '../formats/geotiff/raster.ts';
import { type PixelAt, placement, readHeightMap } from '../height-map.ts';
import type { InputFile } from '../io/input-file.ts';
import { MOST_RELIEF } from './array.ts';
import { depthRule, type ReadTerrain, type TerrainLayout, type TerrainSetting } from './setting.ts';

/** The ends of a range and the pixels between them, or twice as many samples where the image is turned against the model. */
function samplesAlong(
  name: string,
  [from, to]: Interval,
  pixelAt: (position: number) => ReturnType<PixelAt>,
): number[] {
  if (from === to) return [from];
  const [first, last] = [pixelAt(from), pixelAt(to)];
  const [across, down] = [Math.abs(last.x - first.x), Math.abs(last.y - first.y)];
  if (across + down > LIMITS.samplesPerAxis)
    throw new InputError(`The domain is far wider than the pixels of ${name}. Check the units of both.`);
  const isTurned = Math.min(across, down) > 1e-3;
  const [a, b] = isTurned
    ? [0, Math.ceil(2 * Math.hypot(across, down))]
    : across > down
      ? [first.x, last.x]
      : [first.y, last.y];
  const lowest = Math.ceil(Math.min(a, b) + 1e-6);
  const inner = Array.from(
    { length: Math.max(0, Math.floor(Math.max(a, b) - 1e-6) + 1 - lowest) },
    (_, i) => from + ((to - from) * (lowest + i - a)) / (b - a),
  );
  return [from, ...inner.sort((p, q) => p - q), to];
}

/** Where the model's metres lie, when it is the image that puts them on the map. */
function mapThrough(pixelMap: MapPlacement, pixelAt: PixelAt): MapPlacement {
  const at = (x: number, y: number): ReturnType<typeof toMap> =>
    toMap({ ...pixelMap, origin: [0, 0] }, pixelAt(x, y).x - pixelAt(0, 0).x, pixelAt(x, y).y - pixelAt(0, 0).y);
  return { ...pixelMap, origin: toMap(pixelMap, pixelAt(0, 0).x, pixelAt(0, 0).y), xAxis: at(1, 0), yAxis: at(0, 1) };
}

/** The part of a GeoTIFF of elevations that lies over the domain, or all of it where there is no domain yet. */
export async function demTerrain(
  file: InputFile,
  layout: TerrainLayout,
  setting: TerrainSetting,
): Promise<ReadTerrain> {
  const [{ name }, { notes }, raster] = [file, setting, await openRaster(file)];
  const pixelAt = placement(name, raster, layout, setting);
  const whole = (axis: 'x' | 'y', count: number): Interval => {
    const [first, run] = [pixelAt(0, 0)[axis], (pixelAt(1e3, 1e3)[axis] - pixelAt(0, 0)[axis]) / 1e3];
    return [0 - first, count - 1 - first].map((pixels) => Number((pixels / run).toFixed(6))) as [number, number];
  };
  const domain = {
    x: setting.x ?? whole('x', raster.width),
    y: setting.y ?? (setting.x ? undefined : whole('y', raster.height)),
  };
  const { valueAt, metres } = await readHeightMap(name, raster, pixelAt, layout, { ...setting, domain });
  const xs = samplesAlong(name, domain.x, (x) => pixelAt(x, 0));
  const ys = samplesAlong(name, domain.y ?? [0, 0], (y) => pixelAt(0, y));
  if (xs.length * ys.length > LIMITS.cellsInMemory)
    throw new InputError(`${name} has too many pixels within the domain. Coarsen it with gdalwarp.`);
  const toDepth = depthRule(name, layout.positive !== 'down', metres, layout, notes);
  const depths = new Float64Array(xs.length * ys.length).map((_, i) => {
    const [x, y] = [xs[i % xs.length], ys[Math.floor(i / xs.length)]];
    const value = valueAt(x, y);
    if (Math.abs(metres * value) < MOST_RELIEF) return toDepth(value);
    const remedy = Number.isNaN(value) ? 'add' : 'give its marker of gaps as "noData", with';
    throw new InputError(
      `${name} has no elevation near x = ${brief(x)}, y = ${brief(y)} m. Keep the domain clear of the gap, or ${remedy} "fill": "nearest".`,
    );
  });
  return { terrain: terrainOf(xs, ys, depths), map: raster.place && mapThrough(raster.place.pixelMap, pixelAt) };
}
