import { perAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { IndexBox } from '../../../engine/grid/property.ts';
import { axesOf, describeShape } from '../../common/layout.ts';
import { SLAB_CELLS } from '../../common/limits.ts';
import { toMap } from '../../common/map-placement.ts';
import { brief, ChoiceError, type Notes, quoted } from '../../common/notes.ts';
import { lookAlikeNamed, nameFor, QUANTITY_NAMES, type Quantity, TRAITS } from '../../common/quantities.ts';
import { statementsIn } from '../../common/statements.ts';
import { parseDescription } from '../../export/description.ts';
import { arrange, X_FASTEST } from '../../volume/arrange.ts';
import { alongAxes, gather, isInOrder, slabsOf, stridesOf } from '../../volume/blocks.ts';
import { isMonotonic } from '../../volume/coordinates.ts';
import { type NamedAxis, positionsAsAxis } from '../../volume/named-axis.ts';
import { Statistics } from '../../volume/statistics.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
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

/** Bands that are named after different properties are no depth slices. */
function bandOfProperty(file: string, { bands }: Raster, quantity: Quantity, notes: Notes): string | undefined {
  const names = bands.map(({ description = '' }) => description);
  const isProperty = (name: string): boolean =>
    Boolean(lookAlikeNamed(name)) || QUANTITY_NAMES.some((each) => TRAITS[each].ownName.test(name));
  if (new Set(names.filter(isProperty)).size < 2) return undefined;
  const name = nameFor(quantity, names);
  if (!name) throw new ChoiceError(`${file} has no band that is plainly ${quantity}`, 'dataset', names);
  notes.assumptions.push(`Took the band ${quoted(name)} of ${file} as ${quantity}; "dataset" picks another.`);
  return name;
}

/** The depths of a stack, where its bands are described like "depth 250 m". */
function bandDepths({ bands }: Raster): NamedAxis | undefined {
  const said = bands.map(({ description = '' }) =>
    /^(depth|z|elevation|height|time|twt)?[\s=:_]*(-?[\d.]+)\s*(k?m|ft|feet|m?s)?$/i.exec(description.trim()),
  );
  const depths = said.map((match) => Number(match?.[2]));
  const [, name, , unit] = said[0] ?? [];
  const isNamed = depths.length > 1 && isMonotonic(depths) && (name || unit);
  return isNamed ? { name: name ?? 'z', unit, ...positionsAsAxis(depths) } : undefined;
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

/** One band is a section; several, or several pages, are a stack of depth slices. */
export async function readGeoTiff({ file, layout, quantity, notes }: ReadContext): Promise<StoredVolume> {
  const raster = await openRaster(file);
  const { width, height, bands, place } = raster;
  const dataset =
    layout.dataset ?? (layout.order?.length === 3 ? undefined : bandOfProperty(file.name, raster, quantity, notes));
  const band = dataset === undefined ? 0 : bandNamed(file.name, raster, dataset);
  const isStack = bands.length > 1 && dataset === undefined;
  const lengths = isStack ? [width, height, bands.length] : [width, height];
  const { shape, axes } = arrange(file.name, lengths, X_FASTEST, { order: layout.order ?? (isStack ? 'xyz' : 'xz') });
  if (layout.shape && describeShape(layout.shape) !== describeShape(shape))
    throw new InputError(
      `${file.name} has the shape ${describeShape(shape)}. Leave "shape" out, or give "order" for its columns, rows and bands.`,
    );
  if (!layout.order) {
    notes.assumptions.push(
      isStack
        ? `The ${bands.length} bands of ${file.name} are taken as depth slices, with x across and y down the image; "dataset" picks one as a section.`
        : `${file.name} is taken as a section, with its first row at the top.`,
    );
  }
  const [across, down, through] = axes;
  const isPlan = isStack && across === 'x' && down === 'y';
  const inDegrees = place?.pixelMap.geographic;
  if (place && inDegrees && isPlan && layout.spacing === undefined)
    notes.warnings.push(
      `${file.name} is in degrees. Its pixels are taken as ${place.steps.map(brief).join(' by ')} m, as at its centre.`,
    );

  const volume: StoredVolume = {
    format: 'geotiff',
    shape,
    axes: raster.interleaved && isStack ? [through, across, down] : axes,
    spacing: place && (isPlan || !inDegrees) ? { [across]: place.steps[0], [down]: place.steps[1] } : {},
    origin: {},
    units: bands[band].unit,
    indexMap: isPlan ? place?.pixelMap : undefined,
    chunked: true,
    async read(box: IndexBox): Promise<FloatArray> {
      const [[column, row, first], [x, y, z]] = [alongAxes(box.start, axes), alongAxes(box.shape, axes)];
      const values = await raster.read({ start: { x: column, y: row, z: band + first }, shape: { x, y, z } });
      return isInOrder(box.shape, axes) ? values : gather(values, 0, stridesOf(box.shape, axes), box.shape);
    },
    details: detailsOf(raster),
    moreDetails: isStack ? async () => ({ bands: await bandStatistics(raster) }) : undefined,
  };
  const described = parseDescription(raster.description, shape);
  if (described) return { ...volume, ...described };
  const label = isStack ? undefined : bands[band].description;
  const { lookAlike, units } = statementsIn([label ?? '']);
  return {
    ...volume,
    label,
    said: { lookAlike, units },
    namedAxes: { z: through === 'z' ? bandDepths(raster) : undefined },
  };
}
