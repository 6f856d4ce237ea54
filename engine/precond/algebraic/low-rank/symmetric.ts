/** Low-rank corrections of a positive definite approximate inverse M, from the eigenpairs of I - M A nearest to 1. */
import { type Columns, mapped } from '../../../linalg/dense/columns.ts';
import type { Flat } from '../../../linalg/flat-space.ts';
import { largestEigenpairs } from '../../../linalg/krylov/lanczos.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { Unsuitable } from '../../../linalg/unsuitable.ts';
import { addLowRank, type Inverse } from '../inverse.ts';

/** I - A M, which is self-adjoint in the inner product of M. */
export function errorOf(length: number, apply: Mapping<Flat>, solve: Mapping<Flat>): Mapping<Flat> {
  const between = new Float64Array(length);
  return (input, output) => {
    solve(input, between);
    apply(between, output);
    for (let i = 0; i < length; i++) output[i] = input[i] - output[i];
  };
}

/** The largest eigenvalues of I - M A, which lie below 1, and vectors W with W^T M^-1 W = I. */
export function errorModes(
  size: number,
  apply: Mapping<Flat>,
  solve: Mapping<Flat>,
  options: { count: number; seed?: number; tolerance?: number; restarts?: number },
): { values: number[]; vectors: Columns } {
  const defaults = { tolerance: 1e-3, restarts: 4, metric: solve };
  const { values, vectors } = largestEigenpairs(size, errorOf(size, apply, solve), { ...defaults, ...options });
  if (values[0] > 1 + 1e-8) throw new Unsuitable('the matrix is not positive definite');
  return { values: values.map((value) => Math.min(value, 1 - 1e-12)), vectors: mapped(solve, vectors) };
}

/** M + W diag(s / (1 - s)) W^T (Franceschini et al. 2018, (3.13) and (3.23)), which moves those eigenvalues of M A to 1. */
export function corrected(size: number, apply: Mapping<Flat>, inverse: Inverse, count: number, seed?: number): Inverse {
  const { values, vectors } = errorModes(size, apply, inverse.solve, { count, seed, restarts: 2 });
  const weights = values.map((value) => Math.max(0, value) / (1 - value));
  const solve: Mapping<Flat> = (input, output) => {
    inverse.solve(input, output);
    addLowRank(vectors, weights, input, output);
  };
  return { solve, definite: true, entries: inverse.entries + size * vectors.length };
}
