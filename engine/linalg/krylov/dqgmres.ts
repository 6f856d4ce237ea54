/**
 * Direct quasi-GMRES (Saad and Wu 1996). Each new vector is orthogonalised against the last `size` only, and the
 * solution is updated as it goes, so it never restarts. Its residual norm is an estimate once the window is full.
 * Needs: any preconditioner. Stores: 2 size + 1 vectors. Stops: when told to, or at a zero pivot.
 */

import { abs, complex, ONE, scale, ZERO } from '../../complex.ts';
import { type OperatorOn, type Preconditioner, withImage } from '../operator.ts';
import type { Weighted } from '../space.ts';
import { type Rotation, rotate } from './hessenberg.ts';
import { type Cycle, cycleOf, type KrylovMethod } from './method.ts';

export const dqgmres: KrylovMethod = {
  flexible: true,
  vectors: (size) => 2 * size + 1,
  create<V>(operator: OperatorOn<V>, precondition: Preconditioner<V>, size: number): Cycle<V> {
    const { space } = operator;
    const extend = withImage(operator, precondition);
    const [basisRing, directionRing] = [space.allocateMany(size), space.allocateMany(size + 1)];
    return cycleOf(space, (solution, residual, norm, proceed) => {
      const v = (i: number): V => [residual, ...basisRing][i % (size + 1)];
      const p = (i: number): V => directionRing[i % (size + 1)];
      const rotations: Rotation[] = [];
      let gamma = complex(norm);
      space.combine(residual, [[residual, complex(1 / norm)]]);
      for (let m = 0; ; m++) {
        extend(v(m), p(m), v(m + 1));
        // Rotations fill in one entry above the band, so the column begins a row before the window.
        const first = Math.max(0, m - size);
        const rows = Array.from({ length: m - first + 1 }, (_, i) => first + i);
        const window = rows.slice(-size).map(v);
        const shares = space.dots(window, v(m + 1));
        const removed = window.map((vector, i): Weighted<V> => [vector, scale(shares[i], -1)]);
        const length = space.combine(v(m + 1), [[v(m + 1), ONE], ...removed]);
        const column = m < size ? shares : [ZERO, ...shares];
        for (const [i, row] of rows.slice(0, -1).entries()) {
          [column[i], column[i + 1]] = rotate(rotations[row], column[i], column[i + 1]);
        }
        const pivot = Math.hypot(abs(column[m - first]), length);
        if (!(pivot > 0 && Number.isFinite(pivot))) return;
        rotations.push([scale(column[m - first], 1 / pivot), complex(length / pivot)]);
        const earlier = rows.slice(0, -1).map((row, i): Weighted<V> => [p(row), scale(column[i], -1 / pivot)]);
        space.combine(p(m), [[p(m), complex(1 / pivot)], ...earlier]);
        const [weight, left] = rotate(rotations[m], gamma, ZERO);
        gamma = left;
        space.addTo(solution, p(m), weight);
        if (!proceed(abs(gamma)) || length === 0) return;
        space.combine(v(m + 1), [[v(m + 1), complex(1 / length)]]);
      }
    });
  },
};
