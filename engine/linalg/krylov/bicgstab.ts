/**
 * Bi-CGSTAB (van der Vorst 1992), preconditioned on the right. An iteration takes two products.
 * Needs: a preconditioner that stays the same. Stores: five vectors.
 * Stops: when told to, or when an inner product with the shadow residual vanishes.
 */

import { abs, div, isFiniteComplex, mul, ONE, scale } from '../../complex.ts';
import { type OperatorOn, type Preconditioner, withImage } from '../operator.ts';
import { type Cycle, cycleOf, type KrylovMethod } from './method.ts';

const VECTORS = 5;

export const bicgstab: KrylovMethod = {
  flexible: false,
  vectors: () => VECTORS,
  create<V>(operator: OperatorOn<V>, precondition: Preconditioner<V>): Cycle<V> {
    const { space } = operator;
    const extend = withImage(operator, precondition);
    const [shadow, p, v, t, direction] = space.allocateMany(VECTORS);
    return cycleOf(space, (solution, r, _, proceed) => {
      for (const vector of [shadow, p]) space.copy(r, vector);
      for (let [rho] = space.dots([shadow], r); ; ) {
        extend(p, direction, v);
        const alpha = div(rho, space.dots([shadow], v)[0]);
        if (!isFiniteComplex(alpha)) return;
        space.addTo(solution, direction, alpha);
        let norm = space.addTo(r, v, scale(alpha, -1));

        extend(r, direction, t);
        const [tr, tt] = space.dots([r, t], t);
        const omega = { re: tr.re / tt.re, im: -tr.im / tt.re };
        if (abs(omega) > 0) {
          space.addTo(solution, direction, omega);
          norm = space.addTo(r, t, scale(omega, -1));
        }
        if (!proceed(norm)) return;

        const [next] = space.dots([shadow], r);
        const beta = mul(div(next, rho), div(alpha, omega));
        if (!isFiniteComplex(beta) || abs(next) === 0) return;
        rho = next;
        space.combine(p, [
          [p, beta],
          [v, scale(mul(beta, omega), -1)],
          [r, ONE],
        ]);
      }
    });
  },
};
