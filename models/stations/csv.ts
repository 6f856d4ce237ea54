import { AXES, type Axis, type PerAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import { listed, type Notes, parseHeading, quoted } from '../common/notes.ts';
import { metresIn } from '../common/units.ts';
import { looksNumeric } from '../formats/text/dialect.ts';
import { parseTable, type Table } from '../formats/text/table.ts';
import { axisNamed, isAngle, pointsUp } from '../volume/coordinates.ts';
import type { Role, StationFile, StationList, StationOptions } from './station.ts';

type Columns = Partial<PerAxis<number>>;

const PREFIXES: Record<Role, RegExp> = {
  sources: /^(source|shot|src|sou|s)|(source|src)$/,
  receivers: /^(receiver|station|group|recv?|rcv|r|g)|(receiver|rec)$/,
};
const NAME_COLUMN = /^((source|shot|receiver|station|point)(name|id)?|name|id|label)$/;

function namedColumns(file: string, names: string[], role: Role, given: Columns): Columns {
  const found: Columns = {};
  for (const axis of AXES.filter((each) => given[each] === undefined)) {
    const fitting = (strip: (name: string) => string): string[] =>
      names.filter((name) => !/line$/.test(name) && axisNamed(strip(name)) === axis);
    const own = fitting((name) => (PREFIXES[role].test(name) ? name.replace(PREFIXES[role], '') : ''));
    const matches = own.length ? own : fitting((name) => name);
    const exact = matches.filter((name) => name === axis);
    if (matches.length > 1 && exact.length !== 1)
      throw new InputError(
        `${file} has several columns that could be ${axis}: ${listed(matches)}. Pick one with "columns".`,
      );
    if (matches.length) found[axis] = names.indexOf(exact[0] ?? matches[0]);
  }
  return found;
}

function unnamedColumns(file: string, table: Table, dimensions: 2 | 3, options: StationOptions, notes: Notes): Columns {
  const { cells } = table.rows[0];
  const numeric = cells.flatMap((cell, column) => (looksNumeric(cell) ? [column] : []));
  const all: Axis[] = dimensions === 3 ? ['x', 'y', 'z'] : ['x', 'z'];
  const axes = numeric.length === all.length - 1 && options.z !== undefined ? all.slice(0, -1) : all;
  // A section may be given points with a y of 0.
  if (dimensions === 2 && numeric.length === 3 && table.rows.every((row) => table.number(row, numeric[1]) === 0))
    return { x: numeric[0], z: numeric[2] };
  if (numeric.length !== axes.length) {
    const commas = numeric.length > axes.length ? ' Decimal commas need semicolons between the cells.' : '';
    throw new InputError(
      `${file} has ${numeric.length} columns of numbers and no names that say which are ${all.join(', ')}. Add a first line of names, or give "columns".${commas}`,
    );
  }
  notes.assumptions.push(`The columns of ${file} are taken as ${axes.join(', ')}.`);
  return Object.fromEntries(axes.map((axis, i) => [axis, numeric[i]]));
}

function givenColumns(file: string, names: string[], options: StationOptions): Columns {
  const entries = Object.entries(options.columns ?? {}).flatMap(([axis, wanted]) => {
    if (wanted === undefined) return [];
    const column = typeof wanted === 'number' ? wanted - 1 : names.indexOf(parseHeading(wanted).name);
    if (column >= 0) return [[axis, column]];
    throw new InputError(
      `${file} has no column named ${quoted(String(wanted))}. Give ${names.length ? `one of ${listed(names)}, or ` : ''}its number, counted from 1.`,
    );
  });
  return Object.fromEntries(entries);
}

export function csvStations(text: string, { file, options, role, notes }: StationFile, dimensions: 2 | 3): StationList {
  const table = parseTable(file, text, options);
  if (table.titles.length) notes.assumptions.push(`${quoted(table.titles[0])} in ${file} is taken as a title.`);
  const summary = table.rows.find(({ cells }) => /^((grand |sub)?totals?|sum|mean|average):?$/i.test(cells[0]));
  if (summary)
    throw new InputError(
      `Line ${summary.line} of ${file} is a ${quoted(summary.cells[0])} row and not a point. Remove it.`,
    );
  const headings = (table.columns ?? []).map(parseHeading);
  const names = headings.map(({ name }) => name);
  const given = givenColumns(file, names, options);
  const named = { ...namedColumns(file, names, role, given), ...given };
  const columns = Object.keys(named).length ? named : unnamedColumns(file, table, dimensions, options, notes);
  const needed = AXES.filter((axis) => (axis === 'y' ? dimensions === 3 : axis === 'x' || options.z === undefined));
  const lacking = needed.find((axis) => columns[axis] === undefined);
  if (lacking) {
    throw new InputError(
      `${file} has no column for ${lacking}${names.length ? ` among ${listed(names)}` : ''}. Name it in "columns"${lacking === 'z' ? ', or give one "z" for all' : ''}.`,
    );
  }

  const nameOf = (axis: Axis): string => (names[columns[axis] ?? -1] ?? '').replace(PREFIXES[role], '');
  const factor = (axis: Axis): number => {
    const heading = headings[columns[axis] ?? -1];
    const metres = metresIn(options.units ?? heading?.unit ?? 'm');
    if (metres && !isAngle(nameOf(axis))) return axis === 'z' && pointsUp(nameOf(axis)) ? -metres : metres;
    throw new InputError(
      `The column ${quoted(table.columns?.[columns[axis] ?? 0] ?? axis)} of ${file} is not in m, km or ft. Convert it, or give "units".`,
    );
  };
  const [x, y, z] = AXES.map((axis) => {
    const column = axis === 'z' && options.z !== undefined ? undefined : columns[axis];
    const metres = column === undefined ? 1 : factor(axis);
    if (metres < 0) notes.assumptions.push(`The elevations in ${file} are turned into depths below zero elevation.`);
    return column === undefined
      ? []
      : table.rows.map((row) => Number((metres * table.number(row, column)).toPrecision(15)));
  });
  const label = names.length
    ? names.findIndex((name) => NAME_COLUMN.test(name))
    : table.rows[0].cells.findIndex((cell) => !looksNumeric(cell));
  return {
    stations: table.rows.map(({ cells }, i) => ({ x: x[i], y: y[i], z: z[i] ?? 0, name: cells[label] || undefined })),
    onMap: /east|utm/.test(names[columns.x ?? -1] ?? ''),
  };
}
