import { eachNode } from '../axes.ts';
import { type Complex, complex } from '../complex.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Vector, VectorSpace } from './vector-space.ts';

/** A vector whose nodes TypeScript reads and writes, for setting up. */
export class Field {
  readonly space: VectorSpace;
  readonly vector: Vector;
  readonly #values: FloatArray;
  readonly #lanes: number;

  constructor(space: VectorSpace, vector: Vector = space.allocate()) {
    this.space = space;
    this.vector = vector;
    this.#values = space.view(vector);
    this.#lanes = space.machine.lanes;
  }

  get(x: number, y: number, z: number): Complex {
    const index = this.space.index(x, y, z);
    return { re: this.#values[index], im: this.#values[index + this.#lanes] };
  }

  set(x: number, y: number, z: number, { re, im }: Complex): void {
    const index = this.space.index(x, y, z);
    this.#values[index] = re;
    this.#values[index + this.#lanes] = im;
  }

  fill(value: (x: number, y: number, z: number) => Complex): this {
    eachNode(this.space.shape, (x, y, z) => this.set(x, y, z, value(x, y, z)));
    return this;
  }

  /** Gives the padding of each row a value that is safe to divide by. */
  padWithOnes(): this {
    const { shape, blocksPerRow } = this.space;
    const padding = { ...shape, x: blocksPerRow * this.#lanes - shape.x };
    eachNode(padding, (x, y, z) => this.set(shape.x + x, y, z, complex(1)));
    return this;
  }
}
