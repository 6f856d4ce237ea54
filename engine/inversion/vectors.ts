import { type Complex, complex } from '../complex.ts';
import type { FloatArray } from '../compute/precision.ts';

export { addScaled, dot } from '../linalg/flat-space.ts';

export const difference = (a: FloatArray, b: FloatArray): Float64Array =>
  new Float64Array(a.length).map((_, i) => a[i] - b[i]);

export function largestSize(values: FloatArray): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

export function joined(parts: ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => {
    whole.set(part, at);
    return at + part.length;
  }, 0);
  return whole;
}

/** Views of an array, as so many stretches of one length. */
export function stretches<A extends FloatArray | Uint8Array>(values: A, count: number): A[] {
  const length = values.length / count;
  return Array.from({ length: count }, (_, i) => values.subarray(i * length, (i + 1) * length) as A);
}

/** Entry i of interleaved complex values. */
export const entry = (values: FloatArray, i: number): Complex => complex(values[2 * i], values[2 * i + 1]);

export function addEntry(values: FloatArray, i: number, { re, im }: Complex): void {
  values[2 * i] += re;
  values[2 * i + 1] += im;
}

export function timesComplex(values: Float64Array, { re, im }: Complex): Float64Array {
  const product = new Float64Array(values.length);
  for (let i = 0; i < values.length; i += 2) {
    product[i] = re * values[i] - im * values[i + 1];
    product[i + 1] = re * values[i + 1] + im * values[i];
  }
  return product;
}
