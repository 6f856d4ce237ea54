/** What the Krylov methods share, and the loop that restarts them until the true residual is small. */
import { type Complex, ONE } from '../../complex.ts';
import type { Mapping, Operator } from '../operator.ts';
import type { Vector, VectorSpace } from '../vector-space.ts';

/**
 * Iterates until `proceed`, given the residual norm after each iteration, says to stop, or until the method must
 * restart. It adds its correction to the solution, and overwrites the residual, whose norm it is given.
 */
export type Cycle = (solution: Vector, residual: Vector, norm: number, proceed: (norm: number) => boolean) => void;

export interface KrylovMethod {
  /** Whether the preconditioner may change from one application to the next. */
  flexible: boolean;
  /** How many vectors `create` allocates. `size` is the length of the basis, window or shadow space. */
  vectors(size: number): number;
  create(operator: Operator, precondition: Mapping, size: number): Cycle;
}

export const identityOn =
  (space: VectorSpace): Mapping =>
  (input, output) =>
    space.combine(output, [[input, ONE]]);

/** target += weight * vector. Gives the new norm. */
export const addTo = (space: VectorSpace, target: Vector, vector: Vector, weight: Complex = ONE): number =>
  space.combine(target, [
    [target, ONE],
    [vector, weight],
  ]);

export const isFiniteComplex = ({ re, im }: Complex): boolean => Number.isFinite(re + im);

interface InnerLimits {
  /** On the relative residual. */
  tolerance: number;
  iterations: number;
}

/** A Krylov method as an approximate inverse, started from zero. `record` is told how many iterations each use took. */
export function innerSolver(
  operator: Operator,
  cycle: Cycle,
  { tolerance, iterations }: InnerLimits,
  record: (iterations: number) => void = () => {},
): Mapping {
  const { space } = operator;
  const residual = space.allocate();
  return (rhs, solution) => {
    space.clear(solution);
    let norm = space.combine(residual, [[rhs, ONE]]);
    const target = tolerance * norm;
    let done = 0;
    const proceed = (estimate: number): boolean => {
      norm = estimate;
      return ++done < iterations && norm > target;
    };
    while (norm > target && done < iterations) {
      if (done > 0) {
        operator.residual(solution, residual, rhs);
        norm = space.norm(residual);
      }
      const before = done;
      cycle(solution, residual, norm, proceed);
      if (done === before) break;
    }
    record(done);
  };
}
