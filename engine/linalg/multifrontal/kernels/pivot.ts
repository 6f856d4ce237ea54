import { type Builder, type Int, SLOT_BYTES, type Vec } from '../../../compute/language.ts';
import type { DenseOps, Scalar } from './dense.ts';
import type { OpenFront } from './front.ts';

export interface Panel {
  /** The columns to eliminate. */
  from: Int;
  to: Int;
  /** A vector of zeros and then one of ones. */
  ramp: Int;
  leastPivot: Vec;
}

function swapRows(k: Builder, d: DenseOps, { matrix, order }: OpenFront, first: Int, second: Int): void {
  const [a, b] = [first, second].map((row) => d.from(matrix, row).at);
  const swap = (offset: Int): void => {
    const [x, y] = [k.load(k.plus(a, offset)), k.load(k.plus(b, offset))];
    k.store(k.plus(a, offset), y);
    k.store(k.plus(b, offset), x);
  };
  k.loop(0, matrix.rowBytes, swap, k.vectorBytes);
  const slots = [first, second].map((row) => k.at(order, row, SLOT_BYTES));
  const nodes = slots.map((slot) => k.loadInt(slot));
  k.storeInt(slots[0], nodes[1]);
  k.storeInt(slots[1], nodes[0]);
}

/** Brings the column's largest entry among the pivots' rows to the diagonal, and gives its reciprocal. */
function choosePivot(k: Builder, d: DenseOps, front: OpenFront, column: Int, leastPivot: Vec): Scalar {
  const entryAt = (row: Int): Scalar => d.scalar(d.from(front.matrix, row, k.times(column, d.entryBytes)).at);
  const [best, largest] = [k.variable(column), k.variable(k.constant(0))];
  k.loop(column, front.pivots, (row) => {
    const { re, im } = entryAt(row);
    const size = k.add(k.abs(re), k.abs(im));
    k.when(k.exceeds(size, largest), () => {
      k.set(best, row);
      k.set(largest, size);
    });
  });
  k.when(k.less(column, best), () => swapRows(k, d, front, column, best));
  const pivot = entryAt(column);
  const [re, im] = [k.variable(pivot.re), k.variable(pivot.im)];
  // A box that resonates has no good pivot. A little damping at one node bounds the growth, and refinement undoes it.
  k.when(k.exceeds(leastPivot, largest), () => k.set(im, k.sub(im, k.add(leastPivot, leastPivot))));
  const squared = k.addProduct(k.mul(re, re), im, im);
  return { re: k.div(re, squared), im: k.div(k.sub(k.constant(0), im), squared) };
}

/** LU with partial pivoting of some columns of F11. Whole rows are swapped, and no other column is updated. */
export function factorPanel(k: Builder, d: DenseOps, front: OpenFront, { from, to, ramp, leastPivot }: Panel): void {
  const { matrix, pivots } = front;
  const one = k.constant(1);
  k.loop(from, to, (column) => {
    const reciprocal = choosePivot(k, d, front, column, leastPivot);
    const columnBytes = k.times(column, d.entryBytes);
    const own = k.and(columnBytes, -k.vectorBytes);
    const pivotRow = d.from(matrix, column).at;
    const update = (offset: Int, unscaled: Vec, kept?: Vec): void => {
      const scaled = d.times(reciprocal, unscaled);
      const turned = d.timesI(scaled);
      k.loop(k.plus(column, 1), pivots, (row) => {
        const { at } = d.from(matrix, row);
        const value = k.load(k.plus(at, offset));
        const weight = d.scalar(k.plus(at, columnBytes));
        k.store(k.plus(at, offset), d.subTimes(kept ? k.mul(value, kept) : value, weight, scaled, turned));
      });
    };
    const later = (offset: Int): void => update(offset, k.load(k.plus(pivotRow, offset)));
    k.loop(k.plus(own, k.vectorBytes), k.times(to, d.entryBytes), later, k.vectorBytes);

    // In the column's own vector, earlier entries stay, and its own becomes the multiplier.
    const masks = k.minus(k.plus(ramp, k.vectorBytes - d.entryBytes, own), columnBytes);
    const after = k.load(masks);
    const here = k.sub(k.load(masks, d.entryBytes), after);
    const unit = d.alternate(here, k.constant(0));
    update(own, k.sub(k.mul(after, k.load(k.plus(pivotRow, own))), unit), k.sub(one, here));
    d.storeScalar(k.plus(pivotRow, columnBytes), reciprocal);
  });
}
