import { AXES, type Axis, type PerAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import { brief, listed, type Notes, parseHeading, quoted } from '../common/notes.ts';
import { statementsIn, unitSaid } from '../common/statements.ts';
import { metresIn } from '../common/units.ts';
import { looksNumeric } from '../formats/text/dialect.ts';
import { parseTable, type Table } from '../formats/text/table.ts';
import { axisNamed, isAngle, isCounter, pointsUp } from '../volume/coordinates.ts';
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
  const isZero = (column: number): boolean => table.rows.every((row) => table.number(row, column) === 0);
  const isFlat = dimensions === 2 && numeric.length === 3 && (isZero(numeric[1]) || isZero(numeric[2]));
  if (numeric.length > all.length && !isFlat && isCounter(table.rows.map((row) => table.number(row, numeric[0])))) {
    notes.assumptions.push(`The first column of numbers in ${file} counts its rows, and is left out.`);
    numeric.shift();
  }
  const axes = numeric.length === all.length - 1 && options.z !== undefined ? all.slice(0, -1) : all;
  // A section may be given points with a y of 0.
  if (dimensions === 2 && numeric.length === 3 && isZero(numeric[1])) return { x: numeric[0], z: numeric[2] };
  if (
    dimensions === 2 &&
    numeric.length === 3 &&
    isZero(numeric[2]) &&
    table.rows.every((row) => table.number(row, numeric[1]) <= 0)
  )
    return { x: numeric[0], y: numeric[1], z: numeric[2] };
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

/** Programs for sections call the vertical y, and have no z or one that is 0 throughout. */
function isUprightInY(table: Table, { y, z }: Columns, name: string, { file, options, notes }: StationFile): boolean {
  if (y === undefined || options.z !== undefined || options.columns?.y !== undefined || !/^y?$/.test(name))
    return false;
  const values = (column: number): number[] => table.rows.map((row) => table.number(row, column));
  if (z === undefined) return true;
  if (values(z).some((value) => value !== 0) || values(y).every((value) => value === 0)) return false;
  if (options.vertical || values(y).every((value) => value <= 0)) return true;
  notes.warnings.push(
    `The z of ${file} is 0 throughout, so its points lie at the surface. If its y is the vertical, give "vertical": "depth" or "height".`,
  );
  return false;
}

export function csvStations(text: string, list: StationFile, dimensions: 2 | 3): StationList {
  const { file, options, role, notes } = list;
  if (options.vertical === 'waterDepth')
    throw new InputError(
      `${file} is a table, so "vertical" is "depth" or "height". Pick a column of water depths with "columns".`,
    );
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
  const found = Object.keys(named).length ? named : unnamedColumns(file, table, dimensions, options, notes);
  const plainName = (column = -1): string => {
    const name = names[column] ?? '';
    return axisNamed(name) ? name : name.replace(PREFIXES[role], '');
  };
  const angle = [found.x, found.y].find((column = -1) => isAngle(plainName(column), headings[column]?.unit));
  if (angle !== undefined) {
    throw new InputError(
      `The column ${quoted(table.columns?.[angle] ?? '')} of ${file} is in degrees, not in m, km or ft. Project the points to the model's metres first.`,
    );
  }
  const isUpright = dimensions === 2 && (found.y === found.z || isUprightInY(table, found, plainName(found.y), list));
  const columns: Columns = isUpright ? { x: found.x, z: found.y } : found;
  const upright = isUpright ? found.y : undefined;
  if (upright !== undefined && given.z === undefined)
    (found.z === undefined ? notes.assumptions : notes.warnings).push(
      `The y of ${file} is taken as the vertical; "columns" overrules it.`,
    );
  const needed = AXES.filter((axis) => (axis === 'y' ? dimensions === 3 : axis === 'x' || options.z === undefined));
  const lacking = needed.find((axis) => columns[axis] === undefined);
  if (lacking) {
    throw new InputError(
      `${file} has no column for ${lacking}${names.length ? ` among ${listed(names)}` : ''}. Name it in "columns"${lacking === 'z' ? ', or give one "z" for all' : ''}.`,
    );
  }

  const isUp = options.vertical
    ? options.vertical === 'height'
    : pointsUp(plainName(columns.z)) ||
      (upright !== undefined && given.z === undefined && table.rows.every((row) => table.number(row, upright) <= 0));
  const said = statementsIn(table.remarks);
  const factor = (axis: Axis): number => {
    const unit = options.units ?? headings[columns[axis] ?? -1]?.unit;
    const stated = unitSaid(said[axis === 'z' ? 'down' : 'across']) ?? 1;
    if (!unit && stated !== 1)
      notes.assumptions.push(
        `The ${axis} of ${file} is taken in units of ${brief(stated)} m, as its heading lines say.`,
      );
    const metres = unit ? metresIn(unit) : stated;
    if (metres) return axis === 'z' && isUp ? -metres : metres;
    throw new InputError(
      `The column ${quoted(table.columns?.[columns[axis] ?? 0] ?? axis)} of ${file} is not in m, km or ft. Convert it, or give "units".`,
    );
  };
  const [x, y, z] = AXES.map((axis) => {
    const column = axis === 'z' && options.z !== undefined ? undefined : columns[axis];
    const metres = column === undefined ? 1 : factor(axis);
    if (metres < 0) notes.assumptions.push(`The elevations in ${file} are turned into depths.`);
    return column === undefined
      ? []
      : table.rows.map((row) => Number((metres * table.number(row, column)).toPrecision(15)));
  });
  const label = names.length
    ? names.findIndex((name) => NAME_COLUMN.test(name))
    : table.rows[0].cells.findIndex((cell) => !looksNumeric(cell));
  return {
    stations: table.rows.map(({ cells }, i) => ({ x: x[i], y: y[i], z: z[i] ?? 0, name: cells[label] || undefined })),
    elevated: isUp,
    onMap: /east|utm/.test(names[columns.x ?? -1] ?? ''),
  };
}
