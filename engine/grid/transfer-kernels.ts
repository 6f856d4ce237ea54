/**
 * Separable transfers between levels. z is done on whole planes; y and x together, through a row of scratch in which
 * real and imaginary parts lie apart, so that taps along x are plain loads.
 *
 * A list of taps is its length and then (offset in bytes, weight) pairs.
 */

import { blockBytes, ComplexOps, type ComplexVec } from '../compute/complex-arithmetic.ts';
import { type Arguments, type Builder, defineKernel, type Int, SLOT_BYTES } from '../compute/language.ts';

/** Rows of scratch have this many reals before node 0 and after the last block. */
export const HALO = 48;

function eachTap(k: Builder, list: Int, body: (offset: Int, tap: Int) => void): void {
  k.loop(0, k.loadInt(list), (i) => {
    const tap = k.at(k.plus(list, SLOT_BYTES), i, 2 * SLOT_BYTES);
    body(k.loadInt(tap), tap);
  });
}

/** Calls `body` with a function that sums a list's taps. Common lengths get code with the taps in registers. */
function withTaps(
  k: Builder,
  list: Int,
  lengths: number[],
  body: (sum: (load: (offset: Int) => ComplexVec) => ComplexVec) => void,
): void {
  const c = new ComplexOps(k);
  const [length, ...others] = lengths;
  if (length === undefined) {
    body((load) => {
      const sum = c.variable(c.zero());
      eachTap(k, list, (offset, tap) => c.set(sum, c.addScaled(sum, load(offset), k.loadReal(tap, 1))));
      return sum;
    });
    return;
  }
  const unrolled = (): void => {
    const taps = Array.from({ length }, (_, i) => ({
      offset: k.loadInt(list, 1 + 2 * i),
      weight: k.loadReal(list, 2 + 2 * i),
    }));
    body((load) => taps.reduce((sum, { offset, weight }) => c.addScaled(sum, load(offset), weight), c.zero()));
  };
  k.when(k.equal(k.loadInt(list), length), unrolled, () => withTaps(k, list, others, body));
}

/** How far beyond its own place an output row's taps reach. */
const LEADING_ROWS = 6;
const COMMON_LENGTHS = [1, 4, 5, 6, 11];

/** Item = plane * chunks + chunk. `lists` holds the address of each output plane's taps. */
export const mixPlanesKernel = defineKernel(
  'mixPlanes',
  { input: 'int', output: 'int', lists: 'int', planes: 'int', planeBytes: 'int', chunkBytes: 'int', groups: 'int' },
  (k, args, item) => {
    const c = new ComplexOps(k);
    const chunk = k.quotient(item, args.groups);
    const group = k.minus(item, k.times(chunk, args.groups));
    const from = k.times(chunk, args.chunkBytes);
    const to = k.min(k.plus(from, args.chunkBytes), args.planeBytes);
    const firstPlane = (index: Int): Int => k.quotient(k.times(index, args.planes), args.groups);
    k.loop(firstPlane(group), firstPlane(k.plus(group, 1)), (plane) => {
      const output = k.at(args.output, plane, args.planeBytes);
      withTaps(k, k.loadInt(k.at(args.lists, plane, SLOT_BYTES)), COMMON_LENGTHS, (sum) => {
        const mix = (at: Int): void => {
          const column = k.plus(args.input, at);
          c.store(
            k.plus(output, at),
            sum((offset) => c.load(k.plus(column, offset))),
          );
        };
        k.loop(from, to, mix, blockBytes(k));
      });
    });
  },
);

const ROWS = {
  input: 'int',
  output: 'int',
  inputBlocks: 'int',
  outputBlocks: 'int',
  inputRows: 'int',
  outputRows: 'int',
  planes: 'int',
  planesPerItem: 'int',
  /** The address of each output row's taps in y. */
  lists: 'int',
  /** A count, then (to, from, sign) for each scratch entry beyond the axis's ends; offsets in bytes. */
  mirrors: 'int',
  /** Taps along x: all of them for restriction; those of even and odd output nodes for prolongation. */
  evenTaps: 'int',
  oddTaps: 'int',
  /** 1 on nodes that hold an unknown, and 0 on walls and padding. */
  mask: 'int',
  scratch: 'int',
  scratchRowBytes: 'int',
} as const;

export type RowTransferSignature = typeof ROWS;
type Scratch = Record<keyof ComplexVec, Int>;

