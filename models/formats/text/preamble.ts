import type { ReadContext } from '../../volume/stored-volume.ts';
import { looksNumeric } from './dialect.ts';
import type { Row, Rows } from './rows.ts';

const ROWS_SEEN = 8;

/** By the numbers in each of its first rows. Its z points up. */
const SPECFEM: readonly { widths: string; columns: string }[] = [
  { widths: '4 2 2 6 5', columns: 'x elevation vp vs rho' },
  { widths: '4 2 2 6 7', columns: 'x elevation vp vs rho qp qs' },
  { widths: '6 3 3 6 6', columns: 'x y elevation vp vs rho' },
  { widths: '6 3 3 6 8', columns: 'x y elevation vp vs rho qp qs' },
  { widths: '6 3 3 6 4 8', columns: 'x y elevation vp vs rho qp qs' },
];

/** A first row of two or three counts, before longer rows that bear one of them out. */
function givesSizes([first, ...rest]: Row[]): boolean {
  const [sizes, width] = [first.cells.map(Number), rest[0]?.cells.length];
  const areCounts = sizes.length >= 2 && sizes.length <= 3 && first.cells.every((cell) => /^[1-9]\d*$/.test(cell));
  return (
    areCounts && width > sizes.length && rest.every(({ cells }) => cells.length === width) && sizes.includes(width)
  );
}

/** Takes off the rows of numbers that come before a model's samples, and squares off a matrix whose corner is no number. */
export function withoutPreamble({ file, layout, notes }: ReadContext, text: Rows): Rows & { corner?: string } {
  const rest = text.rows[Symbol.iterator]();
  const head: Row[] = [];
  for (let next = rest.next(); !next.done; next = rest.next()) if (head.push(next.value) === ROWS_SEEN) break;
  function* from(rows: Row[]): Generator<Row> {
    yield* rows;
    for (let next = rest.next(); !next.done; next = rest.next()) yield next.value;
  }
  const widths = head.map(({ cells }) => cells.length);
  const specfem = SPECFEM.find((each) => `${widths.join(' ')} `.startsWith(`${each.widths} `));
  if (specfem) {
    notes.assumptions.push(`${file.name} is taken as a SPECFEM tomography file, with the columns ${specfem.columns}.`);
    const rows = from(head.slice(specfem.widths.split(' ').length - 1));
    return { ...text, columns: specfem.columns.split(' '), rows };
  }
  if (givesSizes(head)) {
    notes.assumptions.push(`The first row of ${file.name}, ${head[0].cells.join(' ')}, is taken as its size.`);
    return { ...text, rows: from(head.slice(1)) };
  }
  const [{ cells, line }, ...others] = head;
  const isMatrix =
    !layout.shape && others.length > 2 && widths.slice(1).every((width) => width === widths[1] && width > 3);
  const isShort = widths[0] === widths[1] - 1 && cells.every(looksNumeric) && new Set(cells).size === cells.length;
  const isHeading =
    isMatrix &&
    widths[0] === widths[1] &&
    !looksNumeric(cells[0]) &&
    !/^[\d#]/.test(cells[0]) &&
    !text.columns &&
    looksNumeric(others[0]?.cells[0]);
  if (!isMatrix || !(isShort || isHeading)) return { ...text, rows: from(head) };
  const squared = { line, cells: ['nan', ...cells.slice(isShort ? 0 : 1)] };
  return { ...text, corner: isShort ? '' : cells[0], rows: from([squared, ...others]) };
}
