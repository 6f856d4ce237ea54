import { eachNode, nodeCount, type PerAxis } from '../axes.ts';
import { type Complex, complex, ONE } from '../complex.ts';
import { ALLOCATION_OVERHEAD, type Launch, type Machine, type Table } from '../compute/machine.ts';
import { type FloatArray, type Precision, realBytes } from '../compute/precision.ts';
import { Space, type Weighted } from './space.ts';
import { combineKernel, innerProductsKernel, TERM_SLOTS } from './vector-kernels.ts';

/** The address of a complex grid function in the shared memory. */
export type Vector = number;
export type Term = Weighted<Vector>;

const WIDEST_VECTOR_BYTES = 64;
const CHUNK_BYTES = 64 * 1024;
/** Longer lists of terms are taken in parts. */
const MOST_TERMS = 16;

/** What one vector takes from the shared memory, on any back end. */
export function vectorBytesOf(shape: PerAxis<number>, precision: Precision): number {
  const rowBytes = WIDEST_VECTOR_BYTES * Math.ceil((shape.x * realBytes(precision)) / WIDEST_VECTOR_BYTES);
  return 2 * rowBytes * shape.y * shape.z + ALLOCATION_OVERHEAD;
}

/**
 * Grid functions of one shape. Rows are padded to whole blocks, each of `lanes` real parts and then as many imaginary
 * ones. Sums are formed chunk by chunk and added in double precision in a fixed order, whatever the number of threads.
 */
export class VectorSpace extends Space<Vector> {
  readonly precision: Precision;
  readonly machine: Machine;
  readonly shape: PerAxis<number>;
  readonly blocksPerRow: number;
  readonly rowBytes: number;
  readonly bytes: number;
  readonly #chunks: number;
  readonly #terms: Table;
  readonly #sums: Table;
  readonly #layout: { blocks: number; chunkBlocks: number; terms: number; sums: number };
  readonly #innerProducts: Launch<typeof innerProductsKernel.signature>;
  readonly #combine: Launch<typeof combineKernel.signature>;

  constructor(machine: Machine, shape: PerAxis<number>) {
    super();
    this.precision = machine.precision;
    this.machine = machine;
    this.shape = shape;
    const blockBytes = 2 * machine.lanes * machine.realBytes;
    this.blocksPerRow = Math.ceil(shape.x / machine.lanes);
    this.rowBytes = this.blocksPerRow * blockBytes;
    this.bytes = this.rowBytes * shape.y * shape.z;
    this.#chunks = Math.ceil(this.bytes / CHUNK_BYTES);
    this.#terms = machine.table(MOST_TERMS * TERM_SLOTS);
    this.#sums = machine.table(2 * MOST_TERMS * this.#chunks);
    this.#layout = {
      blocks: this.bytes / blockBytes,
      chunkBlocks: CHUNK_BYTES / blockBytes,
      terms: this.#terms.address,
      sums: this.#sums.address,
    };
    this.#innerProducts = machine.bind(innerProductsKernel);
    this.#combine = machine.bind(combineKernel);
  }

  allocate(): Vector {
    return this.machine.allocate(this.bytes);
  }

  filled(next: () => Complex): Vector {
    const vector = this.allocate();
    const values = this.view(vector);
    eachNode(this.shape, (x, y, z) => {
      const [index, { re, im }] = [this.index(x, y, z), next()];
      values[index] = re;
      values[index + this.machine.lanes] = im;
    });
    return vector;
  }

  /** Counts one application of a stencil towards the work that a solve reports. */
  countVisit(): void {
    this.machine.visited += nodeCount(this.shape);
  }

  view(vector: Vector): FloatArray {
    return this.machine.reals(vector, this.bytes / this.machine.realBytes);
  }

  /** Where a node's real part lies in a view. Its imaginary part lies `machine.lanes` further on. */
  index(x: number, y: number, z: number): number {
    const { lanes } = this.machine;
    return 2 * lanes * this.blocksPerRow * (z * this.shape.y + y) + 2 * x - (x & (lanes - 1));
  }

  dots(others: readonly Vector[], vector: Vector): Complex[] {
    const results: Complex[] = [];
    for (let first = 0; first < others.length; first += MOST_TERMS) {
      const termCount = Math.min(MOST_TERMS, others.length - first);
      for (let i = 0; i < termCount; i++) this.#terms.values[TERM_SLOTS * i] = others[first + i];
      this.#innerProducts(this.#chunks, { ...this.#layout, termCount, vector });
      for (let i = 0; i < termCount; i++) {
        results.push(complex(this.#total(2 * i, 2 * termCount), this.#total(2 * i + 1, 2 * termCount)));
      }
    }
    return results;
  }

  combine(output: Vector, terms: readonly Term[]): number {
    const termCount = Math.min(MOST_TERMS, terms.length);
    for (let i = 0; i < termCount; i++) {
      const [vector, { re, im }] = terms[i];
      this.#terms.values.set([vector, re, im], TERM_SLOTS * i);
    }
    this.#combine(this.#chunks, { ...this.#layout, termCount, output });
    if (terms.length > termCount) return this.combine(output, [[output, ONE], ...terms.slice(termCount)]);
    return Math.sqrt(this.#total(0, 1));
  }

  #total(first: number, stride: number): number {
    let sum = 0;
    for (let chunk = 0; chunk < this.#chunks; chunk++) sum += this.#sums.values[first + chunk * stride];
    return sum;
  }
}
