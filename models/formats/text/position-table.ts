import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { axesOf, describeShape, withoutUndefined } from '../../common/layout.ts';
import { LIMITS } from '../../common/limits.ts';
import { listed, parseHeading, whole } from '../../common/notes.ts';
import { nameFor } from '../../common/quantities.ts';
import { type NamedAxis, placeAxes } from '../../volume/axes.ts';
import { memoryReader } from '../../volume/blocks.ts';
import { axisNamed, evenStep } from '../../volume/coordinates.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import type { FlatSamples } from '../raw/flat-samples.ts';

/** A text with more columns than this, and no names for them, is a matrix. */
const WIDEST_TABLE = 8;
const MOST_POSITIONS = 10 ** 6;

type Columns = Partial<PerAxis<number>>;

function eachRow(samples: FlatSamples, width: number, visit: (values: ArrayLike<number>, at: number) => void): void {
  const step = width * 2 ** 14;
  for (let first = 0; first < samples.count; first += step) {
    const values = samples.segment(first, Math.min(step, samples.count - first));
    for (let at = 0; at < values.length; at += width) visit(values, at);
  }
}

/** The values that a column takes, rising. Those that differ by rounding alone are one. */
function positionsIn(samples: FlatSamples, width: number, column: number): Float64Array {
  const seen = new Set<number>();
  eachRow(samples, width, (values, at) => {
    if (seen.size <= MOST_POSITIONS) seen.add(values[at + column]);
  });
  const sorted = Float64Array.from(seen).sort();
  if (!sorted.every(Number.isFinite)) return Float64Array.of(Number.NaN, Number.NaN);
  const slack = 1e-7 * (sorted[sorted.length - 1] - sorted[0]);
  return sorted.filter((value, i) => i === 0 || !(value - sorted[i - 1] <= slack));
}

const isEven = (positions: Float64Array): boolean => positions.length === 1 || evenStep(positions) !== undefined;

/** Without names, the first columns are positions if they run through a grid. */
function unnamedColumns(samples: FlatSamples, width: number, isTable: boolean): Columns | undefined {
  if (width > WIDEST_TABLE && !isTable) return undefined;
  const rows = samples.count / width;
  const positions = [0, 1, 2].slice(0, width - 1).map((column) => positionsIn(samples, width, column));
  const nodes = (count: number): number => positions.slice(0, count).reduce((all, { length }) => all * length, 1);
  const fits = (count: number): boolean =>
    count <= positions.length && positions.slice(0, count).every(isEven) && nodes(count) >= rows;
  // In a matrix the columns rise together, so that each of their values occurs once.
  const isGrid = (count: number): boolean =>
    fits(count) && nodes(count) < 2 * rows && positions.filter(({ length }, i) => i < count && length > 1).length > 1;
  if (isGrid(3) && (positions[2].length > 1 || !isGrid(2))) return { x: 0, y: 1, z: 2 };
  if (isGrid(2)) return { x: 0, z: 1 };
  if (width === 2 && fits(1) && rows > 1 && (isTable || positions[0][0] <= 0)) return { z: 0 };
  if (!isTable) return undefined;
  return width > 3 ? { x: 0, y: 1, z: 2 } : { x: 0, z: 1 };
}

function namedColumns(names: string[]): Columns | undefined {
  const [x, y, z] = AXES.map((axis) => names.findIndex((name) => axisNamed(name) === axis));
  // A section's table may call its depth y.
  const found = z < 0 && x >= 0 ? { x, z: y } : { x, y, z };
  if (found.z < 0) return undefined;
  return Object.fromEntries(Object.entries(found).filter(([, column]) => column >= 0));
}

