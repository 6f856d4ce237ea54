import { MINUS_ONE, ONE } from '../complex.ts';
import type { Vector, VectorSpace } from './vector-space.ts';

/** A linear map, or an approximate inverse. The output is overwritten, and is never the input. */
export type Mapping = (input: Vector, output: Vector) => void;

/** A square matrix, stored or not. It is all that a Krylov method knows of an equation. */
export interface Operator {
  readonly space: VectorSpace;
  apply: Mapping;
  /** output = rhs - A input. Gives its norm, where that comes at no cost. */
  residual(input: Vector, output: Vector, rhs: Vector): number | undefined;
  /** output = -A input, where the operator can do it in one pass. */
  negate?: Mapping;
}

/** Sets output as a mapping does, and image = A output. */
export type MappingWithImage = (input: Vector, output: Vector, image: Vector) => void;

/** Any mapping, and so any solver, is one. `withImage` is for those whose kernels fuse the product that follows. */
export type Preconditioner = Mapping & { withImage?: MappingWithImage };

/** Between a level and the next coarser one. `spare` is a vector of the finer level that may be overwritten. */
export interface Transfer {
  restrict(input: Vector, output: Vector, spare?: Vector): void;
  prolong(input: Vector, output: Vector, spare?: Vector): void;
}

export function operatorOf(space: VectorSpace, apply: Mapping): Operator {
  const residual: Operator['residual'] = (input, output, rhs) => {
    apply(input, output);
    return space.combine(output, [
      [output, MINUS_ONE],
      [rhs, ONE],
    ]);
  };
  return { space, apply, residual };
}

export const identityOn =
  (space: VectorSpace): Mapping =>
  (input, output) =>
    space.copy(input, output);

export function withImage({ apply }: Operator, precondition: Preconditioner): MappingWithImage {
  const inTurn: MappingWithImage = (input, output, image) => {
    precondition(input, output);
    apply(output, image);
  };
  return precondition.withImage ?? inTurn;
}
