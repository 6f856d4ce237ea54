import { add, type Complex, ZERO } from '../complex.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Vector, VectorSpace } from './vector-space.ts';

/** A complex weight on the node whose real part lies at `index` in a vector's view. */
export interface NodeWeight {
  index: number;
  weight: Complex;
}

/**
 * A right-hand side, divided by its norm so that single precision neither overflows nor underflows. Point sources touch
 * few nodes, so it is added to a vector when needed and takes none of its own.
 */
export class Forcing {
  /** What the solution must be multiplied by. 0 where there is nothing to solve. */
  readonly scale: number;
  readonly #space: VectorSpace;
  readonly #sparse = new Map<number, Complex>();
  readonly #dense?: FloatArray;

  /** `dense` is complex, interleaved and indexed [z, y, x]. */
  constructor(space: VectorSpace, sparse: NodeWeight[], dense?: FloatArray) {
    this.#space = space;
    this.#dense = dense;
    for (const { index, weight } of sparse) this.#sparse.set(index, add(this.#sparse.get(index) ?? ZERO, weight));
    let squares = 0;
    for (const { re, im } of this.#sparse.values()) squares += re * re + im * im;
    this.#eachDense((index, re, im) => {
      const point = (this.#sparse.size > 0 && this.#sparse.get(index)) || ZERO;
      squares += re * (re + 2 * point.re) + im * (im + 2 * point.im);
    });
    this.scale = Math.sqrt(Math.max(0, squares));
  }

  /** Adds the right-hand side, of norm 1, to a vector. */
  addTo(vector: Vector): void {
    const values = this.#space.view(vector);
    const { lanes } = this.#space.machine;
    this.forEach((index, re, im) => {
      values[index] += re;
      values[index + lanes] += im;
    });
  }

  /** Visits the entries of the right-hand side of norm 1, by their index in a view. An index may come twice. */
  forEach(visit: (index: number, re: number, im: number) => void): void {
    const factor = 1 / this.scale;
    for (const [index, { re, im }] of this.#sparse) visit(index, factor * re, factor * im);
    this.#eachDense((index, re, im) => visit(index, factor * re, factor * im));
  }

  #eachDense(visit: (index: number, re: number, im: number) => void): void {
    const dense = this.#dense;
    if (!dense) return;
    const { shape } = this.#space;
    for (let z = 0, at = 0; z < shape.z; z++) {
      for (let y = 0; y < shape.y; y++) {
        for (let x = 0; x < shape.x; x++, at += 2) visit(this.#space.index(x, y, z), dense[at], dense[at + 1]);
      }
    }
  }
}
