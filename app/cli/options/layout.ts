import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  AXIS_ORDERS,
  AXIS_UNITS,
  type FileLayout,
  INPUT_FORMATS,
  LABELS,
  PRESET_NAMES,
  SAMPLE_TYPES,
  TIME_VELOCITIES,
  VERTICALS,
} from '../../../models/common/layout.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import { QUANTITY_NAMES } from '../../../models/common/quantities.ts';
import { index } from './common.ts';

export type LayoutFlags = FileLayout & { quantity?: Quantity };

function finite(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number.');
}

function seconds(text: string): number {
  if (finite(text) > 0) return finite(text);
  throw new InvalidArgumentError('Give a number of seconds above 0, such as 0.004.');
}

/** Parses "x=500,z=174". */
export function keyed<T>(
  text: string,
  keys: readonly string[],
  example: string,
  parse: (value: string) => T | undefined,
): Record<string, T> {
  const entries = text.split(',').map((part): [string, T] => {
    const [key, value = ''] = part
      .trim()
      .toLowerCase()
      .split(/\s*=\s*/);
    const parsed = keys.includes(key) && value ? parse(value) : undefined;
    if (parsed === undefined) throw new InvalidArgumentError(`Give it like ${example}.`);
    return [key, parsed];
  });
  return Object.fromEntries(entries);
}

const numberIf =
  (test: (value: number) => boolean) =>
  (text: string): number | undefined =>
    Number.isFinite(Number(text)) && test(Number(text)) ? Number(text) : undefined;

/** One number for every axis, or "x=50,z=20". */
const perAxisOption =
  (test: (value: number) => boolean, example: string) =>
  (text: string): unknown =>
    numberIf(test)(text) ?? keyed(text, ['x', 'y', 'z'], example, numberIf(test));

function shapeOption(text: string): unknown {
  const example = 'x=500,z=174 or x=676,y=676,z=210';
  const lengths = /^\d+([x,]\d+){1,2}$/.test(text) ? text.split(/[x,]/) : undefined;
  const named = lengths?.map((length, i) => `${(lengths.length === 2 ? 'xz' : 'xyz')[i]}=${length}`).join() ?? text;
  const shape = keyed(
    named,
    ['x', 'y', 'z'],
    example,
    numberIf((value) => Number.isInteger(value) && value > 0),
  );
  if (shape.x && shape.z) return shape;
  throw new InvalidArgumentError(`Give it like ${example}.`);
}

const traceBytesOption = (text: string): unknown =>
  keyed(
    text,
    ['inline', 'crossline', 'x', 'y'],
    'inline=9,crossline=21',
    numberIf((byte) => Number.isInteger(byte) && byte >= 1 && byte <= 237),
  );

/** The keys that describe a file in a job, as options. */
export function withLayout(command: Command): Command {
  const choice = (flags: string, help: string, choices: readonly string[]): Option =>
    new Option(flags, help).choices(choices);
  return command
    .addOption(choice('--format <name>', 'the format of the input (default: by its content)', INPUT_FORMATS))
    .addOption(choice('--preset <name>', 'a benchmark model whose layout is known', PRESET_NAMES))
    .option('--shape <samples>', 'such as x=500,z=174', shapeOption)
    .option(
      '--spacing <metres>',
      'such as 20 or x=50,z=20',
      perAxisOption((value) => value > 0, '20 or x=50,z=20'),
    )
    .option(
      '--origin <metres>',
      'the position of the first sample, such as z=500',
      perAxisOption(() => true, 'x=0,z=500'),
    )
    .addOption(choice('--order <axes>', 'fastest axis first', AXIS_ORDERS))
    .addOption(choice('--byte-order <name>', 'of raw samples', ['little', 'big']))
    .addOption(choice('--dtype <name>', 'of raw samples', SAMPLE_TYPES))
    .option('--units <name>', 'of the stored values, such as km/s')
    .addOption(choice('--quantity <name>', 'what the file holds (default: vp)', QUANTITY_NAMES))
    .option('--dataset <name>', 'an array, a column or a band')
    .option('--member <name>', 'the file to take from an archive')
    .option('--header-bytes <count>', 'bytes before the samples of a raw file', index)
    .option('--trace-bytes <bytes>', 'SEG-Y header positions, such as inline=9,crossline=21', traceBytesOption)
    .addOption(
      choice('--vertical <name>', 'what the vertical axis measures; height also means bottom first', VERTICALS),
    )
    .addOption(choice('--axis-units <name>', 'of the lengths in the file', AXIS_UNITS))
    .addOption(choice('--time-to-depth <kind>', 'take velocities in two-way time to depth', TIME_VELOCITIES))
    .option('--time-step <seconds>', 'of two-way time, where the file does not give it', seconds)
    .addOption(choice('--labels <axes>', 'whose positions fill the first row or column of a matrix', LABELS))
    .option('--no-check-layout', 'accept the file as described, although its values or names speak against that')
    .option('--missing <value>', 'a stored value that marks a cell without data', finite)
    .addOption(choice('--fill <method>', 'fill missing traces and cells', ['nearest']))
    .addOption(choice('--decimal <mark>', 'of a text file', ['.', ',']));
}

/** Commander reads an option that starts with "no" as a negation, so `noData` goes by another name. */
export function layoutOf({ missing, checkLayout, ...flags }: FileLayout & { missing?: number }): FileLayout {
  return { ...flags, noData: missing, checkLayout: checkLayout ? undefined : checkLayout };
}
