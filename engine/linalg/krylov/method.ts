import type { OperatorOn, Preconditioner } from '../operator.ts';
import type { Space } from '../space.ts';
import type { Vector } from '../vector-space.ts';

/** Is told the residual norm after each iteration, and says whether to go on. */
export type Proceed = (norm: number) => boolean;

/**
 * Iterates until `proceed` says to stop, or until the method must restart or breaks down. It adds its correction to the
 * solution, and may overwrite the residual, whose norm it is given. With `rhs` it starts from zero, whatever `solution`
 * holds; `rhs` is kept, unless it is `residual` too.
 */
export type Cycle<V = Vector> = (solution: V, residual: V, norm: number, proceed: Proceed, rhs?: V) => void;

export interface KrylovMethod {
  /** Whether the preconditioner may change from one application to the next. */
  flexible: boolean;
  /** How many vectors `create` allocates. `size` is the length of the basis, window or shadow space. */
  vectors(size: number): number;
  create<V>(operator: OperatorOn<V>, precondition: Preconditioner<V>, size: number): Cycle<V>;
}

/** The cycle of a method that has no quicker way to start from zero. */
export function cycleOf<V>(
  space: Space<V>,
  improve: (solution: V, residual: V, norm: number, proceed: Proceed) => void,
): Cycle<V> {
  return (solution, residual, norm, proceed, rhs) => {
    if (rhs !== undefined) space.clear(solution);
    if (rhs !== undefined && rhs !== residual) space.copy(rhs, residual);
    improve(solution, residual, norm, proceed);
  };
}
