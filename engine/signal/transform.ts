import { type Complex, complex, mul, scale } from '../complex.ts';
export interface TimeSeries {
  values: ArrayLike<number>;
  start: number;
  interval: number;
}

/** exp(i omega time) */
export function phaseAt(time: number, frequency: number, damping: number): Complex {
  const angle = 2 * Math.PI * frequency * time;
  return scale(complex(Math.cos(angle), Math.sin(angle)), Math.exp(-damping * time));
}

/** The transform of a sampled signal, by Horner's rule in exp(i omega dt). */
export function transform({ values, start, interval }: TimeSeries, frequency: number, damping: number): Complex {
  const step = phaseAt(interval, frequency, damping);
  let [re, im] = [0, 0];
  for (let n = values.length - 1; n >= 0; n--) {
    const next = re * step.re - im * step.im + values[n];
    im = re * step.im + im * step.re;
    re = next;
  }
  return scale(mul(complex(re, im), phaseAt(start, frequency, damping)), interval);
}
