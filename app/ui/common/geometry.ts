import { tickStep } from 'd3-array';
import { type Axis, perAxis } from '../../../engine/axes.ts';
import type { Domain, Interval, Point } from '../../../engine/grid/geometry.ts';
import { type Box, clamp } from '../../server/sampling/samples.ts';

/** The axes that run across and down a section, by the axis that it cuts. */
export const PLANES: Record<Axis, { across: Axis; down: Axis }> = {
  x: { across: 'y', down: 'z' },
  y: { across: 'x', down: 'z' },
  z: { across: 'x', down: 'y' },
};

export const AXIS_NAMES: Record<Axis, string> = { x: 'x', y: 'y', z: 'Depth' };
export const AXIS_LABELS: Record<Axis, string> = { x: 'x (m)', y: 'y (m)', z: 'Depth (m)' };
export const AXIS_COLOURS: Record<Axis, string> = { x: '#f08c00', y: '#2fb36a', z: '#9775fa' };

const DEEPEST_ZOOM = 2000;

export const boxOf = ({ x, y = [0, 0], z }: Domain): Box => ({ x, y, z });
export const lengthOf = ([low, high]: Interval): number => high - low;
export const middleOf = ([low, high]: Interval): number => (low + high) / 2;
export const inside = (point: Point, box: Box): Point => perAxis((axis) => clamp(point[axis], ...box[axis]));
export const flatBox = (box: Box, normal: Axis, at: number): Box => ({ ...box, [normal]: [at, at] });
export const boxAround = (a: Point, b: Point): Box =>
  perAxis((axis) => [Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis])]);

/** A round step that cuts a range into about `steps`. */
export const roundStep = (range: Interval, steps: number): number => tickStep(range[0], range[1], steps) || 1;

/** The nearest round number in a range, so that what is placed by hand has a position that can be typed. */
export function snap(value: number, range: Interval, steps = 400): number {
  const step = roundStep(range, steps);
  return clamp(Number((Math.round(value / step) * step).toPrecision(12)), ...range);
}

export function panned(range: Interval, whole: Interval, by: number): Interval {
  const length = Math.min(lengthOf(range), lengthOf(whole));
  const low = clamp(range[0] + by, whole[0], whole[1] - length);
  return [low, low + length];
}

export function zoomed(range: Interval, whole: Interval, about: number, factor: number): Interval {
  if (lengthOf(range) === 0) return range;
  const length = clamp(lengthOf(range) * factor, lengthOf(whole) / DEEPEST_ZOOM, lengthOf(whole));
  const low = about - ((about - range[0]) * length) / lengthOf(range);
  return panned([low, low + length], whole, 0);
}
