import { solveDense } from '../linalg/dense.ts';
import type { Tap } from './axis.ts';

export const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const sincSlope = (x: number): number => (Math.abs(x) < 1e-6 ? 0 : (Math.cos(Math.PI * x) - sinc(x)) / x);

/** Keeps one-sided weights from magnifying what lies outside the band. */
const RIDGE = 1e-7;

/**
 * The weights, on `count` nodes from `first`, with the least mean square error at a position over all waves up to `band`
 * times the Nyquist wavenumber. Unlike a windowed sinc, they stay accurate where the nodes all lie on one side.
 * With `slope` they give the derivative, for each cell.
 */
export function fittedTaps(first: number, count: number, at: number, band: number, slope = false): Tap[] {
  const nodes = Array.from({ length: count }, (_, i) => first + i);
  const gram = nodes.map((i) => nodes.map((j) => sinc(band * (i - j)) + (i === j ? RIDGE : 0)));
  const weights = solveDense(
    gram,
    nodes.map((i) => (slope ? band * sincSlope(band * (at - i)) : sinc(band * (i - at)))),
  );
  return nodes.map((index, i) => ({ index, weight: weights[i] }));
}

/** Interpolates a stored field of four or more points a wavelength, on up to `width` of an axis's `nodes`. */
export function fieldTaps(at: number, nodes: number, width: number): Tap[] {
  const nearest = Math.round(at);
  if (nodes === 1 || (Math.abs(at - nearest) < 1e-6 && nearest >= 0 && nearest < nodes)) {
    return [{ index: nodes === 1 ? 0 : nearest, weight: 1 }];
  }
  const count = Math.min(width, nodes);
  return fittedTaps(Math.max(0, Math.min(nodes - count, Math.floor(at) - (count >> 1) + 1)), count, at, 0.5);
}
