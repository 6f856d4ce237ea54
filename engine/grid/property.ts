import type { Axis, PerAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Point } from './geometry.ts';

/** Cells start to start + shape - 1 along each axis. */
export interface IndexBox {
  start: PerAxis<number>;
  shape: PerAxis<number>;
}

/**
 * One physical property in SI units, constant within each cell of a rectilinear mesh. The outermost cells reach to
 * infinity, so a number is one cell and flat layers are a column of cells.
 */
export interface Property {
  /** Rising positions, in metres, where one cell ends and the next begins. Empty where nothing varies along the axis. */
  interfaces: PerAxis<Float64Array>;
  /** Reads are cheapest in slabs across this axis, taken in rising order. */
  slabAxis: Axis;
  /** The cells of a box, indexed [z, y, x]. The caller does not change the array. */
  read(box: IndexBox): Promise<FloatArray>;
  /** Under a terrain: for each column, indexed [y, x], its first cell of ground. The cells above repeat that one. */
  firstGround?: Int32Array;
}

export interface EarthModel {
  vp: Property;
  density?: Property;
  q?: Property;
  /** Thomsen's parameters. With either, `vp` is the vertical velocity. */
  epsilon?: Property;
  delta?: Property;
}

const PROPERTY_NAMES = ['vp', 'density', 'q', 'epsilon', 'delta'] as const;

/** The same model, with each of its properties changed. */
export function mapProperties(model: EarthModel, change: (property: Property, name: string) => Property): EarthModel {
  const changed = { ...model };
  for (const name of PROPERTY_NAMES) {
    const property = model[name];
    if (property) changed[name] = change(property, name);
  }
  return changed;
}

/** The cell that holds a position; an interface belongs to the cell after it. */
export function cellIndex(interfaces: Float64Array, position: number): number {
  let [low, high] = [0, interfaces.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (interfaces[middle] <= position) low = middle + 1;
    else high = middle;
  }
  return low;
}

export async function valueAt(property: Property, point: Point): Promise<number> {
  const { x, y, z } = property.interfaces;
  const start = { x: cellIndex(x, point.x), y: cellIndex(y, point.y), z: cellIndex(z, point.z) };
  return (await property.read({ start, shape: { x: 1, y: 1, z: 1 } }))[0];
}

/** The values at many points, as a function that knows those points alone. Each cell is read once. */
export async function lookUp(property: Property, points: Iterable<Point>): Promise<(point: Point) => number> {
  const { x, y, z } = property.interfaces;
  const cellOf = (point: Point): number =>
    (cellIndex(z, point.z) * (y.length + 1) + cellIndex(y, point.y)) * (x.length + 1) + cellIndex(x, point.x);
  const values = new Map<number, number>();
  for (const point of points) {
    if (!values.has(cellOf(point))) values.set(cellOf(point), await valueAt(property, point));
  }
  return (point) => values.get(cellOf(point)) ?? Number.NaN;
}
