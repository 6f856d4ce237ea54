// pyGIMLi's unified data format for traveltimes: a count of points and their rows, then a count of picks and theirs.
import { InputError } from '../../engine/errors.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import { type Picks, rangeOf } from '../../engine/tomography/picks.ts';
import { LINE_END } from '../formats/text/decode.ts';
import { parseTable, type Table } from '../formats/text/table.ts';
import { Columns, type Listing, type Reading } from './listing.ts';
import { namedPositions, positionReader } from './positions.ts';
import { picksIn, placesIn } from './rows.ts';

const COUNT_LINE = /^[\s"]*(\d+)[\s,;"]*(#.*)?$/;

const countLines = (lines: string[]): number[] =>
  lines.flatMap((line, index) => (COUNT_LINE.test(line) ? [index] : []));

export const looksLikeSgt = (text: string): boolean => countLines(text.split(LINE_END)).length >= 2;

function blocksOf(text: string, { file, options }: Reading): Table[] {
  const lines = text.split(LINE_END);
  const starts = countLines(lines);
  if (starts.length < 2) {
    throw new InputError(
      `${file} lacks the line that counts its ${starts.length ? 'picks' : 'points'}. An .sgt file has a count and the points, then a count and the picks.`,
    );
  }
  return ['points', 'picks'].map((what, block) => {
    const [start, end] = [starts[block], starts[block + 1]];
    const count = Number(COUNT_LINE.exec(lines[start])?.[1]);
    if (count === 0) throw new InputError(`${file} has no ${what}. Check that it is the right file.`);
    // Empty lines stand in for those before the block, so that messages name the right line.
    const table = parseTable(file, '\n'.repeat(start + 1) + lines.slice(start + 1, end).join('\n'), options);
    if (table.rows.length === count) return table;
    throw new InputError(
      `Line ${start + 1} of ${file} counts ${count} ${what}, but ${table.rows.length} follow. Correct the count, or restore the missing lines.`,
    );
  });
}

/** Whether y, in a file whose z is all zero, is the elevation along a line or down boreholes, and not a side of a map. */
function isSection(points: Point[]): boolean {
  const sorted = points.toSorted((a, b) => a.x - b.x);
  const climb = sorted.slice(1).reduce((sum, { y }, i) => sum + Math.abs(y - sorted[i].y), 0);
  const [from, to] = rangeOf(points.map(({ x }) => x));
  return climb <= to - from || points.every(({ y }) => y <= 0);
}

function pointsIn(table: Table, { file, options, notes }: Reading): Point[] {
  const named = namedPositions(new Columns(file, table));
  const width = table.rows[0].cells.length;
  const { x, y, z } = named.x === undefined ? { x: 0, y: 1, z: width > 2 ? 2 : undefined } : named;
  const read = (places: typeof named): Point[] => table.rows.map(positionReader(file, table, places));
  if (z === undefined) return read(options.dimensions === 3 ? { x, y } : { x, z: y });
  const points = read({ x, y, z });
  if (options.dimensions === 3 || points.some((point) => point.z !== 0) || points.every((point) => point.y === 0))
    return points;
  const isElevation = options.dimensions === 2 || isSection(points);
  const meaning = isElevation ? 'the elevation' : 'a horizontal axis';
  notes.assumptions.push(`Every z of ${file} is 0, and y is taken as ${meaning}; "dimensions" says otherwise.`);
  return isElevation ? read({ x, z: y }) : points;
}

export function readSgt(text: string, reading: Reading): Listing {
  const { file } = reading;
  const [pointTable, table] = blocksOf(text, reading);
  const stations = pointsIn(pointTable, reading);
  const places = placesIn(table, reading);
  const picks = picksIn(
    table,
    places,
    (row, role) => {
      const column = places[role];
      if (column === undefined) throw new InputError(`${file} has no column of ${role}. Head its picks with "#s g t".`);
      const index = table.number(row, column);
      if (stations[index - 1]) return stations[index - 1];
      throw new InputError(
        `Line ${row.line} of ${file} names point ${index}, but the points are counted from 1 to ${stations.length}. Correct it.`,
      );
    },
    reading,
  );
  return { picks, stations };
}

export function sgtText({
  sources,
  receivers,
  source,
  receiver,
  times,
  dimensions,
}: Omit<Picks, 'errors' | 'idle'>): string {
  const points = [...sources, ...receivers].map(({ x, y, z }) =>
    (dimensions === 3 ? [x, y, 0 - z] : [x, 0 - z]).join('\t'),
  );
  const picks = Array.from(
    times,
    (time, i) => `${source[i] + 1}\t${sources.length + receiver[i] + 1}\t${time.toPrecision(8)}`,
  );
  const heading = dimensions === 3 ? '#x\ty\tz' : '#x\ty';
  return [
    `${points.length} # points`,
    heading,
    points.join('\n'),
    `${picks.length} # picks`,
    '#s\tg\tt',
    picks.join('\n'),
    '',
  ].join('\n');
}
