/**
 * A Krylov method as an approximate inverse, started from zero. This is how one solver preconditions another (Saad 1993).
 * Needs: a flexible method around it. Stores: one residual. Stops: at its tolerance or iterations, or when a cycle takes no step.
 */
import type { Mapping, OperatorOn } from '../operator.ts';
import type { Vector } from '../vector-space.ts';
import type { Cycle, Proceed } from './method.ts';

export interface InnerOptions<V = Vector> {
  /** On the relative residual, as the method estimates it. */
  tolerance: number;
  iterations: number;
  /** A vector to keep the residual in; a new one unless given. */
  residual?: V;
  /** Is told the residual norm after each iteration, counted from 1 in each solve. */
  report?(iteration: number, norm: number): void;
}

export function innerSolver<V>(operator: OperatorOn<V>, cycle: Cycle<V>, options: InnerOptions<V>): Mapping<V> {
  const { space } = operator;
  const { tolerance, iterations, residual = space.allocate(), report } = options;
  return (rhs, solution) => {
    let [norm, done] = [space.norm(rhs), 0];
    const target = tolerance * norm;
    const proceed: Proceed = (estimate) => {
      norm = estimate;
      done++;
      report?.(done, estimate);
      return done < iterations && norm > target;
    };
    if (norm > target) cycle(solution, residual, norm, proceed, rhs);
    else space.clear(solution);
    for (let before = 0; done > before && done < iterations && norm > target; ) {
      before = done;
      norm = operator.residual(solution, residual, rhs) ?? space.norm(residual);
      if (norm > target) cycle(solution, residual, norm, proceed);
    }
  };
}
