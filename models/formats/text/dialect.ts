import { InputError } from '../../../engine/errors.ts';
import { quoted } from '../../common/notes.ts';

export type DecimalMark = '.' | ',';

/** How a text file separates its cells and writes its numbers. A delimiter of ' ' is any run of white space. */
export interface Dialect {
  delimiter: string;
  decimal: DecimalMark;
  /** The other mark groups thousands. */
  grouped: boolean;
}

/** A spreadsheet's errors start with # too, but are cells. */
const COMMENT = /^\s*"?(#(?!(DIV\/0|VALUE|REF|NUM|NULL)!|N\/A|NAME\?)|%|\/\/|!|\*+(\s|$)|```|--\s|;\s*[a-z][^;]*$)/i;
const BLANK = /^[\p{Cc}\s,;|"]*$/u;
const RULE = /^[\s|+:]*[-=_]{3}[-=_\s|+:]*$/;

export const isComment = (line: string): boolean => COMMENT.test(line);
export const commentText = (line: string): string => line.replace(/^\s*[#%/!*;-]+/, '').trim();
export const isBlank = (line: string): boolean => BLANK.test(line) || RULE.test(line) || /^"?sep=.\W*$/i.test(line);

/** Without a comment at its end. A mark that is followed by more cells, as in a name such as "shot #3", starts none. */
export function withoutComment(line: string): string {
  const at = line.search(/\s(#|\/\/|%\s|!\s)/);
  return at > 0 && /[\d.,;]\s*$/.test(line.slice(Math.max(0, at - 40), at)) ? line.slice(0, at) : line;
}

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = { '.': /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ',': /^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const SPACED = /^[-+]?\d{1,3}([\s']\d{3})+([.,]\d*)?$/;

/** The number in a cell, or undefined if it holds none. */
export function parseNumber(cell: string, { decimal, grouped }: Omit<Dialect, 'delimiter'>): number | undefined {
  if (decimal === '.' && PLAIN.test(cell)) return Number(cell);
  let text = cell
    .normalize('NFKC')
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/[\u2010-\u2013\u2212]/g, '-');
  if (/^[-+]?nan$/i.test(text)) return Number.NaN;
  if (/^[-+]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const other = decimal === '.' ? ',' : '.';
  if (SPACED.test(text)) text = text.replace(/[\s']/g, '');
  else if (grouped && GROUPED[decimal].test(text)) text = text.replaceAll(other, '');
  if (text.includes(other)) return undefined;
  // Fortran writes the exponent of a double with a D.
  text = text.replace(',', '.').replace(/d(?=[-+]?\d+$)/i, 'e');
  return PLAIN.test(text) ? Number(text) : undefined;
}

export const looksNumeric = (cell: string): boolean =>
  (['.', ','] as const).some((decimal) => parseNumber(cell, { decimal, grouped: true }) !== undefined);

const unquoted = (line: string): string => line.replace(/"[^"]*"/g, '0');

/** Such as "1,5 2,5": spaces part the numbers, and no comma can. */
function hasDecimalCommas(line: string): boolean {
  const words = line.trim().split(/\s+/);
  return words.length > 1 && words.every((word) => !word.includes(',') || /^[-+]?\d+,\d+(e[-+]?\d+)?$/i.test(word));
}

/** From lines of data, with no title among them. */
export function chooseDelimiter(lines: readonly string[], decimal?: DecimalMark): string {
  const bare = lines.map(unquoted);
  const most = (test: (line: string) => boolean): boolean => 2 * bare.filter(test).length > bare.length;
  const marked = [';', '|'].find((mark) => most((line) => line.trim().slice(0, -1).includes(mark)));
  if (marked) return marked;
  const commas = bare.filter((line) => line.includes(','));
  if (decimal !== ',' && 2 * commas.length > bare.length && !commas.every(hasDecimalCommas)) {
    if (!most((line) => /[^,\s]\t[^,\s]/.test(line))) return ',';
  }
  // Tabs keep a name with spaces whole and an empty cell in its place; mixed with spaces they only align.
  return most((line) => line.includes('\t')) && !bare.some((line) => /\d +[-+.\d]|\t\t/.test(line.trim())) ? '\t' : ' ';
}

export function chooseDialect(name: string, delimiter: string, cells: readonly string[], given?: DecimalMark): Dialect {
  if (given) return { delimiter, decimal: given, grouped: true };
  const numbers = cells.map((cell) => cell.trim().replaceAll('"', '')).filter(looksNumeric);
  const [commas, points] = [',', '.'].map((mark) => numbers.filter((cell) => cell.includes(mark)));
  if (commas.length === 0) return { delimiter, decimal: '.', grouped: points.some((cell) => /\..*\./.test(cell)) };
  const fits = (decimal: DecimalMark): boolean =>
    numbers.every((cell) => parseNumber(cell, { decimal, grouped: true }) !== undefined);
  const [asPoint, asComma] = [fits('.'), fits(',')];
  // Spreadsheets part cells with semicolons just where the comma is the decimal mark.
  if (asComma && (!asPoint || (delimiter === ';' && points.length === 0)))
    return { delimiter, decimal: ',', grouped: points.length > 0 };
  if (asPoint && !asComma) return { delimiter, decimal: '.', grouped: true };
  throw new InputError(
    asPoint
      ? `The comma in ${quoted(commas[0])} in ${name} could mark decimals or thousands. Set "decimal" to "," or ".".`
      : `${name} mixes decimal commas, as in ${quoted(commas[0])}, with decimal points, as in ${quoted(points[0] ?? '')}. Use one of them throughout.`,
  );
}
