/**
 * Multilevel deflation (Dwarka and Vuik 2022, Algorithm 2; Chen 2025, Algorithm 13): P = S (I - A Q) + gamma Q, with
 * Q = Z E^-1 Z^T. E is the next coarser level's operator, solved by any method under the same preconditioner.
 * Needs: for each level a smoother S, such as CSLP, and the transfers Z. Stores: only what the levels bring.
 * Stops: as the levels' own solvers do. Unless they are exact it varies, and needs a flexible Krylov method.
 */
import { complex, ONE } from '../complex.ts';
import type { Mapping, MappingWithImage, Operator, Preconditioner, Transfer } from '../linalg/operator.ts';
import type { Vector } from '../linalg/vector-space.ts';

/** An approximate inverse on the coarser level, and the two vectors to call it on. */
export interface CoarseSolver {
  solve: Mapping;
  rhs: Vector;
  solution: Vector;
}

/** Q. A third vector, where given, is scratch for the transfers. */
export const coarseCorrection =
  ({ restrict, prolong }: Transfer, { solve, rhs, solution }: CoarseSolver): Transfer['prolong'] =>
  (input, output, spare) => {
    restrict(input, rhs, spare);
    solve(rhs, solution);
    prolong(solution, output, spare);
  };

/** output = S (input - A output) + gamma output, for any approximate inverse S. It takes two vectors. */
export function afterCorrection(operator: Operator, smoother: Mapping, gamma = 1): Preconditioner {
  const { space } = operator;
  const [rest, smoothed] = space.allocateMany(2);
  return (input, output) => {
    operator.residual(output, rest, input);
    smoother(rest, smoothed);
    space.combine(output, [
      [output, complex(gamma)],
      [smoothed, ONE],
    ]);
  };
}

/** A level that has a coarser one. */
export interface DeflatedLevel {
  transfer: Transfer;
  /** Does what `afterCorrection` does. */
  smooth: Preconditioner;
  /** Puts the coarser level's solver around that level's preconditioner. */
  coarseSolver(precondition: Preconditioner): CoarseSolver;
}

/** The preconditioner of the first level. `coarsest` is that of the level below the last. */
export function deflation(levels: DeflatedLevel[], coarsest: Preconditioner): Preconditioner {
  return levels.reduceRight<Preconditioner>((coarser, { transfer, smooth, coarseSolver }) => {
    const correct = coarseCorrection(transfer, coarseSolver(coarser));
    const apply: Mapping = (input, output) => {
      correct(input, output);
      smooth(input, output);
    };
    const fused: MappingWithImage = (input, output, image) => {
      correct(input, output, image);
      smooth.withImage?.(input, output, image);
    };
    return Object.assign(apply, { withImage: smooth.withImage && fused });
  }, coarsest);
}
