/** Krylov arithmetic. An item is a chunk small enough to stay in cache while several vectors pass by it. */

import { blockBytes, ComplexOps } from '../compute/complex-arithmetic.ts';
import { type Builder, defineKernel, type Int, SLOT_BYTES } from '../compute/language.ts';

/** A term is a vector's address and its complex weight. */
export const TERM_SLOTS = 3;

const CHUNKS = { blocks: 'int', chunkBlocks: 'int', terms: 'int', termCount: 'int', sums: 'int' } as const;

/** The item's first byte within a vector, and its length in bytes. */
function chunkOf(k: Builder, args: { blocks: Int; chunkBlocks: Int }, item: Int): [Int, Int] {
  const first = k.times(item, args.chunkBlocks);
  return [k.times(first, blockBytes(k)), k.times(k.min(args.chunkBlocks, k.minus(args.blocks, first)), blockBytes(k))];
}

/** For each term, the chunk's sum of conj(term) * vector, at slot 2 (item * termCount + term) of `sums`. */
export const innerProductsKernel = defineKernel('innerProducts', { ...CHUNKS, vector: 'int' }, (k, args, item) => {
  const c = new ComplexOps(k);
  const [start, bytes] = chunkOf(k, args, item);
  const vector = k.plus(args.vector, start);
  k.loop(0, args.termCount, (term) => {
    const other = k.plus(k.loadInt(k.at(args.terms, term, TERM_SLOTS * SLOT_BYTES)), start);
    // Four sums, so that no addition waits for another.
    const [direct, crossed] = [c.variable(c.zero()), c.variable(c.zero())];
    const accumulate = (offset: Int): void => {
      const [a, b] = [c.load(k.plus(other, offset)), c.load(k.plus(vector, offset))];
      c.set(direct, c.addScaled(direct, b, a.re));
      c.set(crossed, c.addScaled(crossed, b, a.im));
    };
    k.loop(0, bytes, accumulate, blockBytes(k));
    const sum = k.at(args.sums, k.at(term, item, args.termCount), 2 * SLOT_BYTES);
    k.storeSum(sum, k.add(direct.re, crossed.im), 0);
    k.storeSum(sum, k.sub(direct.im, crossed.re), 1);
  });
});

const MOST_TERMS_AT_ONCE = 4;

/** output = the weighted sum of the terms, of which only the first may be the output. Slot `item` of `sums` gets its square. */
export const combineKernel = defineKernel('combine', { ...CHUNKS, output: 'int' }, (k, args, item) => {
  const c = new ComplexOps(k);
  const [start, bytes] = chunkOf(k, args, item);
  const output = k.plus(args.output, start);
  const pass = (first: Int, count: number, onto: boolean): void => {
    const terms = Array.from({ length: count }, (_, i) => {
      const term = k.at(args.terms, k.plus(first, i), TERM_SLOTS * SLOT_BYTES);
      return { address: k.plus(k.loadInt(term), start), weight: c.loadSlots(term, 1) };
    });
    const squares = c.variable(c.zero());
    const combine = (offset: Int): void => {
      const sum = terms.reduce(
        (partial, { address, weight }) => c.addProduct(partial, weight, c.load(k.plus(address, offset))),
        onto ? c.load(k.plus(output, offset)) : c.zero(),
      );
      c.store(k.plus(output, offset), sum);
      c.set(
        squares,
        c.each((part) => k.addProduct(squares[part], sum[part], sum[part])),
      );
    };
    k.loop(0, bytes, combine, blockBytes(k));
    k.storeSum(k.at(args.sums, item, SLOT_BYTES), k.add(squares.re, squares.im));
  };
  const leading = k.min(args.termCount, MOST_TERMS_AT_ONCE);
  for (let count = 0; count <= MOST_TERMS_AT_ONCE; count++)
    k.when(k.equal(leading, count), () => pass(0, count, false));
  const rest = (first: Int): void =>
    k.when(
      k.less(k.plus(first, 1), args.termCount),
      () => pass(first, 2, true),
      () => pass(first, 1, true),
    );
  k.loop(leading, args.termCount, rest, 2);
});
