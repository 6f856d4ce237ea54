import { AXES, type PerAxis, perAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Lattice } from '../grid/geometry.ts';
import { type AxisMap, type Block, mapAxis, mergeTaps } from '../grid/resample.ts';
import type { DiffusionSolver } from '../methods/settings.ts';
import { diffusionFilter } from './diffusion.ts';

/** Values on a model's samples, indexed [z, y, x]. A section has one sample along y. */
export interface ModelValues {
  lattice: Lattice;
  values: FloatArray;
}

/** The standard deviation of a Gaussian in metres, the same along every axis or by axis. */
export type Smoothing = number | Partial<PerAxis<number>>;

/** A Gaussian, or diffusion among the free samples by the named solver. */
export type Smoother = 'gaussian' | DiffusionSolver;

const REACH = 4;

/** Mirrored half a sample beyond each end, which makes the matrix symmetric and keeps a constant. */
function gaussianMap(count: number, deviation: number): AxisMap {
  // Any wider, and it is the mean to rounding.
  const width = Math.min(deviation, 3 * count);
  const reach = Math.ceil(REACH * width);
  const weights = Array.from({ length: 2 * reach + 1 }, (_, tap) => Math.exp(-(((tap - reach) / width) ** 2) / 2));
  const total = weights.reduce((sum, weight) => sum + weight);
  const mirrored = (index: number): number => {
    const wrapped = ((index % (2 * count)) + 2 * count) % (2 * count);
    return Math.min(wrapped, 2 * count - 1 - wrapped);
  };
  return Array.from({ length: count }, (_, centre) =>
    mergeTaps(weights.map((weight, tap) => ({ index: mirrored(centre + tap - reach), weight: weight / total }))),
  );
}

/** A symmetric linear map. `share` scales the deviation. */
export function gaussianFilter(
  { shape, spacing }: Lattice,
  smoothing: Smoothing,
  share = 1,
): (values: FloatArray) => Float64Array {
  const passes = AXES.flatMap((axis) => {
    const metres = share * (typeof smoothing === 'number' ? smoothing : (smoothing[axis] ?? 0));
    return metres > 0 && shape[axis] > 1 ? [{ axis, map: gaussianMap(shape[axis], metres / spacing[axis]) }] : [];
  });
  return (values) =>
    new Float64Array(
      passes.reduce<Block>((block, { axis, map }) => mapAxis(block, axis, map), { shape, values }).values,
    );
}

/** Half of a smoothing: applied twice, it spreads a point by the whole deviation. */
export function halfFilter(
  lattice: Lattice,
  smoothing: Smoothing,
  free: Uint8Array,
  smoother: Smoother = 'gaussian',
): (values: FloatArray) => Float64Array {
  if (smoother === 'gaussian') return gaussianFilter(lattice, smoothing, Math.SQRT1_2);
  const deviation = perAxis(
    (axis) => Math.SQRT1_2 * (typeof smoothing === 'number' ? smoothing : (smoothing[axis] ?? 0)),
  );
  return diffusionFilter(lattice, deviation, free, smoother);
}

/**
 * Smooths the slowness, which keeps traveltimes. Samples where `free` is 0 stay as they are and take no part, so that
 * water does not leak into the rock below it.
 */
export function smoothModel(
  { lattice, values }: ModelValues,
  smoothing: Smoothing,
  free?: Uint8Array,
  smoother: Smoother = 'gaussian',
): ModelValues {
  if (smoother !== 'gaussian') {
    const half = halfFilter(lattice, smoothing, free ?? new Uint8Array(values.length).fill(1), smoother);
    const slowness = half(half(Float64Array.from(values, (value) => 1 / value)));
    return { lattice, values: slowness.map((value, i) => (free && !free[i] ? values[i] : 1 / value)) };
  }
  const filter = gaussianFilter(lattice, smoothing);
  const shares = new Float64Array(values.length).map((_, i) => (free && !free[i] ? 0 : 1));
  const slowness = filter(shares.map((share, i) => share && 1 / values[i]));
  return { lattice, values: filter(shares).map((total, i) => (shares[i] ? total / slowness[i] : values[i])) };
}
