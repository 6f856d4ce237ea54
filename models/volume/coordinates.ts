import type { Axis } from '../../engine/axes.ts';
import { AXIS_ORDERS, type AxisOrder } from '../common/layout.ts';
import { parseHeading } from '../common/notes.ts';

const AXIS_NAMES: Record<Axis, RegExp> = {
  x: /^(n?x|xs|xx|xcoord(inate)?|xpos(ition)?|east(ing)?|utmx|distance|offset|xline|crossline|lon(gitude)?)$/,
  y: /^(n?y|ys|yy|ycoord(inate)?|ypos(ition)?|north(ing)?|utmy|iline|inline|lat(itude)?)$/,
  z: /^(n?z|zs|zz|zcoord(inate)?|zpos(ition)?|depths?|tvd(ss)?|elev(ation)?|height|altitude)$/,
};

/** The axis that a column, a dimension or a label stands for. */
export function axisNamed(name: string): Axis | undefined {
  const plain = name.toLowerCase().replace(/[\s_.-]/g, '');
  return (['x', 'y', 'z'] as const).find((axis) => AXIS_NAMES[axis].test(plain));
}

/** The order that the names of an array's axes give, fastest first, if they say which one is depth. */
export function orderFromNames(
  names: readonly (string | undefined)[],
  lengths: readonly number[],
): AxisOrder | undefined {
  const axes = names.filter((_, i) => lengths[i] > 1).map((name) => axisNamed(parseHeading(name ?? '').name));
  if (axes.filter((axis) => axis === 'z').length !== 1) return undefined;
  const free = ['x', 'y'].filter((axis) => !axes.includes(axis as Axis));
  // The one horizontal axis of a section is x, whatever it is called.
  const order = axes.map((axis) => (axes.length === 2 && axis !== 'z' ? 'x' : (axis ?? free.shift()))).join('');
  return AXIS_ORDERS.find((known) => known === order);
}

export const pointsUp = (name: string): boolean => /^(elev|height|altitude)/i.test(name);
export const isAngle = (name: string, unit = ''): boolean =>
  /^(lon|long|longitude|lat|latitude)$/i.test(name) || /^deg/i.test(unit);

/** The step between positions, negative if they fall, provided that they are evenly spaced but for rounding. */
export function evenStep(positions: ArrayLike<number>): number | undefined {
  const step = (positions[positions.length - 1] - positions[0]) / (positions.length - 1);
  for (let i = 0; i < positions.length; i++) {
    if (!(Math.abs(positions[i] - positions[0] - i * step) < 0.05 * Math.abs(step))) return undefined;
  }
  return tidy(step);
}

/** Without the noise that single precision or a change of unit leaves in the last digits. */
export function tidy(value: number): number {
  const short = Number(value.toPrecision(5));
  return Math.abs(short - value) <= 2e-7 * Math.abs(value) ? short : value;
}

/** No seismic model is sampled more finely than this in metres, so such steps with no unit named are kilometres. */
export const FINEST_METRES = 0.25;
