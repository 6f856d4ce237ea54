import { InputError } from '../../../engine/errors.ts';
import { countOf, roundTo } from '../../../engine/format.ts';
import type { Bounds } from '../../../engine/inversion/descent.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import { withUnit } from './record.ts';
import { describeSample } from './samples.ts';

/** From the least and the most of the start's free samples. */
const DEFAULT_BOUNDS: Record<ParameterName, (least: number, most: number) => Bounds> = {
  vp: (least, most) => ({ min: roundTo(0.7 * least), max: roundTo(1.5 * most) }),
  density: (least, most) => ({ min: roundTo(0.5 * least), max: roundTo(1.5 * most) }),
  q: (least, most) => ({ min: Math.min(5, roundTo(least / 2)), max: most > 1e4 + 1 ? roundTo(2 * most) : 1e4 }),
};

/** Refuses a start whose free samples lie outside the bounds that the job gives. */
export function boundsOf(
  name: ParameterName,
  model: ModelValues,
  free: Uint8Array,
  given: Partial<Bounds> = {},
): Bounds {
  const { lattice, values } = model;
  let [least, most] = [Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    if (free[i]) [least, most] = [Math.min(least, values[i]), Math.max(most, values[i])];
  }
  if (most === 0 && name === 'q') {
    throw new InputError(
      'Every free sample of model.q is infinite, and those stay so. Start from a finite Q, such as 200.',
    );
  }
  if (most === 0) throw new InputError('inversion.mask fixes every sample of the model. Leave some free.');
  const usual = DEFAULT_BOUNDS[name](least, most);
  const { min = usual.min, max = usual.max } = given;
  // Smoothing, and storing as float32, may each move a sample that lay on a bound just past it.
  const isOutside = (value: number, i: number): boolean =>
    free[i] === 1 && (value < min * (1 - 1e-7) || value > max * (1 + 1e-7));
  const first = values.findIndex(isOutside);
  if (first < 0) return { min, max };
  throw new InputError(
    `The starting model lies outside inversion.bounds${name === 'vp' ? '' : `.${name}`}, ${min} to ${withUnit(max, name)}, at ` +
      `${countOf(values.filter(isOutside).length, 'sample')}: it is ${withUnit(roundTo(values[first], 7), name)} at ` +
      `${describeSample(lattice, first)}. Widen the bounds to hold ${Math.floor(least)} to ` +
      `${withUnit(Math.ceil(most), name)}, or fix those samples with inversion.mask.`,
  );
}
