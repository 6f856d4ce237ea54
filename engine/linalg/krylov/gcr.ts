/**
 * Generalised conjugate residuals (Eisenstat, Elman and Schultz 1983), restarted.
 * Needs: any preconditioner. Stores: `size` directions and their images.
 * Stops: when told to, when those are used up, or when a new image vanishes.
 */

import { isFiniteComplex, ONE, scale } from '../../complex.ts';
import { type OperatorOn, type Preconditioner, withImage } from '../operator.ts';
import type { Weighted } from '../space.ts';
import { type Cycle, cycleOf, type KrylovMethod } from './method.ts';

export const gcr: KrylovMethod = {
  flexible: true,
  vectors: (size) => 2 * size,
  create<V>(operator: OperatorOn<V>, precondition: Preconditioner<V>, size: number): Cycle<V> {
    const { space } = operator;
    const extend = withImage(operator, precondition);
    const [directions, images] = [space.allocateMany(size), space.allocateMany(size)];
    return cycleOf(space, (solution, residual, _, proceed) => {
      const squares: number[] = [];
      for (let j = 0; j < size; j++) {
        extend(residual, directions[j], images[j]);
        const shares = space.dots(images.slice(0, j), images[j]).map((dot, i) => scale(dot, -1 / squares[i]));
        const orthogonalise = (vectors: V[]): number =>
          space.combine(vectors[j], [[vectors[j], ONE], ...shares.map((share, i): Weighted<V> => [vectors[i], share])]);
        orthogonalise(directions);
        squares.push(orthogonalise(images) ** 2);
        const alpha = scale(space.dots([images[j]], residual)[0], 1 / squares[j]);
        if (!isFiniteComplex(alpha)) return;
        space.addTo(solution, directions[j], alpha);
        if (!proceed(space.addTo(residual, images[j], scale(alpha, -1)))) return;
      }
    });
  },
};
