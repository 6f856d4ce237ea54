import { type Complex, complex } from '../complex.ts';
import type { FloatArray } from '../compute/precision.ts';
import { Space, type Weighted } from './space.ts';

/** A vector without a grid. Complex values are interleaved. */
export type Flat = Float64Array;

/** Numbers to an unknown: 1 if real, 2 if complex. */
export type Width = 1 | 2;

/** Of interleaved complex values, this is the real part of their inner product. */
export function dot(a: FloatArray, b: FloatArray): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const norm = (vector: Flat): number => Math.sqrt(dot(vector, vector));

export function addScaled(target: FloatArray, factor: number, values: FloatArray): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

export function rescale(target: Flat, factor: number): Flat {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
  return target;
}

/** part[i] = whole[at[i]] */
export function gather(whole: Flat, at: Int32Array, part: Flat, width: Width = 1): Flat {
  if (width === 1) for (let i = 0; i < at.length; i++) part[i] = whole[at[i]];
  else for (let i = 0; i < 2 * at.length; i++) part[i] = whole[2 * at[i >> 1] + (i & 1)];
  return part;
}

/** whole[at[i]] = part[i] */
export function scatter(part: Flat, at: Int32Array, whole: Flat, width: Width = 1): Flat {
  if (width === 1) for (let i = 0; i < at.length; i++) whole[at[i]] = part[i];
  else for (let i = 0; i < 2 * at.length; i++) whole[2 * at[i >> 1] + (i & 1)] = part[i];
  return whole;
}

function complexDot(a: Flat, b: Flat): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return { re, im };
}

/** output = kept * output + weight * vector. Where `kept` is 0, what the output holds is ignored. */
function accumulate(output: Flat, kept: 0 | 1, vector: Flat, { re, im }: Complex, width: Width): void {
  const { length } = output;
  if (width === 1 || im === 0) {
    if (kept) for (let i = 0; i < length; i++) output[i] += re * vector[i];
    else for (let i = 0; i < length; i++) output[i] = re * vector[i];
    return;
  }
  for (let i = 0; i < length; i += 2) {
    const a = vector[i];
    const b = vector[i + 1];
    output[i] = (kept ? output[i] : 0) + re * a - im * b;
    output[i + 1] = (kept ? output[i + 1] : 0) + re * b + im * a;
  }
}

/** Real or complex vectors of `size` unknowns, in double precision. A real space ignores imaginary weights. */
export class FlatSpace extends Space<Flat> {
  readonly precision = 'double';
  readonly size: number;
  readonly width: Width;

  constructor(size: number, width: Width = 1) {
    super();
    this.size = size;
    this.width = width;
  }

  allocate(): Flat {
    return new Float64Array(this.size * this.width);
  }

  filled(next: () => Complex): Flat {
    const vector = this.allocate();
    for (let i = 0; i < vector.length; i += this.width) {
      const { re, im } = next();
      vector[i] = re;
      if (this.width === 2) vector[i + 1] = im;
    }
    return vector;
  }

  dots(others: readonly Flat[], vector: Flat): Complex[] {
    return others.map((other) => (this.width === 1 ? complex(dot(other, vector)) : complexDot(other, vector)));
  }

  combine(output: Flat, terms: readonly Weighted<Flat>[]): number {
    if (terms.length === 0) output.fill(0);
    for (const [i, [vector, weight]] of terms.entries()) {
      const unchanged = vector === output && weight.re === 1 && weight.im === 0;
      if (!unchanged) accumulate(output, i === 0 ? 0 : 1, vector, weight, this.width);
    }
    return norm(output);
  }

  override copy(from: Flat, to: Flat): void {
    to.set(from);
  }

  /** The unknowns from `first` to before `end`, as a vector of their own that shares their memory. */
  slice(vector: Flat, first: number, end = this.size): Flat {
    return vector.subarray(this.width * first, this.width * end);
  }
}
