/** Flexible GMRES (Saad 1993), with classical Gram-Schmidt: two passes over the basis for each iteration. */
import { abs, add, type Complex, complex, conj, div, mul, ONE, scale, sub, ZERO } from '../../complex.ts';
import type { Term, Vector, VectorSpace } from '../vector-space.ts';

/** Sets direction = P v for some P near the inverse of A, and image = A direction. */
export type PreconditionedStep = (v: Vector, direction: Vector, image: Vector) => void;

export interface KrylovWorkspace {
  space: VectorSpace;
  /** The first holds the residual on entry, and there is one more of these than of the directions. */
  basis: Vector[];
  directions: Vector[];
}

export interface Cycle {
  /** The correction to the solution. */
  terms: Term[];
  /** The norm of the residual that it should leave. NaN after a breakdown. */
  estimate: number;
}

/** The least-squares problem of a Hessenberg matrix, kept triangular by Givens rotations. */
class Projection {
  readonly #columns: Complex[][] = [];
  readonly #rotations: [Complex, Complex][] = [];
  readonly #rhs: Complex[];

  constructor(residualNorm: number) {
    this.#rhs = [complex(residualNorm)];
  }

  /** Adds a column, and gives the new residual norm. */
  push(column: Complex[]): number {
    const rotate = (values: Complex[], i: number): void => {
      const [c, s] = this.#rotations[i];
      const [upper, lower] = [values[i], values[i + 1] ?? ZERO];
      values[i] = add(mul(conj(c), upper), mul(conj(s), lower));
      values[i + 1] = sub(mul(c, lower), mul(s, upper));
    };
    const last = this.#columns.length;
    for (let i = 0; i < last; i++) rotate(column, i);
    const length = Math.hypot(abs(column[last]), abs(column[last + 1]));
    this.#rotations.push([scale(column[last], 1 / length), scale(column[last + 1], 1 / length)]);
    rotate(column, last);
    rotate(this.#rhs, last);
    this.#columns.push(column);
    return abs(this.#rhs[last + 1]);
  }

  solve(): Complex[] {
    const weights = this.#rhs.slice(0, -1);
    for (let j = weights.length - 1; j >= 0; j--) {
      weights[j] = div(weights[j], this.#columns[j][j]);
      for (let i = 0; i < j; i++) weights[i] = sub(weights[i], mul(this.#columns[j][i], weights[j]));
    }
    return weights;
  }
}

/**
 * One cycle between restarts. It ends when the directions are used up or `proceed`, given the residual norm, says so.
 * Basis vectors keep whatever length they have, and the length of the next comes from Pythagoras, which saves a pass
 * over memory in every iteration and two in the last.
 */
export function fgmresCycle(
  { space, basis, directions }: KrylovWorkspace,
  step: PreconditionedStep,
  residualNorm: number,
  proceed: (estimate: number) => boolean,
): Cycle {
  const projection = new Projection(residualNorm);
  const lengths = [residualNorm];
  const noise = space.machine.precision === 'single' ? 1e-6 : 1e-14;
  let estimate = residualNorm;
  for (let j = 0; ; j++) {
    const image = basis[j + 1];
    step(basis[j], directions[j], image);
    const products = space.dots(basis.slice(0, j + 2), image);
    const squared = products[j + 1].re;
    const shares = lengths.map((length, i) => scale(products[i], 1 / length));
    const left = shares.reduce((rest, share) => rest - abs(share) ** 2, squared);
    const column = [...shares, complex(Math.sqrt(Math.max(left, noise * squared)))];
    estimate = projection.push(column.map((entry) => scale(entry, 1 / lengths[j])));
    if (!proceed(estimate) || !(left > noise * squared) || j + 1 === directions.length) break;
    // Dividing by the image's norm keeps the lengths from drifting out of range in a long cycle.
    const factor = 1 / Math.sqrt(squared);
    const removed = shares.map((share, i): Term => [basis[i], scale(share, -factor / lengths[i])]);
    lengths.push(space.combine(image, [[image, scale(ONE, factor)], ...removed]));
  }
  return { estimate, terms: projection.solve().map((weight, j) => [directions[j], scale(weight, 1 / lengths[j])]) };
}
