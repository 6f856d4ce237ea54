/** What a factorisation costs and where its parts lie, from the grid's shape alone. */

import type { PerAxis } from '../../axes.ts';
import { SLOT_BYTES } from '../../compute/language.ts';
import { type Precision, realBytes } from '../../compute/precision.ts';
import { NEAREST, type Reach, stencilTaps } from '../assembly.ts';
import { type Box, boxesByDepth, dissect } from './dissection.ts';
import { FRONT_BYTES, PATTERN, RUN } from './kernels/front.ts';

export interface Hardware {
  precision: Precision;
  vectorBytes: number;
  threads: number;
}

export const roundUp = (value: number, unit: number): number => unit * Math.ceil(value / unit);
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

export class FactorLayout {
  readonly root: Box;
  readonly reach: Reach;
  readonly depths: Map<Box, number>[];
  readonly entryBytes: number;
  readonly vectorBytes: number;
  /** The weights in one row of the operator. */
  readonly taps: number;
  /** Nodes are numbered as in a vector, whose rows are padded. */
  readonly strides: PerAxis<number>;
  readonly paddedNodes: number;
  /** Each box at this depth is factorised by one thread, with all that is inside it. The threads share those above. */
  readonly splitDepth: number;
  /** The room for the fronts down to `splitDepth`: one area for the even depths and one for the odd. */
  readonly sharedBytes: [number, number] = [0, 0];
  /** Below it, each thread has room for two fronts of each depth. */
  readonly slotBytes: number[];
  readonly threadBytes: number;
  readonly #threads: number;

  constructor(shape: PerAxis<number>, { precision, vectorBytes, threads }: Hardware, reach: Reach = NEAREST) {
    this.root = dissect(shape, reach);
    this.reach = reach;
    this.depths = boxesByDepth(this.root);
    this.entryBytes = 2 * realBytes(precision);
    this.vectorBytes = vectorBytes;
    this.taps = stencilTaps(shape, reach).length;
    const rowLength = roundUp(shape.x, vectorBytes / realBytes(precision));
    this.strides = { x: 1, y: rowLength, z: rowLength * shape.y };
    this.paddedNodes = this.strides.z * shape.z;
    this.#threads = threads;
    const balanced = Math.ceil(Math.log2(threads)) + (Number.isInteger(Math.log2(threads)) ? 1 : 2);
    this.splitDepth = Math.min(balanced, this.depths.length - 1);
    this.slotBytes = this.depths.map((boxes, depth) =>
      depth > this.splitDepth ? Math.max(...[...boxes.keys()].map((box) => this.frontBytes(box))) : 0,
    );
    this.threadBytes = 2 * sum(this.slotBytes);
    for (const [depth, boxes] of this.depths.slice(0, this.splitDepth + 1).entries()) {
      const bytes = sum([...boxes].map(([box, count]) => count * this.frontBytes(box)));
      this.sharedBytes[depth % 2] = Math.max(this.sharedBytes[depth % 2], bytes);
    }
  }

  get entriesPerVector(): number {
    return this.vectorBytes / this.entryBytes;
  }

  borderOffset({ pivots }: Box): number {
    return roundUp(pivots * this.entryBytes, this.vectorBytes);
  }

  rowBytes(box: Box): number {
    const bytes = this.borderOffset(box) + roundUp(box.border * this.entryBytes, this.vectorBytes) + this.vectorBytes;
    // Rows a multiple of 256 bytes apart would compete for a few sets of the cache.
    return bytes % 256 === 0 ? bytes + this.vectorBytes : bytes;
  }

  frontBytes(box: Box): number {
    return (box.pivots + box.border) * this.rowBytes(box);
  }

  /** With room for the last copy to overshoot. */
  factorBytes({ pivots, border }: Box): number {
    return pivots * (SLOT_BYTES + (pivots + 2 * border) * this.entryBytes) + this.vectorBytes;
  }

  /** A quantity summed over all fronts. */
  total(quantity: (box: Box) => number): number {
    return sum(this.depths.flatMap((boxes) => [...boxes].map(([box, count]) => count * quantity(box))));
  }

  get boxes(): Box[] {
    return [...new Set(this.depths.flatMap((boxes) => [...boxes.keys()]))];
  }

  /** Complex numbers in the factors. Each takes one multiplication for each right-hand side. */
  get entries(): number {
    return this.total(({ pivots, border }) => pivots * (pivots + 2 * border));
  }

  /** Complex multiplications to factorise. */
  get multiplications(): number {
    return this.total(({ pivots, border }) => pivots * (pivots ** 2 / 3 + border * (pivots + border)));
  }

  /** The factors and their tables, at most. */
  get keptBytes(): number {
    const patternBytes = ({ pivots, border }: Box): number =>
      256 + SLOT_BYTES * (PATTERN.slots + (1 + 2 * RUN.slots) * (pivots + border) + 4 * this.taps * pivots);
    return this.total((box) => this.factorBytes(box) + FRONT_BYTES) + sum(this.boxes.map(patternBytes));
  }

  get weightBytes(): number {
    return roundUp(this.paddedNodes * this.taps * this.entryBytes, this.vectorBytes);
  }

  /** What is needed only while factorising. */
  get workBytes(): number {
    return this.weightBytes + sum(this.sharedBytes) + this.#threads * this.threadBytes;
  }

  /** A bundle of right-hand sides, and one front's rows of it. */
  get bundleRows(): number {
    return this.paddedNodes + Math.max(...this.boxes.map(({ pivots, border }) => pivots + border));
  }
}
