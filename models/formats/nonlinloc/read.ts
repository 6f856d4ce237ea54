import { nodeCount, perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { quoted, whole } from '../../common/notes.ts';
import { type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { arrange, storedIndices } from '../../volume/arrange.ts';
import { alongAxes, boxReader } from '../../volume/blocks.ts';
import type { NamedAxis } from '../../volume/named-axis.ts';
import { arrayReader } from '../../volume/runs.ts';
import { type ReadContext, type StoredVolume, unmasked } from '../../volume/stored-volume.ts';
import { parseGridHeader, partOfGrid } from './header.ts';

/** SLOW_LEN is slowness times the step along x. */
const UNITS = new Map([
  ['VELOCITY', 'km/s'],
  ['VELOCITY_METERS', 'm/s'],
  ['SLOWNESS', 's/km'],
  ['SLOW_LEN', 's/km'],
  ['SLOW2', 's2/km2'],
  ['SLOW2_METERS', 's2/m2'],
]);

/** A model grid of NonLinLoc: z fastest and down, then y, then x. */
export async function readNonLinLoc(context: ReadContext): Promise<StoredVolume> {
  const { file, layout, notes } = context;
  const [text, data] = [await partOfGrid(context, '.hdr'), await partOfGrid(context, '.buf')];
  const header = text && parseGridHeader(text);
  if (!header || !data)
    throw new InputError(`${file.name} is half of a NonLinLoc grid. Put its .hdr and .buf files side by side.`);
  const { type } = header;
  if (!UNITS.has(type))
    throw new InputError(
      `${file.name} is a NonLinLoc grid of the type ${quoted(type)}. Give one of ${[...UNITS.keys()].join(', ')}.`,
    );
  const [lengths, firsts, steps] = [header.counts, header.firsts, header.steps].map((values) => values.toReversed());
  const arrangement = arrange(file.name, lengths, ['zx', 'zyx'], layout);
  const { shape, axes } = arrangement;
  const encoding: Encoding = {
    type: layout.dtype ?? (header.isDouble ? 'float64' : 'float32'),
    byteOrder: layout.byteOrder ?? 'little',
  };
  const needed = nodeCount(shape) * SAMPLE_BYTES[encoding.type];
  if (data.size !== needed)
    throw new InputError(
      `${data.name} has ${whole(data.size)} bytes, but its NonLinLoc header needs ${whole(needed)}. Copy both files again.`,
    );
  const scale = type === 'SLOW_LEN' ? 1 / header.steps[0] : 1;
  if (type === 'SLOW_LEN')
    notes.assumptions.push(
      `${data.name} holds slowness times length (SLOW_LEN), and is divided by its step of ${header.steps[0]} km.`,
    );
  const stored = storedIndices(lengths, arrangement);
  const namedAxes = perAxis((axis): NamedAxis | undefined => {
    const i = stored[axis];
    return i === undefined ? undefined : { name: axis, unit: 'km', first: firsts[i], step: steps[i], up: false };
  });
  return {
    format: 'nonlinloc',
    shape,
    axes,
    spacing: {},
    origin: {},
    namedAxes,
    label: /\.S\.mod\./.test(data.name) ? 'vs' : undefined,
    units: UNITS.get(type),
    read: unmasked(boxReader(axes, arrayReader(data, encoding, 0, alongAxes(shape, axes))), [], scale),
    details: { type, dtype: encoding.type, byteOrder: encoding.byteOrder },
  };
}
