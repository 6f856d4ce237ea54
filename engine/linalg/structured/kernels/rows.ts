import { blockBytes } from '../../../compute/complex-arithmetic.ts';
import { type Arguments, type Builder, type Int, SLOT_BYTES } from '../../../compute/language.ts';

/** An item is a run of the output's rows. */
export const ROWS = { output: 'int', blocks: 'int', ny: 'int', nz: 'int', rowsPerItem: 'int' } as const;

export interface Row {
  index: Int;
  y: Int;
  z: Int;
  /** From the start of a vector to the row, and the row's length, in bytes. */
  offset: Int;
  bytes: Int;
}

export function eachRow(k: Builder, args: Arguments<typeof ROWS>, item: Int, body: (row: Row) => void): void {
  const bytes = k.times(args.blocks, blockBytes(k));
  const first = k.times(item, args.rowsPerItem);
  k.loop(first, k.min(k.plus(first, args.rowsPerItem), k.times(args.ny, args.nz)), (index) => {
    const z = k.quotient(index, args.ny);
    body({ index, y: k.minus(index, k.times(z, args.ny)), z, offset: k.times(index, bytes), bytes });
  });
}

export const clamp = (k: Builder, index: Int, count: Int): Int => k.max(0, k.min(index, k.minus(count, 1)));

/** Entry `index` of a table of integers. */
export const lookUp = (k: Builder, table: Int, index: Int): Int => k.loadInt(k.at(table, index, SLOT_BYTES));
