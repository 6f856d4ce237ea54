/**
 * Deflated conjugate gradients (Frank and Vuik 2001).
 * Needs: a Hermitian positive definite operator, and its exact coarse correction Q. Stores: four vectors.
 * Stops: when told to, or in a direction that is not one of descent.
 */

import { complex, MINUS_ONE, ONE } from '../../complex.ts';
import type { Mapping, Operator } from '../operator.ts';
import { type Cycle, cycleOf } from './method.ts';

export const CG_VECTORS = 4;

/** `started` is told the norm of the residual after the first coarse correction, by which the paper measures. */
export function deflatedCg({ space, apply }: Operator, correct: Mapping, started?: (norm: number) => void): Cycle {
  const [p, w, q, aq] = space.allocateMany(CG_VECTORS);
  /** Leaves q = Q vector, and takes A q from the vector. */
  const project = (vector: number): number => {
    correct(vector, q);
    apply(q, aq);
    return space.addTo(vector, aq, MINUS_ONE);
  };
  return cycleOf(space, (solution, r, _, proceed) => {
    let norm = project(r);
    space.addTo(solution, q);
    started?.(norm);
    space.copy(r, p);
    while (norm > 0) {
      apply(p, w);
      project(w);
      const alpha = norm ** 2 / space.dots([p], w)[0].re;
      if (!(alpha > 0 && Number.isFinite(alpha))) return;
      space.combine(solution, [
        [solution, ONE],
        [p, complex(alpha)],
        [q, complex(-alpha)],
      ]);
      const before = norm;
      norm = space.addTo(r, w, complex(-alpha));
      if (!proceed(norm)) return;
      space.combine(p, [
        [p, complex((norm / before) ** 2)],
        [r, ONE],
      ]);
    }
  });
}
