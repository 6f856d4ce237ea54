import { nodeCount } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import {
  axesOf,
  type ByteOrder,
  type FileLayout,
  type InputFormat,
  PRESET_NAMES,
  plainShape,
} from '../common/layout.ts';
import { type Notes, whole } from '../common/notes.ts';
import type { InputFile } from '../io/input-file.ts';
import { type Edition, editionsOf, PRESETS } from '../presets/index.ts';
import { orderOf } from '../volume/arrange.ts';
import { flatSamples } from './raw/flat-samples.ts';
import { strangeness } from './raw/guess-encoding.ts';
import { arrangementsOf, smootherArrangement } from './raw/guess-layout.ts';

function editionBytes({ format, shape }: Edition): number {
  return 4 * nodeCount(shape) + (format === 'segy' ? 3600 + 240 * shape.x * shape.y : 0);
}

/** Copies of one size differ: the byte order must give sensible values, and the axis order smooth ones. */
function rawLayout(file: InputFile, { shape, orders = [] }: Edition, given: FileLayout): FileLayout {
  const [usual] = orders;
  const other: ByteOrder = usual[0] === 'big' ? 'little' : 'big';
  const oddness = (byteOrder: ByteOrder): number => strangeness(file, 0, { type: 'float32', byteOrder });
  const byteOrder = given.byteOrder ?? (oddness(other) < oddness(usual[0]) - 0.05 ? other : usual[0]);
  const expected = { shape, axes: axesOf((orders.find(([each]) => each === byteOrder) ?? usual)[1]) };
  const samples = flatSamples(file, { type: 'float32', byteOrder }, 0);
  const order = given.order ?? orderOf(smootherArrangement(samples, expected, arrangementsOf(shape)) ?? expected);
  const isOverruled = [given.order, given.byteOrder, given.shape, given.dtype].some(Boolean);
  return { byteOrder, order, ...(!isOverruled && { checkLayout: false }) };
}

/** Adds to a layout what is known of a benchmark, whether the user names it or its size gives it away. */
export function withPreset(file: InputFile, format: InputFormat, given: FileLayout, notes: Notes): FileLayout {
  const { preset } = given;
  if (!preset && (given.shape || given.dtype || given.headerBytes)) return given;
  const editions = editionsOf(preset ? [preset] : PRESET_NAMES);
  const found = editions.find(([, edition]) => edition.format === format && editionBytes(edition) === file.size);
  if (!found) {
    if (!preset) return given;
    // A header beside the samples gives their layout, and the preset only their spacing.
    if (format === 'rsf' || format === 'sep') return { spacing: PRESETS[preset].editions[0].spacing, ...given };
    const sizes = editions.map(([, edition]) => `${edition.label} has ${whole(editionBytes(edition))}`).join('; ');
    throw new InputError(
      `${file.name} has ${whole(file.size)} bytes, so it is not the ${preset} model as distributed (${sizes}). Get it again, or leave "preset" out and describe it.`,
    );
  }
  const [name, edition] = found;
  const layout: FileLayout = {
    preset: name,
    shape: plainShape(edition.shape),
    ...(format === 'raw' && rawLayout(file, edition, given)),
    ...given,
    spacing:
      typeof given.spacing === 'number'
        ? given.spacing
        : { x: edition.spacing, y: edition.spacing, z: edition.spacing, ...given.spacing },
  };
  const how = format === 'raw' ? `, ${layout.byteOrder}-endian with "order": "${layout.order}"` : '';
  const reading = `the layout of the ${name} preset: ${Object.values(layout.shape ?? {}).join(' x ')} samples${given.spacing ? '' : ` at ${edition.spacing} m`}${how}`;
  if (preset) notes.assumptions.push(`${file.name} is read with ${reading}.`);
  else
    notes.warnings.push(
      `${file.name} has the size of a benchmark, and is read with ${reading}. Confirm it with "preset".`,
    );
  if (edition.caveat && !given.spacing) notes.warnings.push(edition.caveat);
  return layout;
}
