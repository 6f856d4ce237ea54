import { MINUS_ONE, ONE } from '../complex.ts';
import type { Space } from './space.ts';
import type { Vector, VectorSpace } from './vector-space.ts';

/** A linear map, or an approximate inverse. The output is overwritten, and is never the input. */
export type Mapping<V = Vector> = (input: V, output: V) => void;

/** A square matrix, stored or not, on vectors of any kind. It is all that a Krylov method knows of an equation. */
export interface OperatorOn<V> {
  readonly space: Space<V>;
  apply: Mapping<V>;
  /** output = rhs - A input. Gives its norm, where that comes at no cost. */
  residual(input: V, output: V, rhs: V): number | undefined;
  /** output = -A input, where the operator can do it in one pass. */
  negate?: Mapping<V>;
}

/** One on a grid. */
export interface Operator extends OperatorOn<Vector> {
  readonly space: VectorSpace;
}

/** Sets output as a mapping does, and image = A output. */
export type MappingWithImage<V = Vector> = (input: V, output: V, image: V) => void;

/** Any mapping, and so any solver, is one. `withImage` is for those whose kernels fuse the product that follows. */
export type Preconditioner<V = Vector> = Mapping<V> & { withImage?: MappingWithImage<V> };

/** Between a level and the next coarser one. `spare` is a vector of the finer level that may be overwritten. */
export interface Transfer<V = Vector> {
  restrict(input: V, output: V, spare?: V): void;
  prolong(input: V, output: V, spare?: V): void;
}

export function operatorOf<V, S>(space: S & Space<V>, apply: Mapping<V>): OperatorOn<V> & { space: S } {
  const residual: OperatorOn<V>['residual'] = (input, output, rhs) => {
    apply(input, output);
    return space.combine(output, [
      [output, MINUS_ONE],
      [rhs, ONE],
    ]);
  };
  return { space, apply, residual };
}

export const identityOn =
  <V>(space: Space<V>): Mapping<V> =>
  (input, output) =>
    space.copy(input, output);

export function withImage<V>({ apply }: OperatorOn<V>, precondition: Preconditioner<V>): MappingWithImage<V> {
  const inTurn: MappingWithImage<V> = (input, output, image) => {
    precondition(input, output);
    apply(output, image);
  };
  return precondition.withImage ?? inTurn;
}
