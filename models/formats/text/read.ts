import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { fullShape } from '../../common/layout.ts';
import { parseHeading, quoted } from '../../common/notes.ts';
import { nameFor } from '../../common/quantities.ts';
import type { InputFile } from '../../io/input-file.ts';
import { bytesOf, type Encoding } from '../../io/samples.ts';
import { arrange, X_FASTEST } from '../../volume/arrange.ts';
import { alongAxes, boxReader } from '../../volume/blocks.ts';
import { axisNamed } from '../../volume/coordinates.ts';
import { arrayReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { flatSamples } from '../raw/flat-samples.ts';
import type { ReaderFor } from '../raw/guess-layout.ts';
import { checkedArrangement } from '../raw/read.ts';
import { textLines } from './decode.ts';
import { looksNumeric } from './dialect.ts';
import { tableVolume } from './position-table.ts';
import { numberIn, type Row, readRows } from './rows.ts';

export const PARSED: Encoding = { type: 'float64', byteOrder: 'little' };
const BATCH = 2 ** 16;

interface Parsed {
  /** Every number, in the order of the text. */
  numbers: InputFile;
  columns?: string[];
  width: number;
  /** The first row whose length differs from that of the first. */
  odd?: Row;
}

function isRemark(heading = ''): boolean {
  const { name } = parseHeading(heading);
  return !axisNamed(name) && (['vp', 'density', 'q'] as const).every((quantity) => !nameFor(quantity, [name]));
}

/** The numbers go to a temporary file, so that a text of any size is read once and never held. */
export async function parseNumbers({ file, layout, files, notes }: ReadContext): Promise<Parsed> {
  const { dialect, columns, titles, rows } = readRows(file.name, textLines(file), layout.decimal);
  if (titles.length) notes.assumptions.push(`${quoted(titles[0])} in ${file.name} is taken as a title.`);
  if (dialect.decimal === ',' && !layout.decimal)
    notes.assumptions.push(`The commas in ${file.name} are taken as decimal marks.`);
  const found: Omit<Parsed, 'numbers'> = { columns, width: 0 };
  function* batches(): Generator<Uint8Array> {
    const batch = new Float64Array(BATCH);
    let used = 0;
    let isText: boolean[] = [];
    for (const row of rows) {
      // A table may have columns of text, such as the name of a rock.
      if (!found.width && columns)
        isText = row.cells.map((cell, i) => /^[a-z]/i.test(cell) && !looksNumeric(cell) && isRemark(columns[i]));
      found.width ||= row.cells.length;
      if (row.cells.length !== found.width) found.odd ??= row;
      for (let i = 0; i < row.cells.length; i++) {
        batch[used++] = isText[i] ? Number.NaN : numberIn(file.name, row, i, dialect);
        if (used < BATCH) continue;
        yield bytesOf(batch);
        used = 0;
      }
    }
    yield bytesOf(batch.subarray(0, used));
  }
  const numbers = await files.spool(file.name, batches());
  return { ...found, numbers };
}

export async function readText(context: ReadContext): Promise<StoredVolume> {
  const { file, layout, notes } = context;
  const { numbers, columns, width, odd } = await parseNumbers(context);
  const samples = flatSamples(numbers, PARSED, 0);
  const given = layout.shape && fullShape(layout.shape);
  const isList = given !== undefined && nodeCount(given) === samples.count;
  if (odd && !isList) {
    throw new InputError(
      `Line ${odd.line} of ${file.name} has ${odd.cells.length} numbers, but the first row has ${width}. Make the rows equally long, or give "shape" and "order" if it is one long list.`,
    );
  }
  const table = layout.format === 'text' || isList ? undefined : tableVolume(context, samples, width, columns);
  if (table) return table;

  const readerFor: ReaderFor = ({ shape, axes }) =>
    boxReader(axes, arrayReader(numbers, PARSED, 0, alongAxes(shape, axes)));
  const lengths = [width, samples.count / width];
  const isMatrix = !odd && given?.y === 1 && [given.x, given.z].includes(width);
  const arrangement =
    isList && !isMatrix
      ? await checkedArrangement(file.name, samples, layout, given, readerFor, notes)
      : arrange(file.name, lengths, X_FASTEST, layout);
  if (!layout.order && !given) notes.assumptions.push(`${file.name} is taken to have one row for each depth.`);
  return {
    format: 'text',
    shape: arrangement.shape,
    axes: arrangement.axes,
    spacing: {},
    origin: {},
    orderAssumed: true,
    read: readerFor(arrangement),
    details: { columns: width },
  };
}
