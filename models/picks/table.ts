// A table of picks, whose stations are given by their positions, or by numbers that station files explain.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import { distanceBetween } from '../../engine/traveltime/ground.ts';
import { quoted } from '../common/notes.ts';
import { LINE_END, readTextFile } from '../formats/text/decode.ts';
import { looksNumeric, parseNumber } from '../formats/text/dialect.ts';
import { numberIn, type Row, readRows } from '../formats/text/rows.ts';
import { parseTable, type Table } from '../formats/text/table.ts';
import type { Role } from '../stations/station.ts';
import { Columns, type ListedPick, type Listing, type Reading } from './listing.ts';
import { namedPositions, type PositionColumns, positionReader, type Vertical, verticalOf } from './positions.ts';
import { picksIn, placesIn } from './rows.ts';

const BESIDE: Record<Role, string[]> = {
  sources: ['shots.geo', 'sources.geo', 'shots.csv', 'sources.csv', 'stations.geo', 'stations.csv'],
  receivers: ['receivers.geo', 'receivers.csv', 'stations.geo', 'stations.csv'],
};
const OWNERS: Record<Role, RegExp> = {
  sources: /^(source|shot|src|s)(?=.)|(?<=.)(source|shot|src|s)$/,
  receivers: /^(receiver|geophone|recv?|rcv|r|g)(?=.)|(?<=.)(receiver|rec|r|g)$/,
};

/** The station files that go with a table: those that are given, or else those beside it with the usual names. */
export function stationFilesOf(path: string, options: Reading['options']): Partial<Record<Role, string>> {
  const beside = (role: Role): string | undefined =>
    BESIDE[role].map((name) => join(dirname(path), name)).find(existsSync);
  return { sources: options.sources ?? beside('sources'), receivers: options.receivers ?? beside('receivers') };
}

/** 7, 007 and 7.0 name one station. */
const keyOf = (cell = ''): string =>
  String(parseNumber(cell.replace(',', '.'), { decimal: '.', grouped: false }) ?? cell);

function unnamedPositions(file: string, { cells }: Row): PositionColumns {
  const numbers = cells.slice(1).filter(looksNumeric).length;
  if (numbers === 2) return { x: 1, z: 2 };
  if (numbers === 3) return { x: 1, y: 2, z: 3 };
  throw new InputError(
    `${file} has ${numbers} numbers after each station's own. Give the station, x, y and elevation, or a first line of names.`,
  );
}

function readStationFile(
  path: string,
  role: Role,
  { options }: Reading,
): { known: Map<string, Point>; vertical: Vertical } {
  const file = basename(path);
  // Only some rows may name a component, so they need not be equally long.
  const { dialect, rows, ...heading } = readRows(file, readTextFile(path).split(LINE_END), options.decimal);
  const number = (row: Row, column: number): number => {
    const value = numberIn(file, row, column, dialect);
    if (Number.isFinite(value)) return value;
    throw new InputError(`Column ${column + 1} of line ${row.line} of ${file} is ${value}. Give a finite number.`);
  };
  const table = { ...heading, rows: [...rows].filter(({ cells }) => cells.join() !== heading.columns?.join()), number };
  const columns = new Columns(file, table);
  const bare = namedPositions(columns);
  const named = bare.x === undefined ? namedPositions(columns, (name) => name.replace(OWNERS[role], '')) : bare;
  const places = named.x === undefined ? unnamedPositions(file, table.rows[0]) : named;
  const others = [...(table.columns ?? table.rows[0].cells).keys()].filter((at) => !Object.values(places).includes(at));
  const label =
    others.find((at) => /station|shot|source|receiver|geophone|^(id|no|nr|number|name)$/.test(columns.names[at])) ??
    others[0];
  if (label === undefined) throw new InputError(`${file} has no column that names the stations. Add one before x.`);
  const positionOf = positionReader(file, table, places);
  const stations = new Map<string, Point>();
  for (const row of table.rows) {
    const [key, point] = [keyOf(row.cells[label]), positionOf(row)];
    if (distanceBetween(stations.get(key) ?? point, point) > 0)
      throw new InputError(
        `Line ${row.line} of ${file} puts station ${quoted(key)} in a second place. Keep one of them.`,
      );
    stations.set(key, point);
  }
  return { known: stations, vertical: verticalOf(columns, places) };
}

