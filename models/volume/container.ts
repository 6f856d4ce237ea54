import { type Axis, perAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import { byAxis, type InputFormat } from '../common/layout.ts';
import { LIMITS } from '../common/limits.ts';
import { indexMapOf } from '../common/map-placement.ts';
import { ChoiceError, parseJson, quoted } from '../common/notes.ts';
import { nameFor } from '../common/quantities.ts';
import { type Arrangement, arrange, type Convention, orderOf, storedIndices } from './arrange.ts';
import { type NamedAxis, placeAxes } from './axes.ts';
import { alongAxes, type BlockReader, boxReader, type Triple } from './blocks.ts';
import { axisNamed, evenStep, orderFromNames } from './coordinates.ts';
import { type ReadContext, type StoredVolume, unmasked } from './stored-volume.ts';

export type Attributes = ReadonlyMap<string, string | number[]>;

/** A numeric array in a file that holds several. */
export interface NamedArray {
  name: string;
  /** Fastest first, as are `dimensions`. */
  lengths: number[];
  /** For each axis, the name of the array that holds its coordinates, or a label. */
  dimensions?: (string | undefined)[];
  attributes: Attributes;
  chunked?: boolean;
  complex?: boolean;
  /** Reads the array as if it had these lengths. */
  reader(lengths: Triple): BlockReader;
}

export interface Container {
  format: InputFormat;
  arrays: NamedArray[];
  attributes: Attributes;
  convention: Convention;
}

const sizeOf = ({ lengths }: NamedArray): number => lengths.reduce((a, b) => a * b, 1);
const rankOf = ({ lengths }: NamedArray): number => lengths.filter((length) => length > 1).length;
const leafOf = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

function textOf(attributes: Attributes, name: string): string | undefined {
  const value = attributes.get(name);
  return typeof value === 'string' ? value : undefined;
}

function numbersOf(attributes: Attributes, name: string): number[] {
  const value = attributes.get(name);
  return Array.isArray(value) ? value : [];
}

async function valuesOf(array: NamedArray): Promise<number[]> {
  const length = sizeOf(array);
  return length > LIMITS.samplesPerAxis ? [] : Array.from(array.reader([length, 1, 1])([0, 0, 0], [length, 1, 1]));
}

function chooseArray({ file, layout, quantity, notes }: ReadContext, arrays: NamedArray[]): NamedArray {
  const fields = arrays.filter((array) => rankOf(array) > 1);
  const candidates = fields.length
    ? fields
    : arrays.filter((array) => rankOf(array) === 1 && !axisNamed(leafOf(array.name)));
  const names = candidates.map(({ name }) => name);
  const wanted = layout.dataset?.replace(/^\//, '');
  const picked = wanted ?? (names.length === 1 ? names[0] : nameFor(quantity, names));
  const found =
    arrays.find(({ name }) => name === picked) ?? arrays.find(({ name }) => name === picked?.replaceAll('.', '/'));
  if (found) {
    if (!wanted && names.length > 1)
      notes.assumptions.push(
        `Took ${quoted(found.name)} from the ${names.length} arrays in ${file.name}; "dataset" picks another.`,
      );
    return found;
  }
  if (names.length === 0)
    throw new InputError(`${file.name} holds no array of numbers. Check that it is the right file.`);
  throw new ChoiceError(
    wanted ? `${file.name} has no array named ${quoted(wanted)}` : `${file.name} holds several arrays`,
    'dataset',
    names,
  );
}

/** What the rest of the file says of one array. */
class Surroundings {
  readonly #container: Container;
  readonly #array: NamedArray;

  constructor(container: Container, array: NamedArray) {
    this.#container = container;
    this.#array = array;
  }

  find(name: string): NamedArray | undefined {
    const beside = this.#array.name.slice(0, -leafOf(this.#array.name).length) + name;
    const named = (wanted: string): NamedArray | undefined =>
      this.#container.arrays.find((array) => array.name.toLowerCase() === wanted.toLowerCase());
    return named(beside) ?? named(name);
  }

  /** An attribute, or a small array, under the first of these names that the file has. */
  async numbers(...names: string[]): Promise<number[]> {
    for (const name of names) {
      const found = [this.#array, this.#container]
        .map(({ attributes }) => numbersOf(attributes, name))
        .find(({ length }) => length);
      const array = this.find(name);
      if (found || (array && sizeOf(array) <= 3)) return found ?? valuesOf(array as NamedArray);
    }
    return [];
  }
}

async function describeAxis(
  file: string,
  axis: Axis,
  length: number,
  label: string | undefined,
  around: Surroundings,
): Promise<NamedAxis | undefined> {
  const coordinates = [label, axis, axis === 'z' ? 'depth' : undefined]
    .map((name) => (name ? around.find(name) : undefined))
    .find((array) => array && rankOf(array) <= 1 && sizeOf(array) === length);
  if (!coordinates) {
    const [steps, [first = 0]] = [
      await around.numbers(`d${axis}`, 'spacing', 'dh', 'h'),
      await around.numbers(`${axis}0`, `o${axis}`),
    ];
    const isOneStep = steps[0] > 0 && steps.every((step) => step === steps[0]);
    return isOneStep ? { name: axis, first, step: steps[0] } : undefined;
  }
  const positions = await valuesOf(coordinates);
  const step = evenStep(positions);
  if (length > 1 && step === undefined)
    throw new InputError(
      `The coordinates ${quoted(coordinates.name)} of ${file} are not evenly spaced. Resample the model onto a regular grid.`,
    );
  const positive = textOf(coordinates.attributes, 'positive');
  const unit = textOf(coordinates.attributes, 'units');
  return {
    name: leafOf(coordinates.name),
    unit,
    first: positions[0],
    step,
    up: positive ? /up/i.test(positive) : undefined,
  };
}

/** JUDI and its relatives store n, d and o beside a model, in the order x, y, z. */
async function judiAxes(
  array: NamedArray,
  around: Surroundings,
): Promise<{ order: 'xz' | 'xyz' | 'zx' | 'zyx'; steps: number[]; firsts: number[] } | undefined> {
  const [counts, steps, firsts] = [await around.numbers('n'), await around.numbers('d'), await around.numbers('o')];
  if (counts.length < 2 || steps.length !== counts.length) return undefined;
  if (counts.join() === array.lengths.join()) return { order: counts.length === 2 ? 'xz' : 'xyz', steps, firsts };
  return counts.toReversed().join() === array.lengths.join()
    ? { order: counts.length === 2 ? 'zx' : 'zyx', steps, firsts }
    : undefined;
}

/** Without named dimensions, coordinate vectors of different lengths still tell the axes apart. */
function namesByLength({ lengths }: NamedArray, around: Surroundings): (string | undefined)[] {
  return lengths.map((length) => {
    const fitting = ['x', 'y', 'z', 'depth'].filter((name) => {
      const vector = around.find(name);
      return vector && rankOf(vector) === 1 && sizeOf(vector) === length;
    });
    return fitting.length === 1 ? fitting[0] : undefined;
  });
}

function reader({ shape, axes }: Arrangement, array: NamedArray): StoredVolume['read'] {
  const own = (name: string): number[] => numbersOf(array.attributes, name);
  const markers = [...own('_FillValue'), ...own('missing_value')].filter((value) => !Number.isNaN(value));
  return unmasked(
    boxReader(axes, array.reader(alongAxes(shape, axes)), array.chunked),
    markers,
    own('scale_factor')[0],
    own('add_offset')[0],
  );
}

/** Picks the model from a file of named arrays, and finds its axes among the rest. */
export async function containerVolume(context: ReadContext, container: Container): Promise<StoredVolume> {
  const { file, layout, notes } = context;
  const array = chooseArray(context, container.arrays);
  if (array.complex)
    throw new InputError(
      `${quoted(array.name)} in ${file.name} is complex. A model must be real; give attenuation as "q".`,
    );
  if (sizeOf(array) > 2 ** 26 + LIMITS.unpackRatio * file.size)
    throw new InputError(
      `${quoted(array.name)} claims ${array.lengths.join(' x ')} samples, far more than ${file.name} can hold. Copy it again.`,
    );
  const around = new Surroundings(container, array);
  const judi = await judiAxes(array, around);
  const labels = array.dimensions?.some(Boolean) ? array.dimensions : namesByLength(array, around);
  const named =
    orderFromNames(
      labels.map((label) => label && leafOf(label)),
      array.lengths,
    ) ?? judi?.order;
  const arrangement = arrange(file.name, array.lengths, container.convention, {
    ...layout,
    order: layout.order ?? (layout.shape ? undefined : named),
  });
  const { shape, axes } = arrangement;
  if (!named && !layout.order && !layout.shape)
    notes.assumptions.push(
      `${file.name} does not name its axes, and is read with "order": "${orderOf(arrangement)}" (fastest first).`,
    );

  const stored = storedIndices(array.lengths, arrangement);
  const described = perAxis((): NamedAxis | undefined => undefined);
  for (const axis of axes) {
    const index = stored[axis];
    if (index === undefined) continue;
    const place = judi ? (judi.order[0] === 'x' ? index : judi.order.length - 1 - index) : 0;
    described[axis] = judi
      ? { name: axis, first: judi.firsts[place] ?? 0, step: judi.steps[place] }
      : await describeAxis(file.name, axis, shape[axis], labels[index], around).catch((cause) => {
          if (byAxis(layout.spacing)[axis] === undefined) throw cause;
          notes.warnings.push(`The ${axis} coordinates of ${file.name} are uneven, and give way to "spacing".`);
          return undefined;
        });
  }
  const volume: StoredVolume = {
    format: container.format,
    shape,
    axes,
    spacing: {},
    origin: {},
    units:
      textOf(array.attributes, 'units') ??
      textOf(array.attributes, 'unit') ??
      (judi && /^m0?$/.test(array.name) ? 's2/km2' : undefined),
    orderAssumed: !named,
    chunked: array.chunked,
    read: reader(arrangement, array),
    details: {
      dataset: array.name,
      datasets: container.arrays.filter((each) => rankOf(each) > 1).map(({ name }) => name),
    },
  };
  const placed = placeAxes(file.name, volume, described, layout, notes);
  return {
    ...placed,
    indexMap: indexMapOf(parseJson(container.attributes.get('map_placement')), placed.spacing, placed.origin),
  };
}
