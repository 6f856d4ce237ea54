import type { Stencil } from './stencil.ts';

/** The series of d / z and of its d'(z), where d = 2 - 2 cos sqrt(z); highest power first. */
function cosineSeries(terms: number): { value: Float64Array; slope: Float64Array } {
  const value = [1];
  for (let n = 1; n < terms; n++) value.push(-value[n - 1] / ((2 * n + 1) * (2 * n + 2)));
  return {
    value: Float64Array.from(value).reverse(),
    slope: Float64Array.from(value, (coefficient, n) => coefficient * (n + 1)).reverse(),
  };
}

const SERIES = { compact: cosineSeries(10), 'second-order': cosineSeries(1) };

/**
 * What a node's z = (k h)^2 becomes in the discrete equation. With d = 2 - 2 cos(k h), or z for the second-order scheme,
 *
 *     kappa = d / (1 - m1 d),      amplitude = sqrt(d'(z)) / (1 - m1 d).
 *
 * A radiating face adds 2 i k h d'(z) to d, which is exact for a wave that meets it head on. Both are analytic in z, so
 * a filtered medium may overshoot below zero. Results are left in `re` and `im`, since this runs for every node.
 */
export class Dispersion {
  re = 0;
  im = 0;
  readonly #m1: number;
  readonly #value: Float64Array;
  readonly #slope: Float64Array;

  constructor({ scheme, m1 }: Stencil) {
    this.#m1 = m1;
    this.#value = SERIES[scheme].value;
    this.#slope = SERIES[scheme].slope;
  }

  kappa(zRe: number, zIm: number, radiation: number): void {
    this.#difference(zRe, zIm, radiation);
    this.#divideByMass(this.re, this.im);
  }

  amplitude(zRe: number, zIm: number, radiation: number): void {
    this.#series(this.#slope, zRe, zIm);
    this.#squareRoot();
    const { re, im } = this;
    this.#difference(zRe, zIm, radiation);
    this.#divideByMass(re, im);
  }

  #series(coefficients: Float64Array, zRe: number, zIm: number): void {
    let re = 0;
    let im = 0;
    if (zIm === 0) for (let n = 0; n < coefficients.length; n++) re = re * zRe + coefficients[n];
    else {
      for (let n = 0; n < coefficients.length; n++) {
        const next = re * zRe - im * zIm + coefficients[n];
        im = re * zIm + im * zRe;
        re = next;
      }
    }
    this.re = re;
    this.im = im;
  }

  #times(re: number, im: number): void {
    const product = this.re * re - this.im * im;
    this.im = this.re * im + this.im * re;
    this.re = product;
  }

  /** The root with neither part negative, for an argument in the upper half plane. */
  #squareRoot(): void {
    const { re, im } = this;
    const modulus = Math.sqrt(re * re + im * im);
    const larger = Math.sqrt((modulus + Math.abs(re)) / 2);
    const smaller = larger > 0 ? im / (2 * larger) : 0;
    this.re = re >= 0 ? larger : Math.abs(smaller);
    this.im = re >= 0 ? smaller : larger;
  }

  #difference(zRe: number, zIm: number, radiation: number): void {
    let [faceRe, faceIm] = [0, 0];
    if (radiation !== 0) {
      this.re = zRe;
      this.im = zIm;
      this.#squareRoot();
      const { re, im } = this;
      this.#series(this.#slope, zRe, zIm);
      this.#times(re, im);
      [faceRe, faceIm] = [-2 * radiation * this.im, 2 * radiation * this.re];
    }
    this.#series(this.#value, zRe, zIm);
    this.#times(zRe, zIm);
    this.re += faceRe;
    this.im += faceIm;
  }

  /** Replaces d by the numerator over 1 - m1 d. */
  #divideByMass(re: number, im: number): void {
    const massRe = 1 - this.#m1 * this.re;
    const massIm = -this.#m1 * this.im;
    const inverse = 1 / (massRe * massRe + massIm * massIm);
    this.re = (re * massRe + im * massIm) * inverse;
    this.im = (im * massRe - re * massIm) * inverse;
  }
}