/** Where a row's source or receiver is, and the file that says so. */
interface Finder {
  find(row: Row): Point;
  vertical: Vertical;
  file: string;
}

function ownPositions(table: Table, role: Role, file: string): Finder | undefined {
  const strip = (name: string): string => (OWNERS[role].test(name) ? name.replace(OWNERS[role], '') : '');
  const columns = new Columns(file, table);
  const places = namedPositions(columns, strip);
  if (places.x === undefined) return undefined;
  const positionOf = positionReader(file, table, places);
  const seen = new Map<string, Point>();
  const find = (row: Row): Point => {
    const point = positionOf(row);
    const key = `${point.x} ${point.y} ${point.z}`;
    if (!seen.has(key)) seen.set(key, point);
    return seen.get(key) ?? point;
  };
  return { find, vertical: verticalOf(columns, places), file };
}

/** Sources and receivers that are measured from different levels would lie far above one another. */
function checkLevels(finders: Record<Role, Finder>, picks: ListedPick[], { notes }: Reading): void {
  for (const [role, other] of [
    ['sources', 'receiver'],
    ['receivers', 'source'],
  ] as const) {
    const { vertical, file } = finders[role];
    const isRaised = finders[`${other}s`].vertical === 'elevation' && picks.some((pick) => pick[other].z !== 0);
    if (vertical === 'none' && isRaised)
      throw new InputError(
        `${file} gives no elevations of the ${role}, though the ${other}s have them. Add a column of them.`,
      );
    if (vertical === 'none')
      notes.assumptions.push(`${file} gives no elevations of the ${role}, so they are taken as 0.`);
    if (vertical === 'depth' && isRaised)
      notes.warnings.push(
        `In ${file}, the depths of the ${role} are taken from elevation 0, and not from the ground. If they are those of holes, give elevations instead.`,
      );
  }
}

export function readPickTable(path: string, text: string, reading: Reading): Listing & { files: string[] } {
  const { file, options, notes } = reading;
  const table = parseTable(file, text, options);
  const places = placesIn(table, reading);
  const [stations, files]: [Point[][], string[]] = [[], []];
  const finderOf = (role: Role): Finder => {
    const own = options[role] ? undefined : ownPositions(table, role, file);
    if (own) return own;
    const [column, list] = [places[role], stationFilesOf(path, options)[role]];
    if (column === undefined)
      throw new InputError(
        `${file} has no column of ${role}. Name one "${role.slice(0, -1)}", or give their x and elevation.`,
      );
    if (!list) {
      throw new InputError(
        `${file} numbers its ${role}, but nothing says where they are. Put ${BESIDE[role][0]} beside it, or name their file with "${role}".`,
      );
    }
    if (!options[role]) notes.assumptions.push(`The ${role} are taken from ${basename(list)}.`);
    const { known, vertical } = readStationFile(list, role, reading);
    stations.push([...known.values()]);
    files.push(list);
    const find = (row: Row): Point => {
      const found = known.get(keyOf(row.cells[column]));
      if (found) return found;
      throw new InputError(
        `Line ${row.line} of ${file} names ${role.slice(0, -1)} ${quoted(row.cells[column] ?? '')}, which ${basename(list)} does not list. Add it there, or remove the pick.`,
      );
    };
    return { find, vertical, file: basename(list) };
  };
  const finders = { sources: finderOf('sources'), receivers: finderOf('receivers') };
  const picks = picksIn(table, places, (row, role) => finders[role].find(row), reading);
  checkLevels(finders, picks, reading);
  return { picks, stations: stations.flat(), files };
}
