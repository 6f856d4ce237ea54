import type { Axis } from '../../engine/axes.ts';
import { AXIS_ORDERS, type AxisOrder } from '../layout.ts';
import { parseHeading } from '../text/dialect.ts';
import type { Quantity } from '../units.ts';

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

const QUANTITY_NAMES: Record<Quantity, readonly RegExp[]> = {
  vp: [/^(vp|p_?vel(ocity)?|vpv)$/i, /^(v|c|vel|velocity|speed|m)$/i, /^(vp|vel)|(^|_)(vp|vel(ocity)?)$/i],
  density: [/^(rho|density|dens?)$/i, /rho|dens/i],
  q: [/^(qp?|quality)$/i, /^qp?_|_qp?$/i],
};

/** The one name, among several, that is usual for a quantity. */
export function nameFor(quantity: Quantity, names: readonly string[]): string | undefined {
  const leaf = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
  const matches = QUANTITY_NAMES[quantity].map((pattern) => names.filter((name) => pattern.test(leaf(name))));
  const best = matches.find((found) => found.length > 0);
  return best?.length === 1 ? best[0] : undefined;
}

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
