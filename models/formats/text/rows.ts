import { createRequire } from 'node:module';
import type Papa from 'papaparse';
import { InputError } from '../../../engine/errors.ts';
import { parseHeading, quoted } from '../../common/notes.ts';
import { dimensionNamed, isCounter } from '../../volume/coordinates.ts';
import {
  chooseDelimiter,
  chooseDialect,
  commentText,
  type DecimalMark,
  type Dialect,
  isBlank,
  isComment,
  looksNumeric,
  parseNumber,
  withoutComment,
} from './dialect.ts';

export interface Row {
  cells: string[];
  /** Counted from 1. */
  line: number;
}

/** Rows of cells, after any titles, comments and column names. */
export interface Rows {
  dialect: Dialect;
  columns?: string[];
  /** Lines before the data that are neither comments nor column names. */
  titles: string[];
  /** The titles, and the comments before the data. */
  remarks: string[];
  rows: Iterable<Row>;
}

interface Line {
  text: string;
  line: number;
}

const SAMPLED_LINES = 2000;
const SAMPLED_CHARACTERS = 2 ** 18;

const UNIT_CELL = /^([([]?(k?m|ft|feet|m?s|deg|(k?m|ft)\/s|g\/c(c|m3)|kg\/m3|-)[)\]]?)?$/i;

let papa: typeof Papa | undefined;

