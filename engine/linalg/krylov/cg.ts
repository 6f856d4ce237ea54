/**
 * Conjugate gradients, preconditioned (Hestenes and Stiefel 1952) or deflated (Frank and Vuik 2001).
 * Needs: a Hermitian positive definite operator, and a fixed preconditioner of that kind or the exact coarse correction Q.
 * Stores: three vectors, or four with deflation.
 * Stops: when told to, or in a direction that is not one of descent.
 */

import { complex, MINUS_ONE, ONE } from '../../complex.ts';
import type { Mapping, Operator, OperatorOn } from '../operator.ts';
import { type Cycle, cycleOf, type KrylovMethod } from './method.ts';

/**
 * `measure` chooses the norm that is reported: the residual's own, or that of the preconditioned residual z, or the root
 * of r . z. The last two are scaled to start from the first.
 */
export const conjugateGradients = (measure: 'residual' | 'preconditioned' | 'energy' = 'residual'): KrylovMethod => ({
  flexible: false,
  vectors: () => 3,
  create<V>({ space, apply }: OperatorOn<V>, precondition: Mapping<V>): Cycle<V> {
    const [p, w, z] = space.allocateMany(3);
    return cycleOf(space, (solution, r, first, proceed) => {
      const project = (): number => {
        precondition(r, z);
        return space.dots([r], z)[0].re;
      };
      const size = (rho: number): number => (measure === 'energy' ? Math.sqrt(Math.abs(rho)) : space.norm(z));
      let rho = project();
      const unit = first / size(rho);
      space.copy(z, p);
      for (;;) {
        apply(p, w);
        const alpha = rho / space.dots([p], w)[0].re;
        if (!(alpha > 0 && Number.isFinite(alpha))) return;
        space.addTo(solution, p, complex(alpha));
        const norm = space.addTo(r, w, complex(-alpha));
        if (measure === 'residual' && !proceed(norm)) return;
        const before = rho;
        rho = project();
        if (measure !== 'residual' && !proceed(unit * size(rho))) return;
        space.combine(p, [
          [p, complex(rho / before)],
          [z, ONE],
        ]);
      }
    });
  },
});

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
