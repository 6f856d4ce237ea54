import type { Dataset, Group } from 'h5wasm/node';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { explained, quoted } from '../../common/notes.ts';
import { varying, X_FASTEST, Z_FASTEST } from '../../volume/arrange.ts';
import { type BlockReader, gather, type Triple } from '../../volume/blocks.ts';
import { containerVolume } from '../../volume/container.ts';
import type { Attributes, NamedArray } from '../../volume/named-arrays.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { hdf5Fault, hdf5Library } from './library.ts';

const MOST_KEPT_CELLS = 2 ** 25;

/**
 * A chunk is unpacked whole for any part of it. So a slab is read on to the end of its chunks, `depth` planes thick,
 * and the slabs that follow are cut from what is kept.
 */
function readAhead(read: BlockReader, planes: number, depth: number): BlockReader {
  let kept: { start: Triple; count: Triple; values: FloatArray } | undefined;
  return (start, count) => {
    const plane = count[0] * count[1];
    const ahead: Triple = [
      count[0],
      count[1],
      Math.min(planes, depth * Math.ceil((start[2] + count[2]) / depth)) - start[2],
    ];
    if (plane * ahead[2] > MOST_KEPT_CELLS) return read(start, count);
    const fits = (block: NonNullable<typeof kept>): boolean =>
      [0, 1].every((i) => block.start[i] === start[i] && block.count[i] === count[i]) &&
      start[2] >= block.start[2] &&
      start[2] + count[2] <= block.start[2] + block.count[2];
    if (!kept || !fits(kept)) kept = { start, count: ahead, values: read(start, ahead) };
    const first = plane * (start[2] - kept.start[2]);
    return kept.values.slice(first, first + plane * count[2]);
  };
}

/** HDF5's classes of integer and of floating-point types. */
const NUMERIC_CLASSES = [0, 1];
const WANTED_ATTRIBUTES =
  /^(units?|positive|long_name|standard_name|axes_convention|seisnc|vert_domain|measurement_system|n[xyz]|_FillValue|missing_value|scale_factor|add_offset|map_placement|spacing|[dnoh]|d[xyzh]|o[xyz]|[xyz]0|NAME|_NCProperties)$/;
/** Deflate, shuffle, Fletcher32, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const DEEPEST_GROUP = 16;

const guarded = <T>(file: string, work: () => T): T =>
  explained(work, (cause) => `${file} cannot be read as HDF5 (${hdf5Fault(cause)}). Copy it again.`);

function attributesOf(owner: Group | Dataset): Attributes {
  const entries = Object.entries(owner.attrs).flatMap(([name, attribute]): [string, string | number[]][] => {
    if (!WANTED_ATTRIBUTES.test(name) || attribute.metadata.total_size > 16) return [];
    const { value } = attribute;
    const items = typeof value === 'object' && value !== null ? Array.from(value as ArrayLike<unknown>) : [value];
    return [[name, typeof items[0] === 'string' ? items[0] : items.map(Number)]];
  });
  return new Map(entries);
}

function floats(values: unknown): FloatArray {
  if (values instanceof Float32Array || values instanceof Float64Array) return values;
  return Float64Array.from(typeof values === 'object' ? (values as ArrayLike<number>) : [values], Number);
}

function blockReader(file: string, dataset: Dataset, stored: number[], lengths: Triple): BlockReader {
  const plugin = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (plugin)
    throw new InputError(
      `${file} is compressed with the plug-in ${quoted(plugin.name)}. Save it with gzip, as "h5repack -f GZIP=4" does.`,
    );
  if (varying(stored) !== varying(lengths) || stored.length === 0) {
    if (lengths[0] * lengths[1] * lengths[2] > LIMITS.cellsInMemory / 4)
      throw new InputError(
        `${file} is too large to be given another "shape". Save it with the shape that it has in the earth.`,
      );
    const all = floats(guarded(file, () => dataset.value));
    const strides = { x: 1, y: lengths[0], z: lengths[0] * lengths[1] };
    return (start, [x, y, z]) =>
      gather(all, start[0] + start[1] * strides.y + start[2] * strides.z, strides, { x, y, z });
  }
  const places = [0, 1, 2].filter((place) => lengths[place] > 1);
  const read: BlockReader = (start, count) => {
    let next = 0;
    const ranges = stored.map((length): [number, number] => {
      const place = length > 1 ? places[next++] : undefined;
      return place === undefined ? [0, 1] : [start[place], start[place] + count[place]];
    });
    return floats(guarded(file, () => dataset.slice(ranges.toReversed())));
  };
  const depth = dataset.metadata.chunks?.toReversed()[stored.findLastIndex((length) => length > 1)] ?? 1;
  return lengths[2] > 1 && depth > 1 ? readAhead(read, lengths[2], depth) : read;
}

function namedArray(file: string, dataset: Dataset): NamedArray[] {
  const { shape, type, chunks } = dataset.metadata;
  if (!shape || !NUMERIC_CLASSES.includes(type)) return [];
  const attributes = attributesOf(dataset);
  // NetCDF gives a dimension without coordinates a dataset of zeros.
  if (String(attributes.get('NAME')).startsWith('This is a netCDF dimension')) return [];
  const lengths = shape.toReversed();
  const labels = shape.length > 1 ? dataset.get_dimension_labels() : [];
  const scale = (index: number): string | undefined =>
    'DIMENSION_LIST' in dataset.attrs ? dataset.get_attached_scales(index)[0]?.slice(1) : undefined;
  const dimensions = shape.map((_, index) => scale(index) || labels[index] || undefined).toReversed();
  const reader = (wanted: Triple): BlockReader => guarded(file, () => blockReader(file, dataset, lengths, wanted));
  return [
    { name: dataset.path.replace(/^\/+/, ''), lengths, dimensions, attributes, chunked: Boolean(chunks), reader },
  ];
}

/** HDF5, and the NetCDF-4 and MATLAB 7.3 files that are built on it. Links to other files are not followed. */
export async function readHdf5(context: ReadContext, isMatlab = false): Promise<StoredVolume> {
  const { file, files } = context;
  const library = await hdf5Library();
  const root = guarded(file.name, () => new library.File(file.path, 'r'));
  files.onClose(() => root.close());
  let seen = 0;
  const walk = (group: Group, depth: number): NamedArray[] =>
    group.keys().flatMap((key) => {
      if (++seen > LIMITS.archiveMembers)
        throw new InputError(`${file.name} holds more than ${LIMITS.archiveMembers} objects. Save the model alone.`);
      const entry = key.startsWith('#') ? null : group.get(key);
      if (entry instanceof library.Dataset) return namedArray(file.name, entry);
      return entry instanceof library.Group && depth < DEEPEST_GROUP ? walk(entry, depth + 1) : [];
    });
  const [arrays, attributes] = guarded(file.name, () => [walk(root, 0), attributesOf(root)] as const);
  const format = isMatlab ? 'mat' : attributes.has('_NCProperties') ? 'netcdf' : 'hdf5';
  return containerVolume(context, { format, arrays, attributes, convention: isMatlab ? Z_FASTEST : X_FASTEST });
}
