import type { Lattice } from '../grid/geometry.ts';
import type { Part } from './descent.ts';
import type { LinearMap } from './directions.ts';
import { gaussianFilter } from './smoothing.ts';
import { dot, joined, stretches } from './vectors.ts';

/**
 * The inverse of the illumination, with a mean near 1. `floor` is a share of its mean over the free samples. The
 * illumination carries the pattern of the solver's grid, which a blur over `blur` metres removes.
 */
export function illuminationScaling(
  lattice: Lattice,
  illumination: Float64Array,
  free: Uint8Array,
  { floor, blur }: { floor: number; blur: number },
): Float64Array {
  const blurred = gaussianFilter(lattice, blur)(illumination);
  const count = free.reduce((sum, isFree) => sum + isFree, 0);
  const mean = blurred.reduce((sum, value, i) => sum + free[i] * value, 0) / count;
  return blurred.map((value) => (mean > 0 ? 1 / (value / mean + floor) : 1));
}

/** Each parameter's map on its own stretch of a model. */
export const byParts =
  (maps: LinearMap[]): LinearMap =>
  (values) =>
    joined(stretches(values, maps.length).map((one, part) => maps[part](one)));

export const scaledBy =
  (scaling?: Float64Array): LinearMap =>
  (values) =>
    values.map((value, i) => value * (scaling?.[i] ?? 1));

/** Smoothing and scaling, arranged as G D G so that the map is symmetric and positive. Each parameter has its own G. */
export function preconditioner(filters: LinearMap[], scale: LinearMap): LinearMap {
  const half = byParts(filters);
  return (values) => half(scale(half(values)));
}

/**
 * The data feel one parameter far more than another, and steepest descent would move that one alone. These factors make
 * a first `update` change every part by the same share of its size, as an RMS over its samples.
 */
export function balancingFactors(model: Float64Array, update: Float64Array, parts: Part[]): number[] {
  const models = stretches(model, parts.length);
  const shares = stretches(update, parts.length).map((values, part) => {
    const relative = values.map((value, i) => value && value / (parts[part].size ?? models[part][i]));
    return Math.sqrt(dot(relative, relative));
  });
  const largest = Math.max(...shares);
  return shares.map((share) => (share > 0 ? largest / share : 1));
}
