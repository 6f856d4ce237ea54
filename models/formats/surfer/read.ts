import { perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { emptyNotes } from '../../common/notes.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { arrange, storedIndices, X_FASTEST } from '../../volume/arrange.ts';
import { alongAxes, boxReader } from '../../volume/blocks.ts';
import type { NamedAxis } from '../../volume/named-axis.ts';
import { arrayReader, readSamples } from '../../volume/runs.ts';
import { changed, type ReadContext, type StoredVolume } from '../../volume/stored-volume.ts';
import { PARSED, parseNumbers } from '../text/numbers.ts';

interface Grid {
  data: InputFile;
  offset: number;
  encoding: Encoding;
  /** Along the grid's own x and y. */
  counts: number[];
  firsts: number[];
  steps: number[];
}

/** Surfer blanks a node with 1.70141e38. */
const BLANK = 1.7e38;
const LONGEST_HEADER = 100;

const damaged = ({ name }: InputFile): InputError =>
  new InputError(`${name} is not a complete Surfer grid. Copy it again.`);

function fromRanges([nx, ny, xLow, xHigh, yLow, yHigh]: number[]): Pick<Grid, 'counts' | 'firsts' | 'steps'> {
  return { counts: [nx, ny], firsts: [xLow, yLow], steps: [(xHigh - xLow) / (nx - 1), (yHigh - yLow) / (ny - 1)] };
}

async function gridOf(context: ReadContext): Promise<Grid> {
  const { file } = context;
  const head = Buffer.concat([file.read(0, LONGEST_HEADER)], LONGEST_HEADER);
  const doubles = (at: number): number[] => [0, 8, 16, 24].map((more) => head.readDoubleLE(at + more));
  const tag = (at: number): string => head.toString('latin1', at, at + 4);
  if (tag(0) === 'DSBB') {
    const ranges = fromRanges([head.readUInt16LE(4), head.readUInt16LE(6), ...doubles(8)]);
    return { data: file, offset: 56, encoding: { type: 'float32', byteOrder: 'little' }, ...ranges };
  }
  if (tag(0) === 'DSRB') {
    if (tag(12) !== 'GRID' || tag(92) !== 'DATA') throw damaged(file);
    const [counts, place] = [[head.readInt32LE(24), head.readInt32LE(20)], doubles(28)];
    return { data: file, offset: 100, encoding: PARSED, counts, firsts: place.slice(0, 2), steps: place.slice(2) };
  }
  const { numbers } = await parseNumbers({ ...context, notes: emptyNotes() });
  if (
    numbers.size !==
    64 + 8 * [...readSamples(numbers, PARSED, 0, Math.min(2, numbers.size / 8))].reduce((a, b) => a * b, 1)
  )
    throw damaged(file);
  return { data: numbers, offset: 64, encoding: PARSED, ...fromRanges([...readSamples(numbers, PARSED, 0, 6)]) };
}

/** Golden Software's text grid, and the binary ones of Surfer 6 and 7, as a section. Its y points up. */
export async function readSurfer(context: ReadContext): Promise<StoredVolume> {
  const { file, layout } = context;
  const { data, offset, encoding, counts, firsts, steps } = await gridOf(context);
  const arrangement = arrange(file.name, counts, X_FASTEST, layout);
  const { shape, axes } = arrangement;
  const isWhole = offset + counts[0] * counts[1] * SAMPLE_BYTES[encoding.type] <= data.size;
  if (!isWhole || ![...firsts, ...steps].every(Number.isFinite)) throw damaged(file);
  const stored = storedIndices(counts, arrangement);
  const namedAxes = perAxis((axis): NamedAxis | undefined => {
    const i = stored[axis];
    return i === undefined ? undefined : { name: axis, first: firsts[i], step: steps[i], up: i === 1 || undefined };
  });
  const read = changed(boxReader(axes, arrayReader(data, encoding, offset, alongAxes(shape, axes))), (values) => {
    for (let i = 0; i < values.length; i++) if (values[i] > BLANK) values[i] = Number.NaN;
  });
  return {
    format: 'surfer',
    shape,
    axes,
    spacing: {},
    origin: {},
    namedAxes,
    verticalStated: false,
    read,
    details: {},
  };
}
