import { type Complex, complex, mul, scale, ZERO } from '../complex.ts';
import { phaseAt, type TimeSeries, transform } from './transform.ts';
export interface Wavelet {
  /** The integral of w(t) exp(i omega t) over time, at omega = 2 pi frequency + i damping. */
  spectrum(frequency: number, damping: number): Complex;
  /** The wavelet is nil before this time, in seconds. */
  start: number;
  /** The spectrum is nil above this frequency. */
  bandLimit: number;
}

export function sampled(samples: TimeSeries): Wavelet {
  const nyquist = 0.5 / samples.interval;
  return {
    spectrum: (frequency, damping) => (frequency > nyquist ? ZERO : transform(samples, frequency, damping)),
    start: samples.start,
    bandLimit: nyquist,
  };
}

/** (1 - 2 a t^2) exp(-a t^2) about `delay`, with a = (pi peak)^2. */
export function ricker(peak: number, delay = 1.5 / peak): Wavelet {
  const a = (Math.PI * peak) ** 2;
  const spectrum = (frequency: number, damping: number): Complex => {
    const omega = complex(2 * Math.PI * frequency, damping);
    const u = scale(mul(omega, omega), 1 / (4 * a));
    const bell = scale(complex(Math.cos(u.im), -Math.sin(u.im)), 2 * Math.sqrt(Math.PI / a) * Math.exp(-u.re));
    return mul(mul(u, bell), phaseAt(delay, frequency, damping));
  };
  return { spectrum, start: delay - 1.5 / peak, bandLimit: 5 * peak };
}

/** A trapezoid in frequency, with a peak of 1 in time. */
export function ormsby([f1, f2, f3, f4]: readonly number[], given?: number): Wavelet {
  const halfWidth = 2 / Math.min(f2 - f1, f4 - f3);
  const delay = given ?? halfWidth;
  const area = f4 + f3 - f2 - f1;
  const triangle = (f: number, t: number): number =>
    t === 0 ? f * f : (Math.sin(Math.PI * f * t) / (Math.PI * t)) ** 2;
  const ramp = (low: number, high: number, t: number): number => (triangle(high, t) - triangle(low, t)) / (high - low);

  // Its tails fall off only as 1/t^2, so it has no damped transform until they are tapered away.
  const half = Math.ceil(halfWidth * 4 * f4);
  const interval = halfWidth / half;
  const values = Float64Array.from({ length: 2 * half + 1 }, (_, n) => {
    const t = (n - half) * interval;
    const taper = Math.abs(t) < halfWidth / 2 ? 1 : Math.sin((Math.PI * t) / halfWidth) ** 2;
    return (taper * (ramp(f3, f4, t) - ramp(f1, f2, t))) / area;
  });
  const finite = sampled({ values, start: delay - halfWidth, interval });

  const spectrum = (frequency: number, damping: number): Complex => {
    if (damping > 0) return finite.spectrum(frequency, damping);
    const height = Math.max(0, Math.min((frequency - f1) / (f2 - f1), 1, (f4 - frequency) / (f4 - f3)));
    return scale(phaseAt(delay, frequency, 0), height / area);
  };
  return { spectrum, start: finite.start, bandLimit: finite.bandLimit };
}
