import { parseHeading, quoted } from '../../common/notes.ts';
import { nameFor, QUANTITY_NAMES } from '../../common/quantities.ts';
import type { InputFile } from '../../io/input-file.ts';
import { bytesOf, type Encoding } from '../../io/samples.ts';
import { dimensionNamed } from '../../volume/coordinates.ts';
import type { ReadContext } from '../../volume/stored-volume.ts';
import { textLines } from './decode.ts';
import { looksNumeric } from './dialect.ts';
import { numberIn, type Row, type Rows, readRows } from './rows.ts';

export const PARSED: Encoding = { type: 'float64', byteOrder: 'little' };
const BATCH = 2 ** 16;

interface Parsed {
  /** Every number, in the order of the text. */
  numbers: InputFile;
  columns?: string[];
  /** The heading in the corner of a matrix that has labels along both its edges. */
  corner?: string;
  remarks: string[];
  width: number;
  /** The first row whose length differs from that of the first. */
  odd?: Row;
}

function isRemark(heading = ''): boolean {
  const { name } = parseHeading(heading);
  return !dimensionNamed(name) && QUANTITY_NAMES.every((quantity) => !nameFor(quantity, [name]));
}

/** The numbers go to a temporary file, so that a text of any size is read once and never held. */
export async function parseNumbers(
  { file, layout, files, notes }: ReadContext,
  prepare = (rows: Rows): Rows & { corner?: string } => rows,
): Promise<Parsed> {
  const { dialect, columns, titles, remarks, rows, corner } = prepare(
    readRows(file.name, textLines(file), layout.decimal),
  );
  if (titles.length) notes.assumptions.push(`${quoted(titles[0])} in ${file.name} is taken as a title.`);
  if (dialect.decimal === ',' && !layout.decimal)
    notes.assumptions.push(`The commas in ${file.name} are taken as decimal marks.`);
  const found: Omit<Parsed, 'numbers'> = { columns, corner, remarks, width: 0 };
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
