/**
 * Smoothing by implicit diffusion among the free samples: (I - div D grad)^-1, with no flow across a mask's edge. Unlike a
 * Gaussian it does not reach across a valley or a channel of water. It is symmetric, and keeps constants and sums.
 */

import { AXES, type PerAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import { InputError } from '../errors.ts';
import type { Lattice } from '../grid/geometry.ts';
import { gather, scatter } from '../linalg/flat-space.ts';
import { inverseOrder, range } from '../linalg/indices.ts';
import { byRows } from '../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../linalg/sparse/matrix.ts';
import { sparseSolver } from '../methods/algebraic/solver.ts';
import type { DiffusionSolver } from '../methods/settings.ts';

const LIMITS = { tolerance: 1e-9, maxIterations: 50_000 };
/** Wider, it is the mean of each connected piece to within the tolerance that rounding allows. */
const MOST_SAMPLES = 1000;

/** One step, which spreads a point by `deviation` metres along each axis. */
export function diffusionMatrix(
  { shape, spacing }: Lattice,
  deviation: PerAxis<number>,
  samples: Int32Array,
): SparseMatrix {
  const unknownOf = inverseOrder(samples, shape.x * shape.y * shape.z);
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  return byRows(samples.length, samples.length, 1, (i, row) => {
    row.add(i, 1);
    for (const axis of AXES) {
      const weight = Math.min(MOST_SAMPLES, deviation[axis] / spacing[axis]) ** 2 / 2;
      const at = Math.floor(samples[i] / strides[axis]) % shape[axis];
      for (const step of [-1, 1]) {
        const j = at + step >= 0 && at + step < shape[axis] ? unknownOf[samples[i] + step * strides[axis]] : -1;
        if (j < 0) continue;
        row.add(i, weight);
        row.add(j, -weight);
      }
    }
  });
}

/** Fixed samples take no part, and come out as 0. */
export function diffusionFilter(
  lattice: Lattice,
  deviation: PerAxis<number>,
  free: Uint8Array,
  method: DiffusionSolver,
): (values: FloatArray) => Float64Array {
  const samples = range(0, free.length).filter((i) => free[i] !== 0);
  const solver = samples.length > 0 ? sparseSolver(diffusionMatrix(lattice, deviation, samples), method) : undefined;
  return (values) => {
    const smoothed = new Float64Array(free.length);
    if (!solver) return smoothed;
    const { solution, converged } = solver.solve(
      gather(new Float64Array(values), samples, new Float64Array(samples.length)),
      LIMITS,
    );
    if (converged) return scatter(solution, samples, smoothed);
    throw new InputError(
      `Smoothing by ${method} missed its tolerance. Smooth less, or choose another inversion.smoother.`,
    );
  };
}
