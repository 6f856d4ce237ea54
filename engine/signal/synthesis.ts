// From a sweep to traces: p(t) is the real part of the sum of weight * P * exp(-i omega t) over its frequencies.
import type { Complex } from '../complex.ts';
import { type Sweep, TAPER_SHARE } from './sweep.ts';

/** Falls smoothly to 0 at the top of the band. */
export const bandTaper = (frequency: number, top: number): number =>
  Math.sin((Math.PI / 2) * Math.min(1, (top - frequency) / (TAPER_SHARE * top))) ** 2;

/** For each frequency, what its real and its imaginary part add to each sample. */
export function synthesisBasis(
  { frequencies, damping }: Pick<Sweep, 'frequencies' | 'damping'>,
  weights: Complex[],
  samples: number,
  interval: number,
): Float64Array[][] {
  const growth = Float64Array.from({ length: samples }, (_, n) => Math.exp(damping * n * interval));
  return weights.map(({ re, im }, k) => {
    const turn = 2 * Math.PI * frequencies[k] * interval;
    return [
      growth.map((gain, n) => gain * (re * Math.cos(turn * n) + im * Math.sin(turn * n))),
      growth.map((gain, n) => gain * (re * Math.sin(turn * n) - im * Math.cos(turn * n))),
    ];
  });
}

/** From values indexed [frequency, trace] to samples indexed [trace, sample]. */
export function sumTraces(
  basis: Float64Array[][],
  values: Float64Array,
  traces: number,
  samples: number,
): Float32Array {
  const data = new Float32Array(traces * samples);
  const trace = new Float64Array(samples);
  for (let receiver = 0; receiver < traces; receiver++) {
    trace.fill(0);
    for (let k = 0; k < basis.length; k++) {
      const [ofReal, ofImaginary] = basis[k];
      const [re, im] = [values[2 * (k * traces + receiver)], values[2 * (k * traces + receiver) + 1]];
      for (let n = 0; n < samples; n++) trace[n] += re * ofReal[n] + im * ofImaginary[n];
    }
    data.set(trace, receiver * samples);
  }
  return data;
}
