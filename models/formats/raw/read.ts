import { nodeCount } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { axesOf, describeShape, type FileLayout, fullShape, plainShape } from '../../common/layout.ts';
import { SLAB_CELLS } from '../../common/limits.ts';
import { type Notes, whole } from '../../common/notes.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { type Arrangement, checkOrderFits, describeArrangement, orderOf } from '../../volume/arrange.ts';
import { alongAxes, boxReader } from '../../volume/blocks.ts';
import { arrayReader, readSamples } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { type FlatSamples, flatSamples } from './flat-samples.ts';
import { fortranRecords, recordContents } from './fortran-records.ts';
import { betterEncoding, describeEncoding, strangeness } from './guess-encoding.ts';
import {
  arrangementsOf,
  guessArrangement,
  guessOrder,
  hasBetterRows,
  type ReaderFor,
  smootherArrangement,
  upright,
} from './guess-layout.ts';
import { confirmsLengths, hasSeams, isSmooth } from './row-length.ts';

const layoutOf = (arrangement: Arrangement): FileLayout => ({
  shape: plainShape(arrangement.shape),
  order: orderOf(arrangement),
});

const THIN_AXIS_SAMPLES = 8;
const OVERRULE = 'If the layout given is right after all, add "checkLayout": false.';

/** A copy of the samples without Fortran record markers, where the file has them. */
async function withoutMarkers({
  file,
  layout,
  files,
  notes,
}: ReadContext): Promise<Pick<ReadContext, 'file' | 'layout'>> {
  const plainBytes = layout.shape && nodeCount(fullShape(layout.shape)) * SAMPLE_BYTES[layout.dtype ?? 'float32'];
  const found = layout.headerBytes === undefined && plainBytes !== file.size ? fortranRecords(file) : undefined;
  if (!found) return { file, layout };
  notes.assumptions.push(`${file.name} is a ${found.byteOrder}-endian Fortran file; its record markers are skipped.`);
  return {
    file: await files.spool(file.name, recordContents(file, found)),
    layout: { byteOrder: found.byteOrder, ...layout },
  };
}

/** The encoding to show the file in. Where it is not the one that a job would use, that is a problem for the job. */
function chooseEncoding(file: InputFile, layout: FileLayout, notes: Notes): Encoding {
  const offset = layout.headerBytes ?? 0;
  const stated: Encoding = { type: layout.dtype ?? 'float32', byteOrder: layout.byteOrder ?? 'little' };
  if (layout.checkLayout === false) return stated;
  const width = layout.shape && (file.size - offset) / nodeCount(fullShape(layout.shape));
  const fitsShape = ({ type }: Encoding): boolean => ![2, 4, 8].includes(width ?? 0) || SAMPLE_BYTES[type] === width;
  const better = betterEncoding(file, offset, stated, fitsShape);
  if (!better) {
    if (strangeness(file, offset, stated) > 0.8)
      notes.warnings.push(`The values of ${file.name} look like noise, so it may not be raw ${stated.type}.`);
    return stated;
  }
  notes.problems.push(
    `The values of ${file.name} make no sense as ${stated.byteOrder}-endian ${stated.type}, but do with ${describeEncoding(better)}. Add that to its description.`,
  );
  return { type: layout.dtype ?? better.type, byteOrder: layout.byteOrder ?? better.byteOrder };
}

function wrongSize(
  file: InputFile,
  layout: FileLayout,
  encoding: Encoding,
  wanted: number,
  guessed: Arrangement | undefined,
): string {
  const bytes = file.size - (layout.headerBytes ?? 0);
  const needed = wanted * SAMPLE_BYTES[encoding.type];
  const otherType = { 2: 'int16', 4: 'float32', 8: 'float64' }[bytes / wanted];
  const remedies = [
    otherType && `"dtype": "${otherType}" would fit the size`,
    guessed && `the values suggest ${describeArrangement(guessed)}`,
    !guessed &&
      bytes > needed &&
      bytes - needed <= 2 ** 16 &&
      `"headerBytes": ${file.size - needed} would fit, if it starts with a header`,
  ].filter(Boolean);
  return (
    `${file.name} has ${whole(bytes)} bytes (${whole(Math.floor(bytes / SAMPLE_BYTES[encoding.type]))} ${encoding.type} values), but "shape" ` +
    `${describeShape(layout.shape ?? { x: 0, z: 0 })} needs ${whole(needed)}. Correct the shape${remedies.length ? `: ${remedies.join('; ')}` : ', or check that the file is complete'}.`
  );
}

