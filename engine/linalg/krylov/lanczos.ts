/**
 * The largest eigenpairs of a symmetric operator, by Lanczos's method in bands (Ruhe 1979), fully reorthogonalised and
 * thickly restarted (Wu and Simon 2000). A band of b vectors finds eigenvalues that repeat up to b times.
 * Needs: a real operator that is self-adjoint, in the inner product of `metric` if one is given.
 * Stores: about twice as many vectors as are wanted. Stops: at the tolerance, or after `restarts`.
 */
import { addCombination, type Columns, mapped, projections, times, zeroColumns } from '../dense/columns.ts';
import { type Eigenpairs, symmetricEigen } from '../dense/symmetric-eigen.ts';
import { dot, type Flat, rescale } from '../flat-space.ts';
import type { Mapping } from '../operator.ts';
import { gaussianVectors } from '../random.ts';

export interface LanczosOptions {
  count: number;
  /** On each pair's residual, relative to the largest modulus among the wanted values. */
  tolerance?: number;
  restarts?: number;
  band?: number;
  seed?: number;
  /** Symmetric and positive definite. The vectors are orthonormal in it. */
  metric?: Mapping<Flat>;
  /** A guess at the wanted vectors' sum. */
  start?: Flat;
}

/** By falling value. */
export function largestEigenpairs(size: number, apply: Mapping<Flat>, options: LanczosOptions): Eigenpairs {
  const { tolerance = 1e-4, restarts = 30, seed = 1, metric, start } = options;
  const [count, band] = [Math.min(options.count, size), Math.min(options.band ?? 2, size)];
  if (count <= 0) return { values: [], vectors: [] };
  const most = Math.min(size, 2 * count + 12 * band);
  let [basis, weighted]: Columns[] = [[], []];
  let draws = 0;
  /** Adds what is new in a vector, or else a random one. Gives the vector's coordinates. */
  const extend = (vector: Flat): Flat => {
    const shares = new Float64Array(most + band);
    for (let pass = 0; pass < 2; pass++) {
      const found = projections(weighted, vector);
      addCombination(vector, basis, found, -1);
      for (const [i, share] of found.entries()) shares[i] += share;
    }
    if (basis.length === size) return shares;
    const image = metric ? mapped(metric, [vector])[0] : vector;
    const length = Math.sqrt(Math.max(0, dot(vector, image)));
    if (length > 1e-11 * Math.sqrt(dot(shares, shares))) {
      shares[basis.length] = length;
      basis.push(rescale(vector, 1 / length));
      weighted.push(metric ? rescale(image, 1 / length) : vector);
    } else if (draws < 2 * size) extend(gaussianVectors(size, 1, seed + 1000 * ++draws)[0]);
    return shares;
  };
  for (const [i, vector] of gaussianVectors(size, band, seed).entries())
    extend(i === 0 && start ? start.slice() : vector);

  // Column j holds the coordinates of the image of basis vector j, of which the rows up to j are always current.
  let images: Columns = [];
  for (let restart = 0; ; restart++) {
    while (images.length < Math.min(most, basis.length)) images.push(extend(mapped(apply, [basis[images.length]])[0]));
    const used = images.length;
    const projected = zeroColumns(used, used).map((column, j) =>
      column.map((_, i) => images[Math.max(i, j)][Math.min(i, j)]),
    );
    const ritz = symmetricEigen(projected);
    const [values, vectors] = [ritz.values.reverse(), ritz.vectors.reverse()];
    const outside = images.map((column) => column.subarray(used));
    const scale = Math.max(Math.abs(values[0]), Math.abs(values[Math.min(count, used) - 1]));
    const misses = times(outside, vectors.slice(0, count)).some((rest) => Math.hypot(...rest) > tolerance * scale);
    const done = !misses || used === basis.length || restart === restarts;
    const kept = vectors.slice(0, done ? count : count + Math.floor((used - count) / 3));
    const turned = (columns: Columns): Columns => [...times(columns.slice(0, used), kept), ...columns.slice(used)];
    if (done) return { values: values.slice(0, count), vectors: times(basis.slice(0, used), kept) };
    basis = turned(basis);
    weighted = metric ? turned(weighted) : [...basis];
    images = kept.map((_, j) => new Float64Array(most + band).fill(values[j], j, j + 1));
  }
}

/** The largest eigenvalue, roughly and from below. */
export const largestEigenvalue = (size: number, apply: Mapping<Flat>, metric?: Mapping<Flat>): number =>
  largestEigenpairs(size, apply, { count: 1, band: 1, tolerance: 1e-2, restarts: 2, metric }).values[0] ?? 0;
