/**
 * A scaling of updates that knows the regularisers: (I / scaling + R / h)^-1 among the free samples, where R is their
 * Hessian and h / scaling stands for the misfit's. Without it, a strong penalty on slopes holds every step to the size
 * that its roughest part allows.
 * Needs: products with R, of which only the links between neighbours count. Stores: the matrix and its solver.
 */
import { eachNode } from '../axes.ts';
import type { Lattice } from '../grid/geometry.ts';
import type { DiffusionSolver } from '../methods/settings.ts';
import { freeSamples, inverseAmong, linkMatrix } from './diffusion.ts';
import type { LinearMap } from './directions.ts';

/** x + 2y + 3z, modulo this, differs between any two of a sample and its six neighbours. */
const COLOURS = 7;

/** The h at which one step along the scaled gradient would take a quadratic misfit to 0. */
export const misfitCurvature = (misfit: number, gradient: Float64Array, scaling?: Float64Array): number =>
  gradient.reduce((sum, value, i) => sum + value * value * (scaling?.[i] ?? 1), 0) / (2 * misfit);

/** `hessian` is R / h. */
export function regularisedScaling(
  lattice: Lattice,
  free: Uint8Array,
  hessian: LinearMap,
  scaling: Float64Array | undefined,
  method: DiffusionSolver,
): LinearMap {
  const colours = new Uint8Array(free.length);
  let next = 0;
  eachNode(lattice.shape, (x, y, z) => {
    colours[next++] = (x + 2 * y + 3 * z) % COLOURS;
  });
  const images = Array.from({ length: COLOURS }, (_, colour) =>
    hessian(Float64Array.from(colours, (own) => Number(own === colour))),
  );
  const samples = freeSamples(free);
  // The bounds keep the matrix definite for a regulariser that reaches beyond the neighbours.
  const matrix = linkMatrix(
    lattice,
    samples,
    (i) =>
      1 / (scaling?.[i] ?? 1) +
      Math.max(
        0,
        images.reduce((sum, image) => sum + image[i], 0),
      ),
    ({ from, to }) => Math.max(0, -(images[colours[to]][from] + images[colours[from]][to]) / 2),
  );
  return inverseAmong(samples, matrix, method);
}
