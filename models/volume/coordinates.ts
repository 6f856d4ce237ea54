import type { Axis } from '../../engine/axes.ts';
import { AXIS_ORDERS, type AxisOrder } from '../common/layout.ts';
import { parseHeading } from '../common/notes.ts';

const AXIS_NAMES: Record<Axis, RegExp> = {
  x: /^(n?x|xs|xx|xcoord(inate)?|xpos(ition)?|east(ing)?|utmx|distance|offset|xline|crossline|lon(g|gitude)?)$/,
  y: /^(n?y|ys|yy|ycoord(inate)?|ypos(ition)?|north(ing)?|utmy|iline|inline|lat(itude)?)$/,
  z: /^(n?z|zs|zz|zcoord(inate)?|zpos(ition)?|depths?|tvd(ss)?|elev(ation)?|height|altitude)$/,
};

/** The axis that a column, a dimension or a label stands for. */
export function axisNamed(name: string): Axis | undefined {
  const plain = name.toLowerCase().replace(/[\s_.-]/g, '');
  return (['x', 'y', 'z'] as const).find((axis) => AXIS_NAMES[axis].test(plain));
}

/** What an axis measures. A `length` says nothing of up and down; a `batch` counts whole models. */
export type AxisKind = 'depth' | 'height' | 'length' | 'time' | 'angle' | 'index' | 'batch' | 'unknown';

const KINDS: readonly (readonly [AxisKind, RegExp])[] = [
  ['time', /^(n?t|t0|times?(ms|s|axis)?|twtt?(ms|s)?|owt|tau|(two|one)way.*|(travel|vertical)time|zeit|temps)$/],
  ['depth', /depth|^(dep|tvd(ss)?|tiefe|profondeur|profundidade?|profondit[aà]|diepte|dybde)$/],
  ['height', /^(elev|height|alt(itude)?$|h(ö|oe)he$)/],
  ['angle', /^(lon|long|longitude|lat|latitude)$/],
  [
    'index',
    /^((c[dm]p|trace|sample|shotpoint|(i|in|x|cross)line|layer|level)s?(no|num|number|index)?|lev|il|xl|index|idx|i[xyz]|[ijk])$/,
  ],
  ['batch', /^(batch|(model|member|reali[sz]ation|iteration|channel|component|parameter)s?|ensemble|epoch)$/],
  // Names that a program makes up say as little as none.
  [
    'length',
    /^([xyz](axis|grid|vec|dim|c|[0-3])|vertical|vert|(v|x|var|col|column|field|(phony)?dim|axis)?\d+|[a-h]|)$/,
  ],
];

/** From a name as `parseHeading` gives it. */
export const kindNamed = (name: string): AxisKind =>
  KINDS.find(([, pattern]) => pattern.test(name))?.[0] ?? (axisNamed(name) ? 'length' : 'unknown');

/** As `axisNamed`, for a model, whose axes may also be times or the numbers of traces. */
export function dimensionNamed(name: string): Axis | undefined {
  if (['depth', 'height', 'time'].includes(kindNamed(name)) || /^(iz|samples|vertical|zaxis)$/.test(name)) return 'z';
  if (/^(dist|ix|xl|xaxis|(c[dm]p|trace)(no|number)?)$/.test(name)) return 'x';
  return /^(iy|il|yaxis)$/.test(name) ? 'y' : axisNamed(name);
}

function verticalAmong(names: string[], axes: (Axis | undefined)[]): number {
  const only = (test: (i: number) => boolean): number => {
    const found = axes.flatMap((_, i) => (test(i) ? [i] : []));
    return found.length === 1 ? found[0] : -1;
  };
  // Beside a depth, a time counts models.
  if (axes.includes('z'))
    return Math.max(
      only((i) => axes[i] === 'z'),
      only((i) => axes[i] === 'z' && kindNamed(names[i]) !== 'time'),
    );
  // A section in x and y calls its vertical y.
  if (axes.length === 2 && axes.includes('x') && axes.includes('y')) return only((i) => /^n?y/.test(names[i]));
  return axes.every((axis, i) => axis || kindNamed(names[i]) !== 'length') ? only((i) => !axes[i]) : -1;
}

/** The order that the names of an array's axes give, fastest first, if they say which one is vertical. */
export function orderFromNames(
  labels: readonly (string | undefined)[],
  lengths: readonly number[],
): AxisOrder | undefined {
  const names = labels.filter((_, i) => lengths[i] > 1).map((label) => parseHeading(label ?? '').name);
  const axes = names.map(dimensionNamed);
  const vertical = verticalAmong(names, axes);
  if (vertical < 0) return undefined;
  const free = ['x', 'y'].filter((axis) => !axes.includes(axis as Axis));
  // The one horizontal axis of a section is x, whatever it is called.
  const horizontal = (axis?: Axis): string | undefined =>
    axes.length === 2 ? 'x' : axis && axis !== 'z' ? axis : free.shift();
  const order = axes.map((axis, i) => (i === vertical ? 'z' : horizontal(axis))).join('');
  return AXIS_ORDERS.find((known) => known === order);
}

export const pointsUp = (name: string): boolean => kindNamed(name.toLowerCase()) === 'height';
export const isAngle = (name: string, unit = ''): boolean =>
  kindNamed(name.toLowerCase()) === 'angle' || /^(deg|°|rad|arc)/i.test(unit);

/** Whether each position lies beyond the one before, all in one direction. */
export function isMonotonic(positions: ArrayLike<number>): boolean {
  const sign = Math.sign(positions[1] - positions[0]);
  for (let i = 1; i < positions.length; i++) {
    if (!(sign * (positions[i] - positions[i - 1]) > 0 && Number.isFinite(positions[i] + positions[0]))) return false;
  }
  return true;
}

/** Whether values count rows, from 0 or from 1. */
export const isCounter = (values: readonly number[]): boolean =>
  values.length > 2 && (values[0] === 0 || values[0] === 1) && values.every((value, i) => value === values[0] + i);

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