function splitCells(text: string, delimiter: string): string[] {
  if (delimiter === ' ') {
    // A unit in brackets belongs to the name before it.
    if (!/["([]/.test(text)) return text.trim().split(/\s+/);
    return (text.match(/"[^"]*"|\S+(\s+[([][^\s)\]]*[)\]])?/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, '$1'));
  }
  let cells = text.split(delimiter);
  if (text.includes('"')) {
    papa ??= createRequire(import.meta.url)('papaparse') as typeof Papa;
    cells = papa.parse<string[]>(text.replaceAll(`${delimiter} "`, `${delimiter}"`), { delimiter }).data[0];
  }
  cells = cells.map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

const wordsOf = (text: string): string[] =>
  text
    .slice(0, 4000)
    .split(/[\s,;|"]+/)
    .filter(Boolean);
const hasNumber = ({ text }: Line): boolean => wordsOf(text).some(looksNumeric);

const namesAxes = (cells: string[]): boolean =>
  cells.slice(0, 64).filter((cell) => dimensionNamed(parseHeading(cell).name)).length > 1;

/** Data starts after the names of the axes, or else at the first row that has numbers where the rows further down have them. */
function firstDataRow(rows: string[][]): number {
  const numeric = (cells: string[]): boolean[] => cells.slice(0, 64).map(looksNumeric);
  const heading = rows.slice(0, 50).findIndex((cells) => namesAxes(cells) && !cells.some(looksNumeric));
  const next = rows.findIndex((cells, i) => i > heading && numeric(cells).includes(true));
  if (heading >= 0 && !rows.slice(0, heading).some((cells) => cells.length > 1 && cells.every(looksNumeric)))
    return next;
  const later = rows.slice(rows.length >> 1, (rows.length >> 1) + 9).map(numeric);
  const usual = later.reduce((a, b) => (b.filter(Boolean).length > a.filter(Boolean).length ? b : a), []);
  const wanted = usual.filter(Boolean).length;
  // A row with one mistyped cell is still data, so that it is refused and not passed over as a title.
  return rows.findIndex((cells) => {
    const matches = numeric(cells).filter((is, i) => is && usual[i]).length;
    const isAllNumbers = matches > 0 && matches === cells.length;
    return (
      isAllNumbers || (matches > 0 && (matches === wanted || (cells.length >= usual.length && 2 * matches >= wanted)))
    );
  });
}

/** Many programs write the number of rows on a line before them. */
function isCount(rows: string[][], first: number, isWhole: boolean): boolean {
  const [[count, ...others], rest] = [rows[first], rows.slice(first + 1)];
  if (others.length > 0 || !/^\d+$/.test(count) || !(rest[0]?.length > 1) || namesAxes(rows[first - 1] ?? []))
    return false;
  return isWhole ? Number(count) === rest.length : Number(count) >= rest.length;
}

/** R and pandas may give no name to a first column that counts the rows. */
function lacksCounterName(names: string[], rows: string[][]): boolean {
  return (
    namesAxes(names) &&
    rows[0].length === names.length + 1 &&
    isCounter(rows.slice(0, 50).map(([cell]) => Number(cell)))
  );
}

export function readRows(name: string, texts: Iterable<string>, decimal?: DecimalMark): Rows {
  const comments: Line[] = [];
  function* contentLines(): Generator<Line> {
    let line = 0;
    for (const text of texts) {
      line++;
      if (isBlank(text)) continue;
      if (!isComment(text)) yield { text: withoutComment(text), line };
      else if (comments.length < SAMPLED_LINES) comments.push({ text: commentText(text), line });
    }
  }
  const lines = contentLines();
  const head: Line[] = [];
  let isWhole = false;
  for (let size = 0; head.length < SAMPLED_LINES && (size < SAMPLED_CHARACTERS || head.length < 4); ) {
    const next = lines.next();
    isWhole = Boolean(next.done);
    if (next.done) break;
    head.push(next.value);
    size += next.value.text.length;
  }

  const numeric = head.filter(hasNumber);
  const body = numeric.slice(Math.min(numeric.length >> 1, 20)).map(({ text }) => text);
  const delimiter = chooseDelimiter(body, decimal);
  const split = head.map(({ text }) => splitCells(text, delimiter));
  const start = firstDataRow(split);
  if (start < 0) throw new InputError(`${name} has no rows of numbers. Check that it is the right file.`);
  const first = start + Number(isCount(split, start, isWhole));
  const dialect = chooseDialect(name, delimiter, split.slice(first).flat(), decimal);

  // NumPy and gnuplot write the column names as the last comment before the data.
  const width = split[first].length;
  const names = (above: Line | undefined): string[] | undefined =>
    [delimiter, ',', ' ']
      .map((mark) => splitCells(above?.text ?? '', mark))
      .find((cells) => cells.length >= width && cells.some(Boolean) && !cells.some(looksNumeric));
  const above = head.slice(0, start);
  const hasUnitsRow = start > 1 && split[start - 1].every((cell) => UNIT_CELL.test(cell));
  const units = hasUnitsRow ? splitCells(above.pop()?.text ?? '', delimiter) : [];
  const own = above.length ? splitCells(above[above.length - 1].text, delimiter) : [];
  const commented = names(comments.findLast(({ line }) => line < head[first].line));
  // Names that are too few for the rows are still names, so that decimal commas in CSV are caught.
  const isCounted =
    (delimiter !== ',' || head[first].text.startsWith('"')) && lacksCounterName(own, split.slice(first));
  const named = isCounted ? ['', ...own] : namesAxes(own) && delimiter !== ' ' ? own : names(above.at(-1));
  const columns = (named ?? (commented?.length === width ? commented : undefined))?.map((column, i) =>
    /\w/.test(units[i] ?? '') ? `${column} (${units[i].replace(/[()[\]]/g, '')})` : column,
  );

  function* rows(): Generator<Row> {
    for (let i = first; i < head.length; i++) yield { cells: split[i], line: head[i].line };
    for (const { text, line } of lines) yield { cells: splitCells(text, delimiter), line };
  }
  const titles = above.slice(0, named ? -1 : undefined).map(({ text }) => text);
  // A title may have as many words as there are columns, so what was taken for names is a remark too, unless it names axes.
  const remarks = [...comments.filter(({ line }) => line < head[first].line), ...above]
    .map(({ text }) => text)
    .filter((text) => !(columns && namesAxes(columns) && text.includes(columns.join(delimiter))));
  return { dialect, columns, titles, remarks, rows: rows() };
}

export function numberIn(name: string, { cells, line }: Row, index: number, dialect: Dialect): number {
  const value = parseNumber(cells[index] ?? '', dialect);
  if (value !== undefined) return value;
  const found = cells[index] ? `holds ${quoted(cells[index])}, which is not a number` : 'is empty';
  throw new InputError(
    `Column ${index + 1} of line ${line} of ${name} ${found}. Correct it, or start the line with #.`,
  );
}