/** For each output row: fills the scratch with the input rows mixed in y, and hands it to `alongX`. */
function eachRow(
  k: Builder,
  args: Arguments<RowTransferSignature>,
  item: Int,
  thread: Int,
  alongX: (read: (offset: Int) => ComplexVec, write: (block: Int, value: ComplexVec) => void) => void,
): void {
  const c = new ComplexOps(k);
  const re = k.plus(k.at(args.scratch, k.times(thread, 2), args.scratchRowBytes), HALO * k.realBytes);
  const scratch: Scratch = { re, im: k.plus(re, args.scratchRowBytes) };
  const first = k.times(item, args.planesPerItem);
  k.loop(first, k.min(k.plus(first, args.planesPerItem), args.planes), (plane) => {
    const input = k.at(args.input, k.times(plane, args.inputRows), k.times(args.inputBlocks, blockBytes(k)));
    k.loop(0, args.outputRows, (row) => {
      const level = k.quotient(k.times(row, args.inputRows), args.outputRows);
      const ahead = [LEADING_ROWS, LEADING_ROWS + 1].map((rows) =>
        k.at(input, k.plus(level, rows), k.times(args.inputBlocks, blockBytes(k))),
      );
      withTaps(k, k.loadInt(k.at(args.lists, row, SLOT_BYTES)), COMMON_LENGTHS, (sum) =>
        k.loop(0, args.inputBlocks, (block) => {
          const column = k.at(input, block, blockBytes(k));
          for (const upcoming of ahead) c.prefetch(k.at(upcoming, block, blockBytes(k)));
          const mixed = sum((offset) => c.load(k.plus(column, offset)));
          for (const part of ['re', 'im'] as const) k.store(k.at(scratch[part], block, k.vectorBytes), mixed[part]);
        }),
      );
      k.loop(0, k.loadInt(args.mirrors), (i) => {
        const entry = k.at(args.mirrors, i, 3 * SLOT_BYTES);
        const [to, from, sign] = [k.loadInt(entry, 1), k.loadInt(entry, 2), k.loadReal(entry, 3)];
        for (const part of [scratch.re, scratch.im]) {
          k.storeFirstLane(k.plus(part, to), k.mul(sign, k.loadSplat(k.plus(part, from))));
        }
      });
      const output = k.at(args.output, k.at(row, plane, args.outputRows), k.times(args.outputBlocks, blockBytes(k)));
      alongX(
        (offset) => c.each((part) => k.load(k.plus(scratch[part], offset))),
        (block, value) => {
          const address = k.at(output, block, blockBytes(k));
          c.prefetch(address);
          c.store(address, c.scale(value, k.load(k.at(args.mask, block, k.vectorBytes))));
        },
      );
    });
  });
}

export const restrictRowsKernel = defineKernel('restrictRows', ROWS, (k, args, item, thread) => {
  const c = new ComplexOps(k);
  eachRow(k, args, item, thread, (read, write) =>
    withTaps(k, args.evenTaps, [5, 11], (sum) =>
      k.loop(0, args.outputBlocks, (block) => {
        const [low, high] = [0, 1].map((half) => {
          const at = k.times(k.at(half, block, 2), k.vectorBytes);
          return sum((offset) => read(k.plus(at, offset)));
        });
        write(
          block,
          c.each((part) => k.shuffle(low[part], high[part], (lane) => 2 * lane)),
        );
      }),
    ),
  );
});

export const prolongRowsKernel = defineKernel('prolongRows', ROWS, (k, args, item, thread) => {
  const c = new ComplexOps(k);
  const interleave = (even: ComplexVec, odd: ComplexVec, half: number): ComplexVec =>
    c.each((part) =>
      k.shuffle(even[part], odd[part], (lane) => (half * k.lanes + lane - (lane % 2)) / 2 + (lane % 2) * k.lanes),
    );
  eachRow(k, args, item, thread, (read, write) =>
    withTaps(k, args.evenTaps, [5, 6], (evenSum) =>
      withTaps(k, args.oddTaps, [5, 6], (oddSum) => {
        const pair = (block: Int): void => {
          const at = k.times(block, k.vectorBytes / 2);
          const [even, odd] = [evenSum, oddSum].map((sum) => sum((offset) => read(k.plus(at, offset))));
          write(block, interleave(even, odd, 0));
          const second = k.plus(block, 1);
          k.when(k.less(second, args.outputBlocks), () => write(second, interleave(even, odd, 1)));
        };
        k.loop(0, args.outputBlocks, pair, 2);
      }),
    ),
  );
});
