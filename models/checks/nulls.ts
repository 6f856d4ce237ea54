import { AXES } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import { InputError } from '../../engine/errors.ts';
import type { IndexBox } from '../../engine/grid/property.ts';
import { brief } from '../common/notes.ts';
import { type Quantity, TRAITS } from '../common/quantities.ts';

/** Markers such as 1e30, and NetCDF's 9.97e36. */
const HUGE = 1e20;
/** A marker that could be a value is one only if it stands this far above all the rest. */
const CLEARANCE = 1.15;

/** Which stored values of a file mark cells without data, although nothing says so. */
export interface Nulls {
  /** No positive value up to this is a marker. */
  ceiling: number;
  has(value: number): boolean;
}

const inBothPrecisions = (values: readonly number[]): Set<number> => new Set([...values, ...values.map(Math.fround)]);

/** From all the values of a file, or a sample of them. */
export function nullsAmong(values: FloatArray, quantity: Quantity): Nulls {
  const [low, high] = [TRAITS[quantity].nulls, TRAITS[quantity].highNulls].map(inBothPrecisions);
  let most = 0;
  for (const value of values) if (value > most && value < HUGE && !high.has(value)) most = value;
  const ceiling = high.size === 0 ? Infinity : most > 0 ? CLEARANCE * most : HUGE;
  return {
    ceiling,
    has: (value) =>
      value > ceiling
        ? high.has(value) || (value >= HUGE && value < Infinity)
        : value <= 0 && (low.has(value) || value <= -HUGE),
  };
}

/** Turns the markers into NaN, and lists those that there were. */
export function maskNulls(values: FloatArray, nulls: Nulls): number[] {
  const found = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    if (!nulls.has(values[i])) continue;
    if (found.size < 4) found.add(values[i]);
    values[i] = Number.NaN;
  }
  return [...found];
}

const NULL_REMEDY = 'Add "fill": "nearest", or keep the domain clear of them';

/** For a look at a whole file. A job is refused only where its domain meets a marker. */
export const nullWarning = (name: string, markers: number[]): string[] =>
  markers.length
    ? [
        `${name} holds ${markers.map(brief).join(' and ')}, taken as a null marker for cells without data. ${NULL_REMEDY}.`,
      ]
    : [];

function firstAbove(values: FloatArray, ceiling: number, from: number): number {
  for (let i = from; i < values.length; i++) if (values[i] > ceiling) return i;
  return -1;
}

/** The solver refuses what is not positive, but would take a high marker for rock. */
export function refuseHighNulls(name: string, values: FloatArray, nulls: Nulls, { start, shape }: IndexBox): void {
  if (nulls.ceiling === Infinity) return;
  for (let i = firstAbove(values, nulls.ceiling, 0); i >= 0; i = firstAbove(values, nulls.ceiling, i + 1)) {
    if (!nulls.has(values[i])) continue;
    const cell = { x: i % shape.x, y: Math.floor(i / shape.x) % shape.y, z: Math.floor(i / shape.x / shape.y) };
    const axes = AXES.filter((axis) => axis !== 'y' || start.y + shape.y > 1);
    const place = axes.map((axis) => `${axis} ${start[axis] + cell[axis]}`).join(', ');
    throw new InputError(
      `${name} holds ${brief(values[i])} (at sample ${place}, counting from 0), far above its other values: a null marker for cells without data. ${NULL_REMEDY}. If it is a true value, add "checkLayout": false.`,
    );
  }
}
