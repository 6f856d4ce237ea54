import type { Lattice } from '../grid/geometry.ts';
import type { LinearMap } from './directions.ts';
import { gaussianFilter, type Smoothing } from './smoothing.ts';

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

/** Smoothing and scaling, arranged as G D G so that the map is symmetric and positive. */
export function preconditioner(lattice: Lattice, smoothing: Smoothing, scaling?: Float64Array): LinearMap {
  const half = gaussianFilter(lattice, smoothing, Math.SQRT1_2);
  return (values) => half(half(values).map((value, i) => value * (scaling?.[i] ?? 1)));
}
