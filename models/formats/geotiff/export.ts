import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { MODEL_FRAME, toMap } from '../../common/map-placement.ts';
import { attributes, describe, escapeXml } from '../../export/description.ts';
import { type Part, type Volume, writeRows } from '../../export/volume.ts';
import { writeWhole } from '../../io/output-file.ts';
import { type Tag, tiffHeader } from './directory.ts';

const STRIP_BYTES = 2 ** 18;

/** Pixels are cells centred on the nodes. A section's second coordinate is height, so that it is drawn upright. */
function placeTags({ lattice, dimensions, metadata }: Volume): Tag[] {
  const { spacing, origin } = lattice;
  const map = (dimensions === 3 && metadata.map) || MODEL_FRAME;
  const [first, step] = dimensions === 3 ? [origin.y, spacing.y] : [-origin.z, -spacing.z];
  const [east, north] = toMap(map, origin.x - spacing.x / 2, first - step / 2);
  const [across, down] = [map.xAxis.map((part) => part * spacing.x), map.yAxis.map((part) => part * step)];
  // Keys: the kind of model, pixels as areas, and the coordinate system.
  const keys = map.epsg
    ? [
        [1024, map.geographic ? 2 : 1],
        [1025, 1],
        [map.geographic ? 2048 : 3072, map.epsg],
      ]
    : [[1025, 1]];
  const directory: Tag = {
    code: 34735,
    type: 'short',
    values: [1, 1, 0, keys.length, ...keys.flatMap(([key, value]) => [key, 0, 1, value])],
  };
  if (across[1] === 0 && down[0] === 0 && across[0] > 0 && down[1] < 0) {
    return [
      { code: 33550, type: 'double', values: [across[0], -down[1], 0] },
      { code: 33922, type: 'double', values: [0, 0, 0, east, north, 0] },
      directory,
    ];
  }
  const matrix = [across[0], down[0], 0, east, across[1], down[1], 0, north, 0, 0, 0, 0, 0, 0, 0, 1];
  return [{ code: 34264, type: 'double', values: matrix }, directory];
}

function gdalMetadata(volume: Volume, part: Part): string {
  const { shape, spacing, origin } = volume.lattice;
  const items = attributes(volume, part).map(
    ([name, value]) => `<Item name="${name}">${escapeXml(String(value))}</Item>`,
  );
  for (let band = 0; volume.dimensions === 3 && band < shape.z; band++) {
    const depth = Number((origin.z + band * spacing.z).toPrecision(12));
    items.push(`<Item name="DESCRIPTION" sample="${band}" role="description">depth ${depth} m</Item>`);
  }
  return `<GDALMetadata>${items.join('')}</GDALMetadata>`;
}

function header(volume: Volume, part: Part): Buffer {
  const { shape } = volume.lattice;
  const [height, bands] = volume.dimensions === 3 ? [shape.y, shape.z] : [shape.z, 1];
  if (bands > 0xffff) throw new InputError(`GeoTIFF cannot hold ${bands} depths. Export another format.`);
  const rows = Math.max(1, Math.min(height, Math.floor(STRIP_BYTES / (4 * shape.x))));
  const perBand = Math.ceil(height / rows);
  const strips = Array.from({ length: bands * perBand }, (_, i) => {
    const row = (i % perBand) * rows;
    return {
      at: 4 * shape.x * (Math.floor(i / perBand) * height + row),
      bytes: 4 * shape.x * Math.min(rows, height - row),
    };
  });
  const short = (code: number, value: number, count = 1): Tag => ({
    code,
    type: 'short',
    values: new Array(count).fill(value),
  });
  const tags = (start: number): Tag[] => [
    { code: 256, type: 'long', values: [shape.x] },
    { code: 257, type: 'long', values: [height] },
    // 32 bits, uncompressed, grey, band after band, floating point.
    ...[
      short(258, 32, bands),
      short(259, 1),
      short(262, 1),
      short(277, bands),
      short(284, bands > 1 ? 2 : 1),
      short(339, 3, bands),
    ],
    ...(bands > 1 ? [short(338, 0, bands - 1)] : []),
    { code: 270, type: 'ascii', values: JSON.stringify(describe(volume, part)) },
    { code: 273, type: 'offset', values: strips.map(({ at }) => start + at) },
    { code: 278, type: 'long', values: [rows] },
    { code: 279, type: 'long', values: strips.map(({ bytes }) => bytes) },
    { code: 42112, type: 'ascii', values: gdalMetadata(volume, part) },
    ...placeTags(volume),
  ];
  const big = 4 * nodeCount(shape) > 4e9;
  return tiffHeader(tags(tiffHeader(tags(0), big).length), big);
}

/** A volume has a band for each depth; a section is one band. The geotiff package writes only what fits in memory. */
export async function exportGeoTiff(paths: string[], volume: Volume, parts: readonly Part[]): Promise<void> {
  for (const [index, part] of parts.entries()) {
    const head = header(volume, part);
    await writeWhole(paths[index], async (file) => {
      await file.write(head, 0);
      await writeRows(file, head.length, volume, false, part);
    });
  }
}
