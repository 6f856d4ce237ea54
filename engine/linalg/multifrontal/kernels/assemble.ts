import { type Builder, type Int, SLOT_BYTES } from '../../../compute/language.ts';
import type { DenseOps, Matrix } from './dense.ts';
import { FRONT, type OpenFront, openFront, PATTERN, RUN } from './front.ts';

export interface Assembly {
  /** The operator's weights, `nodeBytes` for each node. */
  weights: Int;
  nodeBytes: Int;
  /** A vector of zeros and then one of ones. */
  ramp: Int;
  thread: Int;
  /** The rows to fill. */
  from: Int;
  to: Int;
}

function addOperator(k: Builder, d: DenseOps, front: OpenFront, { weights, nodeBytes, from, to }: Assembly): void {
  const { matrix, pattern } = front;
  const [entries, own] = [k.loadInt(pattern, PATTERN.entries), k.at(weights, front.origin, nodeBytes)];
  const [first, end] = [k.times(from, matrix.rowBytes), k.times(to, matrix.rowBytes)];
  k.loop(0, k.loadInt(pattern, PATTERN.entryCount), (i) => {
    const entry = k.at(entries, i, 2 * SLOT_BYTES);
    const offset = k.loadInt(entry);
    k.when(k.within(offset, first, end), () =>
      d.storeScalar(k.plus(matrix.at, offset), d.scalar(k.plus(own, k.loadInt(entry, 1)))),
    );
  });
}

function addBlock(k: Builder, d: DenseOps, target: Matrix, source: Matrix, rows: Int, bytes: Int, ramp: Int): void {
  const whole = k.and(k.minus(bytes, 1), -k.vectorBytes);
  const tail = k.sub(k.constant(1), k.load(k.minus(k.plus(ramp, k.vectorBytes, whole), bytes)));
  k.loop(0, rows, (row) => {
    const [to, from] = [d.from(target, row).at, d.from(source, row).at];
    const add = (offset: Int): void =>
      k.store(k.plus(to, offset), k.add(k.load(k.plus(to, offset)), k.load(k.plus(from, offset))));
    k.loop(0, whole, add, k.vectorBytes);
    k.store(k.plus(to, whole), k.addProduct(k.load(k.plus(to, whole)), tail, k.load(k.plus(from, whole))));
  });
}

/** Adds the Schur complement that a child has left in its own front. */
function addChild(k: Builder, d: DenseOps, front: OpenFront, side: Int, assembly: Assembly): void {
  const child = openFront(k, k.loadInt(k.at(front.record, side, SLOT_BYTES), FRONT.children), assembly.thread);
  const complement = d.from(child.matrix, child.pivots, child.borderOffset);
  const listing = k.at(front.pattern, side, 2 * SLOT_BYTES);
  const [runs, count] = [k.loadInt(listing, PATTERN.runs), k.loadInt(listing, PATTERN.runs + 1)];
  const eachRun = (visit: (run: Int) => void): void =>
    k.loop(0, count, (i) => visit(k.at(runs, i, RUN.slots * SLOT_BYTES)));
  eachRun((down) => {
    const start = k.loadInt(down, RUN.row);
    const first = k.max(start, assembly.from);
    const rows = k.minus(k.min(k.plus(start, k.loadInt(down, RUN.length)), assembly.to), first);
    const childRow = k.plus(k.loadInt(down, RUN.childRow), k.minus(first, start));
    k.when(k.less(0, rows), () =>
      eachRun((across) => {
        const target = d.from(front.matrix, first, k.loadInt(across, RUN.column));
        const source = d.from(complement, childRow, k.times(k.loadInt(across, RUN.childRow), d.entryBytes));
        addBlock(k, d, target, source, rows, k.times(k.loadInt(across, RUN.length), d.entryBytes), assembly.ramp);
      }),
    );
  });
}

/** Fills some rows of a front from the operator and from its children. */
export function assemble(k: Builder, d: DenseOps, front: OpenFront, assembly: Assembly): void {
  const { from, to } = assembly;
  const { at, rowBytes } = d.from(front.matrix, from);
  k.loop(
    0,
    k.times(k.minus(to, from), rowBytes),
    (offset) => k.store(k.plus(at, offset), k.constant(0)),
    k.vectorBytes,
  );
  k.loop(from, k.min(to, front.pivots), (row) =>
    k.storeInt(k.at(front.order, row, SLOT_BYTES), k.loadInt(k.at(front.nodes, row, SLOT_BYTES))),
  );
  addOperator(k, d, front, assembly);
  k.when(k.loadInt(front.record, FRONT.children), () => k.loop(0, 2, (side) => addChild(k, d, front, side, assembly)));
}
