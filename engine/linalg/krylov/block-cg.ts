/**
 * Breakdown-free block CG (Ji and Li 2017): the directions are orthonormalised, and dependent ones left out.
 * Needs: a real positive definite operator and preconditioner. Stores: four blocks.
 * Stops: when each residual has fallen by `tolerance`, or at `maxIterations`.
 */
import { cholesky, solveCholesky } from '../dense/cholesky.ts';
import { addCombination, type Columns, gram, mapped, orthonormalised, projections } from '../dense/columns.ts';
import { type Flat, norm } from '../flat-space.ts';
import type { Mapping } from '../operator.ts';
import { Unsuitable } from '../unsuitable.ts';
import type { Limits } from './outer.ts';

export function blockCg(apply: Mapping<Flat>, precondition: Mapping<Flat>, rhs: Columns, limits: Limits): Columns {
  const [solutions, residuals] = [rhs.map((b) => new Float64Array(b.length)), rhs.map((b) => b.slice())];
  const targets = rhs.map((b) => limits.tolerance * norm(b));
  let directions = orthonormalised(mapped(precondition, residuals));
  for (let step = 0; step < limits.maxIterations && directions.length > 0; step++) {
    const images = mapped(apply, directions);
    const factor = cholesky(gram(directions, images));
    if (!factor && step > 0) break;
    if (!factor) throw new Unsuitable('the matrix is not positive definite');
    for (const [j, residual] of residuals.entries()) {
      const weights = solveCholesky(factor, projections(directions, residual));
      addCombination(solutions[j], directions, weights);
      addCombination(residual, images, weights, -1);
    }
    if (residuals.every((residual, j) => norm(residual) <= targets[j])) break;
    const conjugate = (z: Flat): Flat =>
      addCombination(z, directions, solveCholesky(factor, projections(images, z)), -1);
    directions = orthonormalised(mapped(precondition, residuals).map(conjugate));
  }
  return solutions;
}
