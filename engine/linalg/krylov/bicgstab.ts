/** Bi-CGSTAB (van der Vorst 1992), preconditioned on the right. An iteration takes two products. */
import { abs, div, mul, ONE, scale } from '../../complex.ts';
import { allocateVectors } from '../operator.ts';
import { addTo, type Cycle, isFiniteComplex, type KrylovMethod } from './iteration.ts';

const VECTORS = 5;

export const bicgstab: KrylovMethod = {
  flexible: false,
  vectors: () => VECTORS,
  create({ space, apply }, precondition): Cycle {
    const [shadow, p, v, t, direction] = allocateVectors(space, VECTORS);
    return (solution, r, _, proceed) => {
      for (const vector of [shadow, p]) space.combine(vector, [[r, ONE]]);
      for (let [rho] = space.dots([shadow], r); ; ) {
        precondition(p, direction);
        apply(direction, v);
        const alpha = div(rho, space.dots([shadow], v)[0]);
        if (!isFiniteComplex(alpha)) return;
        addTo(space, solution, direction, alpha);
        let norm = addTo(space, r, v, scale(alpha, -1));

        precondition(r, direction);
        apply(direction, t);
        const [tr, tt] = space.dots([r, t], t);
        const omega = { re: tr.re / tt.re, im: -tr.im / tt.re };
        if (abs(omega) > 0) {
          addTo(space, solution, direction, omega);
          norm = addTo(space, r, t, scale(omega, -1));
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
    };
  },
};
