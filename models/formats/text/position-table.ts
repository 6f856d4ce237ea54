import { AXES, nodeCount, type PerAxis, perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { cellIndex } from '../../../engine/grid/property.ts';
import { axesOf, describeShape, withoutUndefined } from '../../common/layout.ts';
import { LIMITS } from '../../common/limits.ts';
import { listed, parseHeading, whole } from '../../common/notes.ts';
import { nameFor } from '../../common/quantities.ts';
import { memoryReader } from '../../volume/blocks.ts';
import { axisNamed, dimensionNamed, evenStep, isCounter, isMonotonic, kindNamed } from '../../volume/coordinates.ts';
import { positionsAsAxis } from '../../volume/named-axis.ts';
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

function indexAmong(positions: Float64Array): (position: number) => number {
  if (positions.length === 1) return () => 0;
  const step = evenStep(positions);
  if (step) return (position) => Math.round((position - positions[0]) / step);
  const middles = positions.slice(1).map((position, i) => (position + positions[i]) / 2);
  return (position) => cellIndex(middles, position);
}

/** The first column counts the rows, as the index that pandas writes does. */
function hasCounter(samples: FlatSamples, width: number): boolean {
  const rows = samples.count / width;
  const firsts = Array.from({ length: Math.min(rows, 3) }, (_, row) => samples.segment(row * width, 1)[0]);
  return width > 2 && isCounter(firsts) && samples.segment(samples.count - width, 1)[0] === firsts[0] + rows - 1;
}

/** Without names, the first columns from `first` on are positions if they run through a grid. */
function unnamedColumns(samples: FlatSamples, width: number, first: number, isTable: boolean): Columns | undefined {
  if (width > WIDEST_TABLE && !isTable) return undefined;
  const rows = samples.count / width;
  const positions = [0, 1, 2].slice(0, width - first - 1).map((column) => positionsIn(samples, width, first + column));
  const nodes = (count: number): number => positions.slice(0, count).reduce((all, { length }) => all * length, 1);
  // Depths may be uneven, if the grid is full.
  const fits = (count: number): boolean =>
    count <= positions.length &&
    positions.slice(0, count).every((each, i) => isEven(each) || (i > 0 && i === count - 1 && nodes(count) === rows)) &&
    nodes(count) >= rows;
  // In a matrix the columns rise together, so that each of their values occurs once.
  const isGrid = (count: number): boolean =>
    fits(count) && nodes(count) < 2 * rows && positions.filter(({ length }, i) => i < count && length > 1).length > 1;
  const [section, volume] = [
    { x: first, z: first + 1 },
    { x: first, y: first + 1, z: first + 2 },
  ];
  if (isGrid(3) && (positions[2].length > 1 || positions[2][0] === 0 || !isGrid(2))) return volume;
  if (isGrid(2)) return section;
  if (width === 2 && fits(1) && rows > 1 && (isTable || positions[0][0] <= 0)) return { z: 0 };
  if (!isTable) return undefined;
  return width > 3 ? volume : section;
}

function namedColumns(names: string[]): Columns | undefined {
  // A length is preferred to a time or a line number beside it.
  const [x, y, z] = AXES.map((axis) => {
    const fitting = names.filter((name) => dimensionNamed(name) === axis);
    const isLength = (name: string): boolean => axisNamed(name) === axis && kindNamed(name) !== 'index';
    return names.indexOf(fitting.find(isLength) ?? fitting.find((name) => kindNamed(name) === 'depth') ?? fitting[0]);
  });
  // A section's table may call its depth y.
  const found = z < 0 && x >= 0 ? { x, z: y } : { x, y, z };
  if (found.z < 0) return undefined;
  return Object.fromEntries(Object.entries(found).filter(([, column]) => column >= 0));
}

/** Finite-element programs give a section three coordinates: y is the vertical, and z is 0 throughout. */
function isUprightInY(samples: FlatSamples, width: number, { y, z }: Columns): boolean {
  if (y === undefined || z === undefined || samples.segment(z, 1)[0] !== 0) return false;
  return (
    samples.segment(samples.count - width + z, 1)[0] === 0 &&
    positionsIn(samples, width, z).length === 1 &&
    positionsIn(samples, width, y).length > 1
  );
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
  const isCounted = hasCounter(samples, width);
  const unnamed = (first: number, isTable = false): Columns | undefined =>
    unnamedColumns(samples, width, first, isTable);
  const found =
    named ??
    unnamed(0) ??
    (isCounted ? unnamed(1) : undefined) ??
    (layout.format === 'xyz' ? unnamed(0, true) : undefined);
  if (!found) {
    if (width >= 2 && width <= 4 && rows > 4 * width && !layout.order) {
      notes.problems.push(
        `${file.name} has ${width} columns like a table of positions and values, but they form no regular grid. Put the samples on one, or give "format": "text" if it is a matrix.`,
      );
    }
    return undefined;
  }
  const isUpright = isUprightInY(samples, width, found);
  if (isUpright) notes.assumptions.push(`The z of ${file.name} is 0 throughout, so its y is taken as the vertical.`);
  const columns: Columns = isUpright ? { x: found.x, z: found.y } : found;
  const axes = AXES.filter((axis) => columns[axis] !== undefined);
  // Without the name of an axis among them, the words may be a title.
  const isHeaded = parsed?.some(({ name }) => dimensionNamed(name));
  const names = Array.from({ length: width }, (_, i) => (isHeaded && parsed?.[i].name) || String(i + 1));
  const value = valueColumn(context, names, [
    ...Object.values(found),
    ...(isCounted && width > axes.length + 1 ? [0] : []),
  ]);
  if (!named) notes.assumptions.push(`The first columns of ${file.name} are taken as ${axes.join(', ')}.`);

  const column = perAxis((axis) => columns[axis] ?? 0);
  const positions = perAxis((axis) =>
    axes.includes(axis) ? positionsIn(samples, width, column[axis]) : Float64Array.of(0),
  );
  const shape = perAxis((axis) => positions[axis].length);
  const isFull = nodeCount(shape) < 1.5 * rows && isMonotonic(positions.z);
  const uneven = axes.find((axis) => !isEven(positions[axis]) && !(axis === 'z' && isFull));
  if (uneven || nodeCount(shape) > Math.min(4 * rows, LIMITS.cellsInMemory)) {
    const cause = uneven
      ? `its ${uneven} is not evenly spaced`
      : `it has ${whole(rows)} rows for ${describeShape(shape)}`;
    throw new InputError(`The positions in ${file.name} form no regular grid: ${cause}. Put the samples on one.`);
  }
  const [indexX, indexY, indexZ] = AXES.map((axis) => indexAmong(positions[axis]));
  const values = new Float64Array(nodeCount(shape)).fill(Number.NaN);
  let repeats = 0;
  eachRow(samples, width, (row, at) => {
    const cell =
      (indexZ(row[at + column.z]) * shape.y + indexY(row[at + column.y])) * shape.x + indexX(row[at + column.x]);
    if (!Number.isNaN(values[cell]) && values[cell] !== row[at + value]) repeats++;
    values[cell] = row[at + value];
  });
  if (repeats)
    notes.problems.push(`${file.name} gives ${whole(repeats)} positions a second value. Keep one row for each.`);

  const namedAxes = Object.fromEntries(
    axes.map((axis) => [
      axis,
      { name: (isHeaded && headings?.[column[axis]]) || axis, ...positionsAsAxis(positions[axis]) },
    ]),
  );
  return {
    format: 'xyz',
    shape,
    axes: axesOf('xyz'),
    spacing: {},
    origin: {},
    namedAxes,
    label: isHeaded ? parsed?.[value].name : undefined,
    units: parsed?.[value].unit,
    orderAssumed: !named,
    read: memoryReader(values, shape, axesOf('xyz')),
    details: withoutUndefined({ rows, columns: headings }),
  };
}
