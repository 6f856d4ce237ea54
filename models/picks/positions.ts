import { AXES, type PerAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import type { Row } from '../formats/text/rows.ts';
import type { Table } from '../formats/text/table.ts';
import { axisNamed, isAngle } from '../volume/coordinates.ts';
import { Columns } from './listing.ts';

export type PositionColumns = Partial<PerAxis<number>>;

/** The columns that name an axis once `strip` has taken off what says whose they are. */
export function namedPositions(columns: Columns, strip = (name: string): string => name): PositionColumns {
  return Object.fromEntries(AXES.map((axis) => [axis, columns.find((name) => axisNamed(strip(name)) === axis)]));
}

export type Vertical = 'elevation' | 'depth' | 'none';

export const verticalOf = (columns: Columns, { z }: PositionColumns): Vertical =>
  z === undefined ? 'none' : /depth|tvd/.test(columns.names[z] ?? '') ? 'depth' : 'elevation';

/** Reads a row's position. In the files of refraction surveys z is an elevation, unless it is called a depth. */
export function positionReader(file: string, table: Table, places: PositionColumns): (row: Row) => Point {
  const columns = new Columns(file, table);
  const [x, y, z] = AXES.map((axis) => {
    const column = places[axis];
    if (column === undefined) return (): number => 0;
    const name = columns.names[column] ?? '';
    if (isAngle(name)) throw new InputError(`${file} gives ${name} in degrees. Project the stations to metres.`);
    const factor = (axis === 'z' && verticalOf(columns, places) === 'elevation' ? -1 : 1) * columns.metres(column);
    return (row: Row): number => factor * table.number(row, column) + 0;
  });
  return (row) => ({ x: x(row), y: y(row), z: z(row) });
}
