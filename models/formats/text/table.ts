import { InputError } from '../../../engine/errors.ts';
import { LINE_END } from './decode.ts';
import type { DecimalMark } from './dialect.ts';
import { numberIn, type Row, readRows } from './rows.ts';

export interface Table {
  columns?: string[];
  titles: string[];
  remarks: string[];
  rows: Row[];
  /** The finite number in a cell. Anything else is refused, with its line. */
  number(row: Row, column: number): number;
}

/** A table as a person or a spreadsheet writes it, with any delimiter and either decimal mark. */
export function parseTable(name: string, text: string, { decimal }: { decimal?: DecimalMark } = {}): Table {
  const { dialect, columns, titles, remarks, rows: found } = readRows(name, text.split(LINE_END), decimal);
  // Files that were joined repeat their column names.
  const rows = [...found].filter(({ cells }) => cells.join() !== columns?.join());
  const hasNames = columns !== undefined && dialect.delimiter !== ' ';
  const width = hasNames ? columns.length : rows[0].cells.length;
  const odd = rows.find(({ cells }) => (hasNames ? cells.length > width : cells.length !== width));
  if (odd) {
    const cause = dialect.delimiter === ',' ? ' Decimal commas need semicolons between the cells.' : '';
    const expected = hasNames ? `there are ${width} column names` : `line ${rows[0].line} has ${width}`;
    throw new InputError(
      `Line ${odd.line} of ${name} has ${odd.cells.length} cells, but ${expected}. Give every row the same columns.${cause}`,
    );
  }
  return {
    columns,
    titles,
    remarks,
    rows,
    number(row: Row, column: number): number {
      const value = numberIn(name, row, column, dialect);
      if (Number.isFinite(value)) return value;
      throw new InputError(`Column ${column + 1} of line ${row.line} of ${name} is ${value}. Give a finite number.`);
    },
  };
}
