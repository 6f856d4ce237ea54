/** What a few products with a Gauss-Newton Hessian H tell of it, through Nystrom's approximation, which never exceeds H. */
import { addCombination, gram, projections, times } from '../linalg/dense/columns.ts';
import { type Eigenpairs, symmetricEigen } from '../linalg/dense/symmetric-eigen.ts';
import { norm, rescale } from '../linalg/flat-space.ts';
import { gaussianVectors } from '../linalg/random.ts';
import { nystrom } from '../precond/algebraic/low-rank/nystrom.ts';
import type { LinearMap } from './directions.ts';

export type Hessian = (change: Float64Array) => Promise<Float64Array>;

/** Products come from wave solves, and are right to about this part. */
const NOISE = 1e-6;

async function sketch(hessian: Hessian, probes: Float64Array[]): Promise<Eigenpairs> {
  const images: Float64Array[] = [];
  for (const probe of probes) images.push(await hessian(rescale(probe, 1 / (norm(probe) || 1))));
  return nystrom(probes, images, NOISE);
}

/** The preconditioner P, changed so that the largest eigenvalues of P H fall to the last that `rank` products find. */
export async function sketchedPreconditioner(
  hessian: Hessian,
  precondition: LinearMap,
  length: number,
  rank: number,
): Promise<LinearMap> {
  const { values, vectors } = await sketch(
    hessian,
    gaussianVectors(length, Math.min(rank, length), 1).map(precondition),
  );
  const roots = vectors.map((vector, j) => rescale(vector, Math.sqrt(values[j])));
  const smoothed = roots.map(precondition);
  const core = symmetricEigen(gram(roots, smoothed));
  const least = core.values.find((value) => value > NOISE * (core.values.at(-1) as number)) ?? 0;
  const modes = times(smoothed, core.vectors);
  const weights = core.values.map((value) => (value > least ? (least / value - 1) / value : 0));
  return (input) =>
    addCombination(
      precondition(input),
      modes,
      projections(modes, input).map((share, j) => share * weights[j]),
    );
}

export interface Resolved {
  /** The diagonal of (H + mu / scaling)^-1 H, from below. */
  diagonal: Float64Array;
  /** Of the scaled Hessian, over the largest. */
  eigenvalues: number[];
}

/** `damping` is mu as a share of the largest eigenvalue. `scaling` is roughly the inverse of the Hessian's diagonal. */
export async function resolvedBy(
  hessian: Hessian,
  scaling: Float64Array,
  rank: number,
  damping: number,
): Promise<Resolved> {
  const scaled: LinearMap = (values) => values.map((value, i) => value * Math.sqrt(scaling[i]));
  const probes = gaussianVectors(scaling.length, Math.min(rank, scaling.length), 1);
  const { values, vectors } = await sketch(async (change) => scaled(await hessian(scaled(change))), probes);
  const eigenvalues = values.map((value) => value / values[0]);
  const diagonal = new Float64Array(scaling.length);
  for (const [j, vector] of vectors.entries()) {
    const share = eigenvalues[j] / (eigenvalues[j] + damping);
    for (let i = 0; i < diagonal.length; i++) diagonal[i] += share * vector[i] ** 2;
  }
  return { diagonal, eigenvalues };
}
