// The misfit of one shot, with its source strength eliminated by variable projection (Kaufman 1975).
// Needs: a misfit and the shot's recording. Stores: nothing.
// Stops: when the strength has settled; after MOST_REFINEMENTS steps it falls back on the least-squares strength.
import { abs, type Complex, complex, conj, mul, ONE, scale } from '../complex.ts';
import { InputError } from '../errors.ts';
import { leastSquares, type Misfit, type MisfitValue, type ShotRecording, weightedIdentity } from './misfits.ts';
import { addScaled, dot, timesComplex } from './vectors.ts';

/** A misfit as a function of the modelled data, whatever source strength is fitted on the way. */
export interface ShotFit extends Required<MisfitValue> {
  strength: Complex;
}

const I = complex(0, 1);
const MOST_REFINEMENTS = 200;
const SETTLED = 1e-11;

/** The sum of conj(a) b. */
const inner = (a: Float64Array, b: Float64Array): Complex => complex(dot(a, b), dot(timesComplex(a, I), b));

function measure(misfit: Misfit, predicted: Float64Array, recording: ShotRecording): MisfitValue {
  const measured = misfit(predicted, recording);
  const isSound = measured?.gradient?.length === predicted.length && measured.gradient.every(Number.isFinite);
  if ((isSound && Number.isFinite(measured.value)) || !predicted.every(Number.isFinite)) return measured;
  throw new InputError(
    `The misfit of source ${recording.shot} at ${recording.frequency} Hz is not usable. A misfit must give a finite ` +
      `value, and a gradient of ${predicted.length} finite numbers, one for each number of its first argument.`,
  );
}

/** The strength that minimises the misfit itself, by Gauss-Newton steps on its logarithm, if they settle. */
function refine(misfit: Misfit, modelled: Float64Array, recording: ShotRecording, start: Complex): Complex | undefined {
  let strength = start;
  for (let i = 0; i < MOST_REFINEMENTS; i++) {
    const predicted = timesComplex(modelled, strength);
    const { gradient, hessian } = measure(misfit, predicted, recording);
    if (!hessian) return undefined;
    const curvature = Math.max(...[predicted, timesComplex(predicted, I)].map((way) => dot(way, hessian(way))));
    const step = scale(inner(predicted, gradient), -1 / curvature);
    if (!(abs(step) < 50)) return undefined;
    if (abs(step) < SETTLED) return strength;
    strength = mul(strength, scale(complex(Math.cos(step.im), Math.sin(step.im)), Math.exp(step.re)));
  }
  return undefined;
}

/** Takes from a Hessian what a change of the strength makes up for. */
function withFreeStrength(hessian: ShotFit['hessian'], predicted: Float64Array): ShotFit['hessian'] {
  const ways = [predicted, timesComplex(predicted, I)];
  const negligible = 1e-12 * Math.max(...ways.map((way) => dot(way, hessian(way))));
  return ways.reduce((remaining: ShotFit['hessian'], way) => {
    const response = remaining(way);
    const curvature = dot(way, response);
    if (!(curvature > negligible)) return remaining;
    return (change) => {
      const product = remaining(change);
      addScaled(product, -dot(response, change) / curvature, response);
      return product;
    };
  }, hessian);
}

/**
 * Measures one shot. An estimated strength minimises the misfit, and so adds nothing to the gradient. Where it cannot be
 * made to, it is the least-squares strength, and its own derivative is added.
 */
export function fitShot(
  misfit: Misfit,
  modelled: Float64Array,
  recording: ShotRecording,
  estimatesSource: boolean,
): ShotFit {
  const weigh = weightedIdentity(recording.weights);
  const weighted = weigh(modelled);
  const energy = dot(weighted, modelled);
  if (!estimatesSource || !(energy > 0)) {
    const { value, gradient, hessian = weigh } = measure(misfit, modelled, recording);
    return { value, gradient, hessian, strength: ONE };
  }
  const fitted = scale(inner(weighted, recording.observed), 1 / energy);
  const best = refine(misfit, modelled, recording, fitted);
  const strength = best ?? fitted;
  const predicted = timesComplex(modelled, strength);
  const { value, gradient: byPredicted, hessian = weigh } = measure(misfit, predicted, recording);
  const gradient = timesComplex(byPredicted, conj(strength));
  if (!best) {
    const byStrength = inner(byPredicted, modelled);
    addScaled(gradient, 1 / energy, timesComplex(weigh(recording.observed), byStrength));
    addScaled(gradient, (-2 * mul(byStrength, strength).re) / energy, weighted);
  }
  return {
    value,
    gradient,
    strength,
    hessian: (change) =>
      timesComplex(withFreeStrength(hessian, predicted)(timesComplex(change, strength)), conj(strength)),
  };
}

/** Puts the values of some receivers among those of all. */
export function place(live: Float64Array, receivers: Int32Array, all: Float64Array): Float64Array {
  for (let i = 0; i < live.length; i++) all[2 * receivers[i >> 1] + (i & 1)] = live[i];
  return all;
}

export const pick = (values: Float64Array, receivers: Int32Array): Float64Array =>
  new Float64Array(2 * receivers.length).map((_, i) => values[2 * receivers[i >> 1] + (i & 1)]);

/** As `fitShot`, for values at every receiver. Its arrays are 0 at the recording's gaps. */
export const fitWithGaps: typeof fitShot = (misfit, modelled, recording, estimatesSource) => {
  const { receivers } = recording;
  const widen = (live: Float64Array): Float64Array => place(live, receivers, new Float64Array(modelled.length));
  const fit = fitShot(receivers.length ? misfit : leastSquares, pick(modelled, receivers), recording, estimatesSource);
  return { ...fit, gradient: widen(fit.gradient), hessian: (change) => widen(fit.hessian(pick(change, receivers))) };
};
