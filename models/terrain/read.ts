import { InputError } from '../../engine/errors.ts';
import { LIMITS } from '../common/limits.ts';
import { detectFormat } from '../formats/detect.ts';
import { readNpyFrom } from '../formats/npy/read.ts';
import { textOf } from '../formats/text/decode.ts';
import { looksNumeric } from '../formats/text/dialect.ts';
import { parseTable } from '../formats/text/table.ts';
import type { InputFile } from '../io/input-file.ts';
import { SAMPLE_BYTES } from '../io/samples.ts';
import { unpack } from '../io/unpack.ts';
import { inModelMetres, listIn } from '../stations/read.ts';
import { looksLikeSps } from '../stations/sps.ts';
import type { StationOptions } from '../stations/station.ts';
import { readSamples } from '../volume/runs.ts';
import { arrayTerrain } from './array.ts';
import { pointsTerrain } from './points.ts';
import type { ReadTerrain, TerrainLayout, TerrainSetting } from './setting.ts';

type Reader = (file: InputFile, layout: TerrainLayout, setting: TerrainSetting) => ReadTerrain;

/** The receivers of a survey's file, or the rows of a table. */
function stationsTerrain(
  file: InputFile,
  layout: TerrainLayout,
  { x, y, map, notes }: TerrainSetting,
  hasY: boolean,
): ReadTerrain {
  const { positive, datum, units, decimal, coordinates } = layout;
  if (layout.spacing !== undefined || layout.origin !== undefined)
    throw new InputError(
      `${file.name} lists the positions of its points, so it takes no "spacing" or "origin". Leave them out.`,
    );
  const options: StationOptions = {
    units,
    decimal,
    coordinates,
    vertical: positive && (positive === 'up' ? 'height' : 'depth'),
  };
  const frame = { role: 'receivers', dimensions: hasY && (y || !x) ? 3 : 2, map, datum } as const;
  const list = listIn(file, options, frame, notes);
  if (!list.elevated && datum !== undefined)
    throw new InputError(`${file.name} is read as depths, so it has no "datum". For elevations give "positive": "up".`);
  const stations = inModelMetres(file.name, list, options, frame, notes);
  return pointsTerrain(
    file.name,
    stations.map(({ x, y = 0, z }) => ({ x, y: frame.dimensions === 3 ? y : 0, z: z + 0 })),
    notes,
  );
}

/** With a spacing, bare numbers are samples: one list along x, or a row for each y. */
const textTerrain: Reader = (file, layout, setting) => {
  const text = textOf(file);
  if (looksLikeSps(text)) return stationsTerrain(file, layout, setting, true);
  const table = parseTable(file.name, text, layout);
  const width = table.rows[0].cells.filter(looksNumeric).length;
  const isList = width === 1 || table.rows.length === 1;
  if (!isList && (layout.spacing === undefined || table.columns)) {
    const hasY = table.columns ? table.columns.some((name) => /^\W*(y\b|\w*y\b|north)/i.test(name)) : width > 2;
    return stationsTerrain(file, layout, setting, hasY && width > 2);
  }
  const values = Float64Array.from(
    table.rows.flatMap((row) => row.cells.map((_, column) => table.number(row, column))),
  );
  return arrayTerrain(
    file.name,
    values,
    layout.shape ?? (isList ? undefined : { x: width, y: table.rows.length }),
    layout,
    setting.notes,
  );
};

function refuseHuge(file: InputFile): void {
  if (file.size > 4 * LIMITS.cellsInMemory)
    throw new InputError(`${file.name} is too large for a surface. Check that it is the right file, or coarsen it.`);
}

const npyTerrain: Reader = (file, layout, { notes }) => {
  const { shape, complex, values } = readNpyFrom(file);
  if (complex || shape.length > 2 || shape.length === 0) {
    throw new InputError(
      `${file.name} holds ${complex ? 'complex numbers' : `an array of ${shape.length} dimensions`}, but a surface is real, along x or indexed [y, x]. Check that it is the right file.`,
    );
  }
  const own = shape.includes(1) || shape.length === 1 ? undefined : { x: shape[1], y: shape[0] };
  return arrayTerrain(file.name, values, layout.shape ?? own, layout, notes);
};

const rawTerrain: Reader = (file, layout, { notes }) => {
  const { dtype: type = 'float32', byteOrder = 'little', shape } = layout;
  const count = file.size / SAMPLE_BYTES[type];
  if (!shape || count !== shape.x * (shape.y ?? 1)) {
    throw new InputError(
      `${file.name} is taken as raw ${type}, which makes ${count} values. Give a "shape" of that size, such as {"x": 500, "y": 300}, and its "dtype".`,
    );
  }
  return arrayTerrain(file.name, readSamples(file, { type, byteOrder }, 0, count), shape, layout, notes);
};

export async function readTerrain(path: string, layout: TerrainLayout, setting: TerrainSetting): Promise<ReadTerrain> {
  const { file } = await unpack(path, setting.files, { wanted: layout.member }, setting.notes);
  const format = detectFormat(file, { dtype: layout.dtype, shape: layout.shape && { ...layout.shape, z: 1 } });
  if (format === 'geotiff') return (await import('./dem.ts')).demTerrain(file, layout, setting);
  if (format === 'segy' || format === 'su') return stationsTerrain(file, layout, setting, true);
  const reader =
    format === 'npy' ? npyTerrain : format === 'text' ? textTerrain : format === 'raw' ? rawTerrain : undefined;
  if (!reader) {
    throw new InputError(
      `${file.name} is a ${format} file, but a surface is read from GeoTIFF, NPY, raw, text, SPS, SEG-Y or SU. Convert it, as gdal_translate does.`,
    );
  }
  refuseHuge(file);
  return reader(file, layout, setting);
}
