/** The linear maps from which coarse operators and transfers are composed. */

import { blockBytes, ComplexOps, type ComplexVec } from '../../../compute/complex-arithmetic.ts';
import { defineKernel, type Int, type Kernel, SLOT_BYTES } from '../../../compute/language.ts';
import { clamp, eachRow, lookUp, ROWS } from './rows.ts';

/** Rows of scratch have this many zeros before node 0 and after the last block. */
export const MARGIN = 48;

/** A run of taps along x on one input row: the slots of its entry in the table. */
export const RUN = { operand: 0, dx: 1, dy: 2, dz: 3, taps: 4, weights: 5, tapStride: 6, rowStride: 7, slots: 8 };

/** Output node i lies at input node floor(i * pace). */
export type Pace = 0.5 | 1 | 2;

const GATHER = {
  ...ROWS,
  operands: 'int',
  inputBlocks: 'int',
  inputNy: 'int',
  inputNz: 'int',
  /** Twice the pace. */
  yHalves: 'int',
  zHalves: 'int',
  runs: 'int',
  runCount: 'int',
  scratch: 'int',
  scratchRowBytes: 'int',
} as const;

type GatherSignature = typeof GATHER;

/** Each input row goes through scratch where real and imaginary parts lie apart, so that taps along x are plain loads. */
function gatherKernel(name: string, pace: Pace): Kernel<GatherSignature> {
  return defineKernel(name, GATHER, (k, args, item, thread) => {
    const c = new ComplexOps(k);
    const re = k.plus(k.at(args.scratch, k.times(thread, 2), args.scratchRowBytes), MARGIN * k.realBytes);
    const scratch = { re, im: k.plus(re, args.scratchRowBytes) };
    const read = (offset: Int): ComplexVec =>
      c.each((part) => {
        const address = k.plus(scratch[part], offset);
        const first = k.load(address);
        if (pace === 1) return first;
        return k.shuffle(first, pace === 2 ? k.load(address, k.vectorBytes) : first, (lane) => Math.floor(lane * pace));
      });
    eachRow(k, args, item, (row) => {
      const output = k.plus(args.output, row.offset);
      k.loop(0, args.runCount, (index) => {
        const run = k.at(args.runs, index, RUN.slots * SLOT_BYTES);
        const slot = (field: keyof typeof RUN): Int => k.loadInt(run, RUN[field]);
        const y = clamp(k, k.plus(k.quotient(k.times(row.y, args.yHalves), 2), slot('dy')), args.inputNy);
        const z = clamp(k, k.plus(k.quotient(k.times(row.z, args.zHalves), 2), slot('dz')), args.inputNz);
        const inputBytes = k.times(args.inputBlocks, blockBytes(k));
        const input = k.at(lookUp(k, args.operands, slot('operand')), k.at(y, z, args.inputNy), inputBytes);
        k.loop(0, args.inputBlocks, (block) => {
          const value = c.load(k.at(input, block, blockBytes(k)));
          for (const part of ['re', 'im'] as const) k.store(k.at(scratch[part], block, k.vectorBytes), value[part]);
        });
        const weights = k.at(slot('weights'), row.index, slot('rowStride'));
        const [taps, tapStride, first] = [slot('taps'), slot('tapStride'), k.times(slot('dx'), k.realBytes)];
        k.loop(0, args.blocks, (block) => {
          const target = k.at(output, block, blockBytes(k));
          const sum = c.variable(c.zero());
          k.when(index, () => c.set(sum, c.load(target)));
          const [weight, node] = [k.at(weights, block, blockBytes(k)), k.at(first, block, pace * k.vectorBytes)];
          k.loop(0, taps, (tap) =>
            c.set(sum, c.add(sum, c.mul(c.load(k.at(weight, tap, tapStride)), read(k.at(node, tap, k.realBytes))))),
          );
          c.store(target, sum);
        });
      });
    });
  });
}

export const gatherKernels: Record<Pace, Kernel<GatherSignature>> = {
  0.5: gatherKernel('gatherFiner', 0.5),
  1: gatherKernel('gatherAlike', 1),
  2: gatherKernel('gatherCoarser', 2),
};

/** A term of a row: the operand, the offset in bytes, and a complex weight. */
export const TERM_SLOTS = 4;
const TERMS_AT_ONCE = 4;

/**
 * A matrix along y or z. `lists` holds, for each index along that axis, the address of a count and its terms. Only the
 * first term may read the output.
 */
export const mixRowsKernel = defineKernel(
  'mixRows',
  { ...ROWS, operands: 'int', lists: 'int', alongZ: 'int', otherStride: 'int' },
  (k, args, item) => {
    const c = new ComplexOps(k);
    eachRow(k, args, item, (row) => {
      const along = k.at(row.y, args.alongZ, k.minus(row.z, row.y));
      const start = k.times(k.minus(k.plus(row.y, row.z), along), args.otherStride);
      const list = lookUp(k, args.lists, along);
      const output = k.plus(args.output, row.offset);
      const pass = (first: Int, count: number, onto: boolean): void => {
        const terms = Array.from({ length: count }, (_, i) => {
          const term = k.at(k.plus(list, SLOT_BYTES), k.plus(first, i), TERM_SLOTS * SLOT_BYTES);
          const address = k.plus(lookUp(k, args.operands, k.loadInt(term)), start, k.loadInt(term, 1));
          return { address, weight: c.loadSlots(term, 2) };
        });
        const block = (offset: Int): void => {
          let sum = onto ? c.load(k.plus(output, offset)) : c.zero();
          for (const { address, weight } of terms) sum = c.addProduct(sum, weight, c.load(k.plus(address, offset)));
          c.store(k.plus(output, offset), sum);
        };
        k.loop(0, row.bytes, block, blockBytes(k));
      };
      const count = k.loadInt(list);
      const leading = k.minus(count, k.times(k.quotient(k.max(0, k.minus(count, 1)), TERMS_AT_ONCE), TERMS_AT_ONCE));
      for (let n = 0; n <= TERMS_AT_ONCE; n++) k.when(k.equal(leading, n), () => pass(0, n, false));
      k.loop(leading, count, (first) => pass(first, TERMS_AT_ONCE, true), TERMS_AT_ONCE);
    });
  },
);

/**
 * Sets single nodes, such as those of a face. `rows` holds (node, first entry) pairs and one more that ends the last;
 * an entry is (node, re, im). Nodes are offsets in bytes.
 */
export const sparseRowsKernel = defineKernel(
  'sparseRows',
  { input: 'int', output: 'int', rows: 'int', entries: 'int', rowCount: 'int', rowsPerItem: 'int' },
  (k, args, item) => {
    const c = new ComplexOps(k);
    const first = k.times(item, args.rowsPerItem);
    k.loop(first, k.min(k.plus(first, args.rowsPerItem), args.rowCount), (index) => {
      const row = k.at(args.rows, index, 2 * SLOT_BYTES);
      const sum = c.variable(c.zero());
      k.loop(k.loadInt(row, 1), k.loadInt(row, 3), (i) => {
        const entry = k.at(args.entries, i, 3 * SLOT_BYTES);
        const node = k.plus(args.input, k.loadInt(entry));
        const value = { re: k.loadSplat(node), im: k.loadSplat(node, k.vectorBytes) };
        c.set(sum, c.addProduct(sum, c.loadSlots(entry, 1), value));
      });
      const target = k.plus(args.output, k.loadInt(row));
      k.storeFirstLane(target, sum.re);
      k.storeFirstLane(target, sum.im, k.vectorBytes);
    });
  },
);
