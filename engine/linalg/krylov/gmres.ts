/**
 * GMRES (Saad and Schultz 1986), preconditioned on either side, and its flexible form (Saad 1993).
 * Needs: any regular operator. Only the flexible form allows a preconditioner that varies.
 * Stores: a basis of `size` vectors, and as many directions in the flexible form.
 * Stops: when told to, when the basis is full, or when a new vector is lost in rounding.
 */
import { abs, complex, isFiniteComplex, ONE, scale } from '../../complex.ts';
import { type Mapping, type MappingWithImage, type OperatorOn, type Preconditioner, withImage } from '../operator.ts';
import type { Space, Weighted } from '../space.ts';
import { Hessenberg } from './hessenberg.ts';
import { type Cycle, cycleOf, type KrylovMethod, type Proceed } from './method.ts';

/** Gives the correction, which is empty after a breakdown. The residual is only read. */
type Arnoldi<V> = (residual: V, norm: number, proceed: Proceed) => Weighted<V>[];

/**
 * Classical Gram-Schmidt. Basis vectors keep whatever length they have, and the length of the next comes from
 * Pythagoras, which saves a pass over memory in every iteration and two in the last.
 */
function arnoldi<V>(space: Space<V>, extend: MappingWithImage<V>, images: V[], kept?: V[]): Arnoldi<V> {
  const noise = space.precision === 'single' ? 1e-6 : 1e-14;
  return (residual, norm, proceed) => {
    const basis = [residual, ...images];
    const directions = kept ?? basis;
    const hessenberg = new Hessenberg(norm);
    const lengths = [norm];
    for (const [j, image] of images.entries()) {
      extend(basis[j], directions[j], image);
      const products = space.dots(basis.slice(0, j + 2), image);
      const squared = products[j + 1].re;
      const shares = lengths.map((length, i) => scale(products[i], 1 / length));
      const left = shares.reduce((rest, share) => rest - abs(share) ** 2, squared);
      const column = [...shares, complex(Math.sqrt(Math.max(left, noise * squared)))];
      const estimate = hessenberg.push(column.map((entry) => scale(entry, 1 / lengths[j])));
      if (!proceed(estimate) || !(left > noise * squared) || j + 1 === images.length) break;
      // Dividing by the image's norm keeps the lengths from drifting out of range in a long cycle.
      const factor = 1 / Math.sqrt(squared);
      const removed = shares.map((share, i): Weighted<V> => [basis[i], scale(share, -factor / lengths[i])]);
      lengths.push(space.combine(image, [[image, scale(ONE, factor)], ...removed]));
    }
    const terms = hessenberg.solve().map((weight, j): Weighted<V> => [directions[j], scale(weight, 1 / lengths[j])]);
    return terms.every(([, weight]) => isFiniteComplex(weight)) ? terms : [];
  };
}

const correcting =
  <V>(space: Space<V>, run: Arnoldi<V>): Cycle<V> =>
  (solution, residual, norm, proceed, rhs) => {
    const terms = run(rhs ?? residual, norm, proceed);
    space.combine(solution, rhs === undefined ? [[solution, ONE], ...terms] : terms);
  };

const plainArnoldi = <V>(space: Space<V>, apply: Mapping<V>, size: number): Arnoldi<V> =>
  arnoldi(space, (v, _, image) => apply(v, image), space.allocateMany(size));

/** Without a preconditioner. It takes `size` vectors. */
export const plainGmres = <V>({ space, apply }: Pick<OperatorOn<V>, 'space' | 'apply'>, size: number): Cycle<V> =>
  correcting(space, plainArnoldi(space, apply, size));

export const gmres: KrylovMethod = {
  flexible: false,
  vectors: (size) => size + 1,
  create<V>(operator: OperatorOn<V>, precondition: Preconditioner<V>, size: number): Cycle<V> {
    const { space } = operator;
    const [between, extend] = [space.allocate(), withImage(operator, precondition)];
    const run = plainArnoldi(space, (v, image) => extend(v, between, image), size);
    return cycleOf(space, (solution, residual, norm, proceed) => {
      space.combine(between, run(residual, norm, proceed));
      precondition(between, residual);
      space.addTo(solution, residual);
    });
  },
};

/** It minimises the preconditioned residual, and reports the true one as if that fell in proportion. */
export const leftGmres: KrylovMethod = {
  flexible: false,
  vectors: (size) => size + 2,
  create<V>({ space, apply }: OperatorOn<V>, precondition: Preconditioner<V>, size: number): Cycle<V> {
    const [between, start] = space.allocateMany(2);
    const preconditioned: Mapping<V> = (input, output) => {
      apply(input, between);
      precondition(between, output);
    };
    const cycle = plainGmres({ space, apply: preconditioned }, size);
    return cycleOf(space, (solution, residual, norm, proceed) => {
      precondition(residual, start);
      const length = space.norm(start);
      cycle(solution, start, length, (estimate) => proceed((norm * estimate) / length));
    });
  },
};

/** Flexible GMRES in the caller's vectors, two for each iteration between restarts. */
export function fgmresIn<V>(vectors: V[], operator: OperatorOn<V>, precondition: Preconditioner<V>): Cycle<V> {
  const [directions, images] = [0, 1].map((parity) => vectors.filter((_, i) => i % 2 === parity));
  return correcting(operator.space, arnoldi(operator.space, withImage(operator, precondition), images, directions));
}

export const fgmres: KrylovMethod = {
  flexible: true,
  vectors: (size) => 2 * size,
  create: (operator, precondition, size) => fgmresIn(operator.space.allocateMany(2 * size), operator, precondition),
};
