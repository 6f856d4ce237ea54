import { eachNode } from '../axes.ts';
import { type Complex, complex } from '../complex.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Vector, VectorSpace } from './vector-space.ts';

/** A linear map, or an approximate inverse. The output is overwritten, and is never the input. */
export type Mapping = (input: Vector, output: Vector) => void;

/** A square matrix. The engine's own `Level` is one. */
export interface Operator {
  readonly space: VectorSpace;
  apply: Mapping;
  /** output = rhs - A input. */
  residual(input: Vector, output: Vector, rhs: Vector): void;
}

export const MINUS_ONE: Complex = complex(-1);

export function operatorOf(space: VectorSpace, apply: Mapping): Operator {
  return {
    space,
    apply,
    residual(input, output, rhs): void {
      apply(input, output);
      space.combine(output, [
        [output, MINUS_ONE],
        [rhs, complex(1)],
      ]);
    },
  };
}

/** Counts each application towards the work that a solve reports. */
export function countVisit({ machine, shape }: VectorSpace): void {
  machine.visited += shape.x * shape.y * shape.z;
}

export const allocateVectors = (space: VectorSpace, count: number): Vector[] =>
  Array.from({ length: count }, () => space.allocate());

const ITEM_BYTES = 64 * 1024;

/** The items and arguments of a kernel that writes a space row by row. */
export function rowsOf({ shape, blocksPerRow, rowBytes }: VectorSpace): {
  items: number;
  rows: Record<'blocks' | 'ny' | 'nz' | 'rowsPerItem', number>;
} {
  const rowsPerItem = Math.ceil(ITEM_BYTES / rowBytes);
  return {
    items: Math.ceil((shape.y * shape.z) / rowsPerItem),
    rows: { blocks: blocksPerRow, ny: shape.y, nz: shape.z, rowsPerItem },
  };
}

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