function valueColumn({ file, layout, quantity, notes }: ReadContext, names: string[], taken: number[]): number {
  const free = names.filter((_, column) => !taken.includes(column));
  const wanted = layout.dataset && (names[Number(layout.dataset) - 1] ?? parseHeading(layout.dataset).name);
  const name = wanted ?? (free.length === 1 ? free[0] : nameFor(quantity, free));
  if (name === undefined || !free.includes(name)) {
    throw new InputError(
      free.length
        ? `${file.name} has no column that is plainly ${layout.dataset ?? quantity}. Set "dataset" to one of: ${listed(free)}.`
        : `${file.name} has positions but no values. Add a column of them.`,
    );
  }
  if (!wanted && free.length > 1) notes.assumptions.push(`Took the column "${name}" of ${file.name} as ${quantity}.`);
  return names.indexOf(name);
}

/** A table with a row for each sample, its position and then its values, in any order. Undefined for a matrix. */
export function tableVolume(
  context: ReadContext,
  samples: FlatSamples,
  width: number,
  headings?: string[],
): StoredVolume | undefined {
  const { file, layout, notes } = context;
  const rows = samples.count / width;
  const parsed = headings && headings.length >= width ? headings.slice(0, width).map(parseHeading) : undefined;
  const named = parsed && namedColumns(parsed.map(({ name }) => name));
  const columns = named ?? unnamedColumns(samples, width, layout.format === 'xyz');
  if (!columns) {
    if (width >= 2 && width <= 4 && rows > 4 * width && !layout.order) {
      notes.problems.push(
        `${file.name} has ${width} columns like a table of positions and values, but they form no regular grid. Put the samples on one, or give "format": "text" if it is a matrix.`,
      );
    }
    return undefined;
  }
  const axes = AXES.filter((axis) => columns[axis] !== undefined);
  const names = Array.from({ length: width }, (_, i) => (named && parsed?.[i].name) || String(i + 1));
  const value = valueColumn(context, names, Object.values(columns));
  if (!named) notes.assumptions.push(`The first columns of ${file.name} are taken as ${axes.join(', ')}.`);

  const column = perAxis((axis) => columns[axis] ?? 0);
  const positions = perAxis((axis) =>
    axes.includes(axis) ? positionsIn(samples, width, column[axis]) : Float64Array.of(0),
  );
  const shape = perAxis((axis) => positions[axis].length);
  const uneven = axes.find((axis) => !isEven(positions[axis]));
  if (uneven || nodeCount(shape) > Math.min(4 * rows, LIMITS.cellsInMemory)) {
    const cause = uneven
      ? `its ${uneven} is not evenly spaced`
      : `it has ${whole(rows)} rows for ${describeShape(shape)}`;
    throw new InputError(`The positions in ${file.name} form no regular grid: ${cause}. Put the samples on one.`);
  }
  const steps = perAxis((axis) => evenStep(positions[axis]) ?? 1);
  const values = new Float64Array(nodeCount(shape)).fill(Number.NaN);
  let repeats = 0;
  eachRow(samples, width, (row, at) => {
    const index = (axis: Axis): number =>
      shape[axis] > 1 ? Math.round((row[at + column[axis]] - positions[axis][0]) / steps[axis]) : 0;
    const cell = (index('z') * shape.y + index('y')) * shape.x + index('x');
    if (!Number.isNaN(values[cell]) && values[cell] !== row[at + value]) repeats++;
    values[cell] = row[at + value];
  });
  if (repeats)
    notes.problems.push(`${file.name} gives ${whole(repeats)} positions a second value. Keep one row for each.`);

  const described = (axis: Axis): NamedAxis | undefined =>
    axes.includes(axis)
      ? {
          name: names[column[axis]],
          unit: parsed?.[column[axis]].unit,
          first: positions[axis][0],
          step: evenStep(positions[axis]),
        }
      : undefined;
  const volume: StoredVolume = {
    format: 'xyz',
    shape,
    axes: axesOf('xyz'),
    spacing: {},
    origin: {},
    units: parsed?.[value].unit,
    orderAssumed: !named,
    read: memoryReader(values, shape, axesOf('xyz')),
    details: withoutUndefined({ rows, columns: headings }),
  };
  return placeAxes(file.name, volume, perAxis(described), layout, notes);
}
