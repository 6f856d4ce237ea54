/**
 * IDR(s) with biorthogonalisation (van Gijzen and Sonneveld 2011). Every product counts as an iteration.
 * Needs: a preconditioner that stays the same. Stores: 3 s + 2 vectors.
 * Stops: when told to, or when its small triangular system is singular.
 */

import { abs, type Complex, complex, conj, div, isFiniteComplex, mul, ONE, scale, sub, ZERO } from '../../complex.ts';
import { type OperatorOn, type Preconditioner, withImage } from '../operator.ts';
import { seededRandom } from '../random.ts';
import type { Space, Weighted } from '../space.ts';
import { type Cycle, cycleOf, type KrylovMethod } from './method.ts';

/** Omega is lengthened where t and r meet at a smaller cosine than this, which keeps the next space well defined. */
const LEAST_COSINE = 0.7;

/** The same orthonormal vectors on every back end and any number of threads. */
function shadowSpace<V>(space: Space<V>, s: number): V[] {
  const random = seededRandom(s);
  const shadows: V[] = [];
  while (shadows.length < s) {
    const vector = space.filled(() => complex(random() - 0.5, random() - 0.5));
    const removed = space.dots(shadows, vector).map((share, i): Weighted<V> => [shadows[i], scale(share, -1)]);
    space.combine(vector, [[vector, complex(1 / space.combine(vector, [[vector, ONE], ...removed]))]]);
    shadows.push(vector);
  }
  return shadows;
}

/** Solves with the part of a lower triangle, stored by columns, from row and column `from` to before `to`. */
function forwardSubstitute(columns: Complex[][], rhs: Complex[], from: number, to: number): Complex[] {
  const weights: Complex[] = [];
  for (let i = from; i < to; i++) {
    const rest = weights.reduce((sum, weight, j) => sub(sum, mul(columns[from + j][i], weight)), rhs[i]);
    weights.push(div(rest, columns[i][i]));
  }
  return weights;
}

const weighted = <V>(vectors: V[], weights: Complex[], sign: number): Weighted<V>[] =>
  weights.map((weight, i) => [vectors[i], scale(weight, sign)]);

export const idr: KrylovMethod = {
  flexible: false,
  vectors: (s) => 3 * s + 2,
  create<V>(operator: OperatorOn<V>, precondition: Preconditioner<V>, s: number): Cycle<V> {
    const { space, apply } = operator;
    const extend = withImage(operator, precondition);
    const shadows = shadowSpace(space, s);
    const [G, U, [v, t]] = [s, s, 2].map((count) => space.allocateMany(count));
    return cycleOf(space, (solution, r, _, proceed) => {
      for (const vector of [...G, ...U]) space.clear(vector);
      const M = G.map((_, j) => G.map((_, i) => (i === j ? ONE : ZERO)));
      const advance = (direction: V, image: V, weight: Complex): boolean => {
        if (!isFiniteComplex(weight)) return false;
        space.addTo(solution, direction, weight);
        return proceed(space.addTo(r, image, scale(weight, -1)));
      };
      for (let omega = ONE; ; ) {
        let f = space.dots(shadows, r);
        for (let k = 0; k < s; k++) {
          const c = forwardSubstitute(M, f, k, s);
          space.combine(v, [[r, ONE], ...weighted(G.slice(k), c, -1)]);
          precondition(v, t);
          space.combine(U[k], [...weighted(U.slice(k), c, 1), [t, omega]]);
          apply(U[k], G[k]);
          const alphas = forwardSubstitute(M, space.dots(shadows.slice(0, k), G[k]), 0, k);
          for (const list of [G, U]) space.combine(list[k], [[list[k], ONE], ...weighted(list, alphas, -1)]);
          M[k] = space.dots(shadows, G[k]);
          const beta = div(f[k], M[k][k]);
          if (!advance(U[k], G[k], beta)) return;
          f = f.map((value, i) => sub(value, mul(beta, M[k][i])));
        }
        extend(r, v, t);
        const [rt, tt] = space.dots([r, t], t);
        const cosine = abs(rt) / (Math.sqrt(tt.re) * space.norm(r));
        omega = scale(conj(rt), Math.max(1, LEAST_COSINE / cosine) / tt.re);
        if (!advance(v, t, omega)) return;
      }
    });
  },
};
