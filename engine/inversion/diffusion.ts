/**
 * Smoothing by implicit diffusion among the free samples: (I - div D grad)^-1, with no flow across a mask's edge. Unlike a
 * Gaussian it does not reach across a valley or a channel of water. It is symmetric, and keeps constants and sums.
 */

import { AXES, type Axis, type PerAxis, perAxis } from '../axes.ts';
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

/** A matrix on `samples` that couples neighbours. A link with a weight to a fixed sample holds that one at 0. */
export function linkMatrix(
  { shape }: Lattice,
  samples: Int32Array,
  diagonal: (sample: number) => number,
  weight: (link: { from: number; to: number; axis: Axis; isFree: boolean }) => number,
): SparseMatrix {
  const unknownOf = inverseOrder(samples, shape.x * shape.y * shape.z);
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  return byRows(samples.length, samples.length, 1, (i, row) => {
    const from = samples[i];
    row.add(i, diagonal(from));
    for (const axis of AXES) {
      const at = Math.floor(from / strides[axis]) % shape[axis];
      for (const step of [-1, 1]) {
        if (at + step < 0 || at + step >= shape[axis]) continue;
        const to = from + step * strides[axis];
        const isFree = unknownOf[to] >= 0;
        const conductance = weight({ from, to, axis, isFree });
        row.add(i, conductance);
        if (isFree) row.add(unknownOf[to], -conductance);
      }
    }
  });
}

/** One step, which spreads a point by `deviation` metres along each axis. */
function diffusionMatrix(lattice: Lattice, deviation: PerAxis<number>, samples: Int32Array): SparseMatrix {
  const weights = perAxis((axis) => Math.min(MOST_SAMPLES, deviation[axis] / lattice.spacing[axis]) ** 2 / 2);
  return linkMatrix(
    lattice,
    samples,
    () => 1,
    ({ axis, isFree }) => (isFree ? weights[axis] : 0),
  );
}

export const freeSamples = (free: Uint8Array): Int32Array => range(0, free.length).filter((i) => free[i] !== 0);

/** The inverse of a matrix whose unknowns are `samples`. The other samples take no part, and come out as 0. */
export function inverseAmong(
  samples: Int32Array,
  matrix: SparseMatrix,
  method: DiffusionSolver,
): (values: FloatArray) => Float64Array {
  const solver = samples.length > 0 ? sparseSolver(matrix, method) : undefined;
  return (values) => {
    const smoothed = new Float64Array(values.length);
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

export function diffusionFilter(
  lattice: Lattice,
  deviation: PerAxis<number>,
  free: Uint8Array,
  method: DiffusionSolver,
): (values: FloatArray) => Float64Array {
  const samples = freeSamples(free);
  return inverseAmong(samples, diffusionMatrix(lattice, deviation, samples), method);
}
