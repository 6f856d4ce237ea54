// The rows of picks, which are alike in .sgt files and in tables.
import { InputError } from '../../engine/errors.ts';
import { countOf } from '../../engine/format.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import { listed } from '../common/notes.ts';
import type { Row } from '../formats/text/rows.ts';
import type { Table } from '../formats/text/table.ts';
import type { Role } from '../stations/station.ts';
import { Columns, type ListedPick, type Reading, SECONDS_IN } from './listing.ts';

const NAMES = {
  sources: /^(s|sp|src|shot|source)(point|station)?(id|no|nr|num|number|index|name)?$/,
  receivers: /^(g|r|rp|rec|rcv|recv|receiver|geophone|station)(point|station)?(id|no|nr|num|number|index|name)?$/,
  time: /^(t|tt|time|pick|picktime|traveltime|arrival|arrivaltime|firstbreak|firstarrival|fb|tobs|observed)$/,
  error: /^(t|time|pick)?(err|error|sigma|std|uncertainty)$/,
  earliest: /^(t|time)?(min|earliest|early|lower|low)(time)?$/,
  latest: /^(t|time)?(max|latest|late|upper|high)(time)?$/,
  valid: /^valid$/,
};

type Places = Partial<Record<keyof typeof NAMES, number>>;

const UNNAMED: Record<number, (keyof typeof NAMES)[]> = {
  3: ['sources', 'receivers', 'time'],
  4: ['sources', 'receivers', 'time', 'error'],
  5: ['sources', 'receivers', 'time', 'earliest', 'latest'],
};

export function placesIn(table: Table, { file, notes }: Reading): Places & { time: number } {
  const columns = new Columns(file, table);
  const named: Places = Object.fromEntries(Object.entries(NAMES).map(([key, pattern]) => [key, columns.find(pattern)]));
  if (named.time !== undefined) return { ...named, time: named.time };
  const order = UNNAMED[table.rows[0].cells.length];
  if (!order || Object.values(named).some((place) => place !== undefined)) {
    throw new InputError(
      `${file} has no column of times${columns.names.length ? ` among ${listed(columns.names)}` : ''}. Give it a first line of names, such as "shot receiver time error".`,
    );
  }
  notes.assumptions.push(`The columns of ${file} are taken as ${order.join(', ')}.`);
  return { ...Object.fromEntries(order.map((key, column) => [key, column])), time: 2 };
}

/** Rows that are marked invalid, or whose time is empty or NaN, hold no pick. */
export function picksIn(
  table: Table,
  places: Places & { time: number },
  stationOf: (row: Row, role: Role) => Point,
  { file, options, notes }: Reading,
): ListedPick[] {
  const columns = new Columns(file, table);
  const { time, error, earliest, latest, valid } = places;
  const seconds = (column: number): number =>
    (options.timeUnit && SECONDS_IN[options.timeUnit]) ?? columns.seconds(column) ?? columns.seconds(time) ?? 1;
  const units = table.rows[0].cells.map((_, column) =>
    [time, error, earliest, latest].includes(column) ? seconds(column) : 1,
  );
  const read = (row: Row, column: number): number => table.number(row, column) * (units[column] ?? seconds(column));
  const isEmpty = (row: Row, column: number): boolean => /^(nan|n\/?a|#n\/a)?$/i.test(row.cells[column] ?? '');
  const errorOf = (row: Row): number | undefined => {
    if (error !== undefined) return isEmpty(row, error) ? undefined : read(row, error);
    if (earliest === undefined || latest === undefined) return undefined;
    return (read(row, latest) - read(row, earliest)) / 2;
  };
  const rows = table.rows.filter(
    (row) => !isEmpty(row, time) && (valid === undefined || table.number(row, valid) !== 0),
  );
  if (rows.length < table.rows.length) {
    const left = countOf(table.rows.length - rows.length, 'row is', 'rows are');
    notes.assumptions.push(`In ${file}, ${left} without a time or marked invalid, and left out.`);
  }
  return rows.map((row) => {
    const pick = { source: stationOf(row, 'sources'), receiver: stationOf(row, 'receivers'), time: read(row, time) };
    const own = errorOf(row);
    if (own !== undefined && own < 0)
      throw new InputError(
        `The pick on line ${row.line} of ${file} has a negative error. Correct it, or the order of the columns.`,
      );
    return { ...pick, error: own || undefined };
  });
}
