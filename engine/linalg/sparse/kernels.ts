/** Rows of a triangular solve that do not depend on each other. An item is a run of them. */
import { ComplexOps } from '../../compute/complex-arithmetic.ts';
import { defineKernel, type Int, type Kernel, SLOT_BYTES } from '../../compute/language.ts';

export const ROWS_PER_ITEM = 128;

const SIGNATURE = { rows: 'int', entries: 'int', x: 'int', first: 'int', end: 'int' } as const;

/**
 * x_i = factor x_i - the sum of its entries times x. A row is its first entry's number, its offset in x and its factor;
 * an entry is an offset in x and a value. One more row closes the last.
 */
const substitution = (name: string, width: 1 | 2): Kernel<typeof SIGNATURE> =>
  defineKernel(name, SIGNATURE, (k, args, item) => {
    const c = new ComplexOps(k);
    const first = k.at(args.first, item, ROWS_PER_ITEM);
    k.loop(first, k.min(args.end, k.plus(first, ROWS_PER_ITEM)), (i) => {
      const row = k.at(args.rows, i, (2 + width) * SLOT_BYTES);
      const unknownOf = (record: Int, slot: number): Int => k.plus(args.x, k.loadInt(record, slot));
      const sum = c.variable(c.zero());
      const accumulate = (record: Int, slot: number, add: typeof k.addProduct, subtract: typeof k.addProduct): void => {
        const at = unknownOf(record, slot);
        const [a, re] = [k.loadReal(record, slot + 1), k.loadSplat(at)];
        k.set(sum.re, add(sum.re, a, re));
        if (width === 1) return;
        const [b, im] = [k.loadReal(record, slot + 2), k.loadSplat(at, k.realBytes)];
        k.set(sum.re, subtract(sum.re, b, im));
        k.set(sum.im, add(add(sum.im, a, im), b, re));
      };
      accumulate(row, 1, k.addProduct, k.subProduct);
      k.loop(k.loadInt(row), k.loadInt(row, 2 + width), (entry) =>
        accumulate(k.at(args.entries, entry, (1 + width) * SLOT_BYTES), 0, k.subProduct, k.addProduct),
      );
      k.storeFirstLane(unknownOf(row, 1), sum.re);
      if (width === 2) k.storeFirstLane(unknownOf(row, 1), sum.im, k.realBytes);
    });
  });

export const substituteRealKernel = substitution('substituteReal', 1);
export const substituteComplexKernel = substitution('substituteComplex', 2);
