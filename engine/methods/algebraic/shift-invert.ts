/**
 * The eigenpairs of A x = value M x up to a bound, by Lanczos's method on (A - shift M)^-1 M (Ericsson and Ruhe 1980). The
 * inertia at the bound says how many there are. Needs: A real and positive semidefinite, M positive definite.
 * Stores: exact factors of the whole, and about four vectors for each eigenvalue.
 */
import type { Eigenpairs } from '../../linalg/dense/symmetric-eigen.ts';
import type { Flat } from '../../linalg/flat-space.ts';
import { dissectionOrder } from '../../linalg/graph/dissection.ts';
import { graphOf } from '../../linalg/graph/graph.ts';
import { largestEigenpairs } from '../../linalg/krylov/lanczos.ts';
import { sum } from '../../linalg/sparse/algebra.ts';
import { ldl } from '../../linalg/sparse/ldl.ts';
import { Unsuitable } from '../../linalg/unsuitable.ts';
import type { Pencil } from './schur-cheb.ts';

/** By rising value, with x^T M x = 1. */
export function shiftInvert({ stiffness, mass }: Pencil, bound: number): Eigenpairs {
  const [shift, atBound] = [-0.05 * bound, sum(stiffness, mass, -bound)];
  const order = dissectionOrder(graphOf(atBound));
  const count = ldl(atBound, order).negatives;
  const { solve } = ldl(sum(stiffness, mass, -shift), order);
  const apply = (input: Flat, output: Flat): void => solve(mass.times(input), output);
  // A symmetric model repeats its eigenvalues, and a wider band finds more of each.
  for (const band of [3, 12, 48]) {
    const { values, vectors } = largestEigenpairs(mass.rows, apply, {
      count,
      band,
      metric: mass.apply,
      tolerance: 1e-9,
      restarts: 100,
    });
    const found = values.map((value) => shift + 1 / value);
    if (found.every((value) => value <= bound * (1 + 1e-8))) return { values: found, vectors };
  }
  throw new Unsuitable('an eigenvalue repeats too often');
}