/** Settles the order of a list of samples whose shape the user gives, and checks it against the values. */
export async function checkedArrangement(
  name: string,
  samples: FlatSamples,
  layout: FileLayout,
  shape: Arrangement['shape'],
  readerFor: ReaderFor,
  notes: Notes,
): Promise<Arrangement & { better?: Arrangement }> {
  checkOrderFits(name, layout.order, shape);
  const given = layout.order
    ? { shape, axes: axesOf(layout.order), certain: true }
    : await guessOrder(samples, shape, readerFor);
  if (!layout.order) {
    const text = `${name} is read with "order": "${orderOf(given)}" (fastest axis first)`;
    if (given.certain) notes.assumptions.push(`${text}, in which its values vary most smoothly.`);
    else notes.warnings.push(`${text}, but its values do not rule out another. Give "order" to be sure.`);
  }
  if (layout.checkLayout === false) return given;
  const isBorneOut = confirmsLengths(samples, alongAxes(shape, given.axes));
  const guessed = isBorneOut && shape.y > 1 ? undefined : await guessArrangement(samples, readerFor);
  const smoother = smootherArrangement(samples, given, [...arrangementsOf(shape), ...(guessed ? [guessed] : [])]);
  const rival = smoother ?? (guessed && !isBorneOut && hasBetterRows(samples, given, guessed) ? guessed : undefined);
  const better = rival && (await upright(rival, readerFor));
  if (better) {
    // Thin, periodic and rough models can be smoother by chance in another layout, which is then only pointed out.
    const [row, otherRow] = [given, better].map((each) => each.shape[each.axes[0]]);
    const mayBePeriodic = row > otherRow && row % otherRow === 0 && hasSeams(samples, row);
    const isThin = Object.values(shape).some((length) => length > 1 && length < THIN_AXIS_SAMPLES);
    const isSure = !isBorneOut && !mayBePeriodic && !isThin && isSmooth(samples);
    const [verdict, list] = isSure ? ['looks', notes.problems] : ['may be', notes.warnings];
    list.push(
      `${name} ${verdict} scrambled with ${describeArrangement(given)}. Its values vary more smoothly with ${describeArrangement(better)}; use that. ${OVERRULE}`,
    );
  }
  return { ...given, better };
}

export async function readRaw(context: ReadContext): Promise<StoredVolume> {
  const { notes } = context;
  const { file, layout } = await withoutMarkers(context);
  const offset = layout.headerBytes ?? 0;
  if (file.size - offset < SAMPLE_BYTES[layout.dtype ?? 'float32']) {
    throw new InputError(
      `${file.name} has only ${file.size} bytes, so it holds no samples. Check the file and "headerBytes".`,
    );
  }
  const encoding = chooseEncoding(file, layout, notes);
  const width = SAMPLE_BYTES[encoding.type];
  const samples = flatSamples(file, encoding, offset);
  const readerFor: ReaderFor = ({ shape, axes }) =>
    boxReader(axes, arrayReader(file, encoding, offset, alongAxes(shape, axes)));
  const guess = (): Promise<Arrangement | undefined> => guessArrangement(samples, readerFor);
  const volume = (arrangement: Arrangement & { better?: Arrangement }, known: boolean): StoredVolume => ({
    format: 'raw',
    shape: arrangement.shape,
    axes: arrangement.axes,
    spacing: {},
    origin: {},
    orderAssumed: true,
    read: readerFor(arrangement),
    *samples(): Generator<FloatArray> {
      for (let first = 0; first < samples.count; first += SLAB_CELLS) {
        yield readSamples(file, encoding, offset + first * width, Math.min(SLAB_CELLS, samples.count - first));
      }
    },
    found: {
      dtype: encoding.type,
      byteOrder: encoding.byteOrder,
      ...(known && layoutOf(arrangement)),
    },
    suggestions: arrangement.better && [layoutOf(arrangement.better)],
    details: { samples: samples.count },
  });

  if (layout.shape) {
    const shape = fullShape(layout.shape);
    if (nodeCount(shape) * width === file.size - offset)
      return volume(await checkedArrangement(file.name, samples, layout, shape, readerFor, notes), true);
    const better = await guess();
    notes.problems.push(wrongSize(file, layout, encoding, nodeCount(shape), better));
    // As many whole planes as there are, so that a preview shows what this shape does to the samples.
    const axes = axesOf(layout.order?.length === 3 || shape.y === 1 ? (layout.order ?? 'zx') : 'zxy');
    const slow = axes.findLast((axis) => shape[axis] > 1) ?? 'x';
    const planes = Math.min(shape[slow], Math.floor(samples.count / (nodeCount(shape) / shape[slow])));
    if (planes === 0) throw new InputError(notes.problems.join(' '));
    return volume({ shape: { ...shape, [slow]: planes }, axes, better }, false);
  }

  if ((file.size - offset) % width !== 0) {
    throw new InputError(
      `${file.name} is in no format that Helmwave knows, and its ${whole(file.size - offset)} bytes are no whole number of ${encoding.type} values. If it is raw data, give "dtype" or "headerBytes"; otherwise check that it is complete.`,
    );
  }
  const guessed = await guess();
  const advice = guessed
    ? `Its values suggest ${describeArrangement(guessed)}, which is only a guess`
    : `Its ${whole(samples.count)} values suggest no shape, so they are shown as one column`;
  notes.problems.push(`${file.name} has no header, so it needs "shape", "order" and "spacing". ${advice}.`);
  return volume(guessed ?? { shape: { x: 1, y: 1, z: samples.count }, axes: axesOf('zx') }, guessed !== undefined);
}
