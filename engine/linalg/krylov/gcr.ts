/** Generalised conjugate residuals (Eisenstat, Elman and Schultz 1983), restarted. */
import { ONE, scale } from '../../complex.ts';
import { allocateVectors } from '../operator.ts';
import type { Term, Vector } from '../vector-space.ts';
import { addTo, type Cycle, isFiniteComplex, type KrylovMethod } from './iteration.ts';

export const gcr: KrylovMethod = {
  flexible: true,
  vectors: (size) => 2 * size,
  create({ space, apply }, precondition, size): Cycle {
    const [directions, images] = [allocateVectors(space, size), allocateVectors(space, size)];
    return (solution, residual, _, proceed) => {
      const squares: number[] = [];
      for (let j = 0; j < size; j++) {
        precondition(residual, directions[j]);
        apply(directions[j], images[j]);
        const shares = space.dots(images.slice(0, j), images[j]).map((dot, i) => scale(dot, -1 / squares[i]));
        const orthogonalise = (vectors: Vector[]): number =>
          space.combine(vectors[j], [[vectors[j], ONE], ...shares.map((share, i): Term => [vectors[i], share])]);
        orthogonalise(directions);
        squares.push(orthogonalise(images) ** 2);
        const alpha = scale(space.dots([images[j]], residual)[0], 1 / squares[j]);
        if (!isFiniteComplex(alpha)) return;
        addTo(space, solution, directions[j], alpha);
        if (!proceed(addTo(space, residual, images[j], scale(alpha, -1)))) return;
      }
    };
  },
};
