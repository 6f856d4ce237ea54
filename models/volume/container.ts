import { InputError } from '../../engine/errors.ts';
import { LIMITS } from '../common/limits.ts';
import { ChoiceError, parseJson, quoted } from '../common/notes.ts';
import { nameFor } from '../common/quantities.ts';
import { statementsIn } from '../common/statements.ts';
import { type Arrangement, arrange, orderOf, storedIndices } from './arrange.ts';
import { alongAxes, boxReader } from './blocks.ts';
import { axesOfArray } from './container-axes.ts';
import { dimensionNamed } from './coordinates.ts';
import {
  type Container,
  leafOf,
  type NamedArray,
  numbersOf,
  rankOf,
  Surroundings,
  sizeOf,
  textAttribute,
} from './named-arrays.ts';
import { type ReadContext, type StoredVolume, unmasked } from './stored-volume.ts';

function chooseArray({ file, layout, quantity, notes }: ReadContext, arrays: NamedArray[]): NamedArray {
  const fields = arrays.filter((array) => rankOf(array) > 1 && !/^cdp_[xy]$/.test(array.name));
  const candidates = fields.length
    ? fields
    : arrays.filter((array) => rankOf(array) === 1 && !dimensionNamed(leafOf(array.name).toLowerCase()));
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
  const { order: named, isJudi, describe } = await axesOfArray(array, around);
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
  const namedAxes: StoredVolume['namedAxes'] = {};
  for (const axis of axes) if (stored[axis] !== undefined) namedAxes[axis] = await describe(axis, stored[axis]);
  const text = (name: string): string | undefined => textAttribute(array.attributes, name);
  const { lookAlike, isRms, units } = statementsIn([text('long_name') ?? '', text('standard_name') ?? '']);
  return {
    format: container.format,
    shape,
    axes,
    spacing: {},
    origin: {},
    namedAxes,
    said: { lookAlike, isRms, units },
    // Our own exports call a model vp unless they are told otherwise.
    label: container.attributes.has('axes_convention') ? undefined : array.name,
    units: text('units') ?? text('unit') ?? (isJudi && /^m0?$/.test(array.name) ? 's2/km2' : undefined),
    map: parseJson(container.attributes.get('map_placement')),
    orderAssumed: !named,
    chunked: array.chunked,
    read: reader(arrangement, array),
    details: {
      dataset: array.name,
      datasets: container.arrays.filter((each) => rankOf(each) > 1).map(({ name }) => name),
    },
  };
}
