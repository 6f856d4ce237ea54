import { perAxis } from '../../engine/grid/geometry.ts';
import { parseDescription } from '../export/description.ts';
import { axesOf } from '../layout.ts';
import { SLAB_CELLS } from '../limits.ts';
import { toMap } from '../map-placement.ts';
import { brief, ChoiceError, quoted } from '../notes.ts';
import { type NamedAxis, placeAxes } from '../volume/axes.ts';
import { gather, slabsOf } from '../volume/blocks.ts';
import { evenStep } from '../volume/coordinates.ts';
import { Statistics } from '../volume/statistics.ts';
import type { ReadContext, StoredVolume } from '../volume/stored-volume.ts';
import { openRaster, type Raster } from './raster.ts';

/** Counted from 1, or by its description. */
export function bandNamed(file: string, { bands }: Raster, dataset: string): number {
  const band = /^\d+$/.test(dataset)
    ? Number(dataset) - 1
    : bands.findIndex(({ description }) => description === dataset);
  if (band >= 0 && band < bands.length) return band;
  throw new ChoiceError(
    `${file} has no band ${quoted(dataset)}`,
    'dataset',
    bands.map((_, i) => String(i + 1)),
  );
}

/** The depths of a stack, where its bands are described like "depth 250 m". */
function bandDepths({ bands }: Raster): NamedAxis | undefined {
  const said = bands.map(({ description = '' }) =>
    /^(depth|z|elevation)?[\s=:_]*(-?[\d.]+)\s*(k?m|ft)?$/i.exec(description.trim()),
  );
  const depths = said.map((match) => Number(match?.[2]));
  const [, name, , unit] = said[0] ?? [];
  const step = evenStep(depths);
  return step && (name || unit) ? { name: name ?? 'z', unit, first: depths[0], step } : undefined;
}

async function bandStatistics({ width, height, bands, read }: Raster): Promise<object[]> {
  const statistics = bands.map(() => new Statistics());
  const whole = { start: perAxis(() => 0), shape: { x: width, y: height, z: bands.length } };
  for (const box of slabsOf(whole, axesOf('xzy'), SLAB_CELLS)) {
    const [values, plane] = [await read(box), box.shape.x * box.shape.y];
    for (let z = 0; z < box.shape.z; z++) statistics[box.start.z + z].add(values.subarray(z * plane, (z + 1) * plane));
  }
  return statistics.map(({ count, min, max, sum }) => ({ count, min, max, sum }));
}

function detailsOf({ width, height, bands, noData, place }: Raster): Record<string, unknown> {
  const map = place?.pixelMap;
  const corner = map && toMap(map, -0.5, -0.5);
  return {
    width,
    height,
    noData: Number.isNaN(noData) ? 'nan' : noData,
    ...(bands.length > 1 && bands.length <= 16 && { datasets: bands.map((_, i) => String(i + 1)) }),
    ...(map &&
      corner && { epsg: map.epsg, geotransform: [0, 1].flatMap((i) => [corner[i], map.xAxis[i], map.yAxis[i]]) }),
  };
}

function section({ file, layout, notes }: ReadContext, raster: Raster): Omit<StoredVolume, 'format' | 'details'> {
  const { place } = raster;
  const band = layout.dataset === undefined ? 0 : bandNamed(file.name, raster, layout.dataset);
  const turned = layout.order === 'zx';
  const [across, down] = turned ? (['z', 'x'] as const) : (['x', 'z'] as const);
  if (!layout.order) notes.assumptions.push(`${file.name} is taken as a section, with its first row at the top.`);
  return {
    shape: { x: 1, y: 1, z: 1, [across]: raster.width, [down]: raster.height },
    axes: axesOf(across + down),
    spacing: place && !place.pixelMap.geographic ? { [across]: place.steps[0], [down]: place.steps[1] } : {},
    origin: {},
    units: raster.bands[band].unit,
    read: async ({ start, shape }) => {
      const values = await raster.read({
        start: { x: start[across], y: start[down], z: band },
        shape: { x: shape[across], y: shape[down], z: 1 },
      });
      return turned ? gather(values, 0, { x: shape.z, y: 0, z: 1 }, shape) : values;
    },
  };
}

function stack({ file, layout, notes }: ReadContext, raster: Raster): Omit<StoredVolume, 'format' | 'details'> {
  const { place } = raster;
  notes.assumptions.push(
    `The ${raster.bands.length} bands of ${file.name} are taken as depth slices, with x along its rows and y down its columns; "dataset" picks one as a section.`,
  );
  if (place?.pixelMap.geographic && layout.spacing === undefined)
    notes.warnings.push(
      `${file.name} is in degrees. Its pixels are taken as ${place.steps.map(brief).join(' by ')} m, as at its centre.`,
    );
  return {
    shape: { x: raster.width, y: raster.height, z: raster.bands.length },
    axes: axesOf(raster.interleaved ? 'zxy' : 'xyz'),
    spacing: place ? { x: place.steps[0], y: place.steps[1] } : {},
    origin: {},
    units: raster.bands[0].unit,
    indexMap: place?.pixelMap,
    read: raster.read,
  };
}

/** One band is a section; several, or several pages, are a stack of depth slices. */
export async function readGeoTiff(context: ReadContext): Promise<StoredVolume> {
  const { file, layout, notes } = context;
  const raster = await openRaster(file);
  const isStack = raster.bands.length > 1 && layout.dataset === undefined;
  const volume: StoredVolume = {
    ...(isStack ? stack : section)(context, raster),
    format: 'geotiff',
    chunked: true,
    details: detailsOf(raster),
    moreDetails: isStack ? async () => ({ bands: await bandStatistics(raster) }) : undefined,
  };
  const described = parseDescription(raster.description, volume.shape);
  if (described) return { ...volume, ...described };
  return placeAxes(
    file.name,
    volume,
    { x: undefined, y: undefined, z: isStack ? bandDepths(raster) : undefined },
    layout,
    notes,
  );
}
