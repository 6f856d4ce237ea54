/** Substitution for a bundle of right-hand sides, which lie side by side for each node and so fill the vectors' lanes. */

import { blockBytes } from '../../../compute/complex-arithmetic.ts';
import { type Builder, defineKernel, type Int, SLOT_BYTES, type Vec } from '../../../compute/language.ts';
import { DenseOps, type Matrix } from './dense.ts';
import { FRONT_BYTES, type Front, readFront } from './front.ts';

/** A bundle with a row for each node, and room for the rows of one front. */
interface Workspace {
  bundle: Matrix;
  rows: Matrix;
}

function laneSum(k: Builder, value: Vec): Vec {
  let sum = value;
  for (let span = k.lanes / 2; span >= 1; span /= 2) {
    const partner = k.shuffle(sum, sum, (lane) => lane ^ span);
    sum = k.add(sum, partner);
  }
  return sum;
}

class Substitution {
  readonly #k: Builder;
  readonly #d: DenseOps;
  readonly #work: Workspace;

  constructor(k: Builder, d: DenseOps, work: Workspace) {
    this.#k = k;
    this.#d = d;
    this.#work = work;
  }

  forward(front: Front): void {
    const [k, d, { rows }] = [this.#k, this.#d, this.#work];
    const { pivots, border, lower, nodes } = front;
    const size = k.variable(k.constant(0));
    this.#eachVector(front, front.order, 0, pivots, (inBundle, inRows) => {
      const value = k.load(inBundle);
      k.set(size, k.add(size, k.abs(value)));
      k.store(inRows, value);
    });
    // A point source reaches only the fronts between its own and the root.
    k.when(k.exceeds(laneSum(k, size), k.constant(0)), () => {
      d.substituteForward(rows, lower, pivots, pivots, rows.rowBytes);
      d.substituteBackward(rows, lower, pivots, rows.rowBytes);
      this.#eachVector(front, nodes, pivots, k.plus(pivots, border), this.#gather);
      d.subtractProduct(d.from(rows, pivots), d.from(lower, pivots), rows, border, pivots, rows.rowBytes);
      this.#eachVector(front, nodes, 0, k.plus(pivots, border), this.#scatter);
    });
  }

  backward(front: Front): void {
    const [k, d, { rows }] = [this.#k, this.#d, this.#work];
    const { pivots, border, nodes } = front;
    this.#eachVector(front, nodes, 0, k.plus(pivots, border), this.#gather);
    d.subtractProduct(rows, front.upper, d.from(rows, pivots), pivots, border, rows.rowBytes);
    this.#eachVector(front, nodes, 0, pivots, this.#scatter);
  }

  #gather = (inBundle: Int, inRows: Int): void => this.#k.store(inRows, this.#k.load(inBundle));
  #scatter = (inBundle: Int, inRows: Int): void => this.#k.store(inBundle, this.#k.load(inRows));

  #eachVector(front: Front, nodes: Int, from: Int, to: Int, visit: (inBundle: Int, inRows: Int) => void): void {
    const [k, d, { bundle, rows }] = [this.#k, this.#d, this.#work];
    const local = d.from(bundle, front.origin);
    k.loop(from, to, (row) => {
      const [node, own] = [d.from(local, k.loadInt(k.at(nodes, row, SLOT_BYTES))).at, d.from(rows, row).at];
      k.loop(0, rows.rowBytes, (offset) => visit(k.plus(node, offset), k.plus(own, offset)), k.vectorBytes);
    });
  }
}

/** Replaces each of `count` grid functions by its solution. An item takes as many as fit in `width` bytes. */
export const solveFrontsKernel = defineKernel(
  'solveFronts',
  {
    fronts: 'int',
    frontCount: 'int',
    vectors: 'int',
    count: 'int',
    blocks: 'int',
    width: 'int',
    bundles: 'int',
    bundleBytes: 'int',
  },
  (k, args, item) => {
    const d = new DenseOps(k);
    const { width, frontCount } = args;
    const bundle = { at: k.at(args.bundles, item, args.bundleBytes), rowBytes: width };
    const substitution = new Substitution(k, d, { bundle, rows: d.from(bundle, k.times(args.blocks, k.lanes)) });
    const columns = k.quotient(width, d.entryBytes);
    const first = k.times(item, columns);
    const used = k.min(columns, k.minus(args.count, first));

    const transpose = (begin: (nodes: Matrix) => void, move: (entry: Int, block: Int, lane: number) => void): void =>
      k.loop(0, args.blocks, (index) => {
        const nodes = d.from(bundle, k.times(index, k.lanes));
        begin(nodes);
        k.loop(0, used, (column) => {
          const block = k.at(k.loadInt(k.at(args.vectors, k.plus(first, column), SLOT_BYTES)), index, blockBytes(k));
          const entry = k.variable(k.at(nodes.at, column, d.entryBytes));
          for (let lane = 0; lane < k.lanes; lane++) {
            move(entry, block, lane * k.realBytes);
            k.set(entry, k.plus(entry, width));
          }
        });
      });
    const clear = ({ at }: Matrix): void =>
      k.loop(0, k.times(width, k.lanes), (offset) => k.store(k.plus(at, offset), k.constant(0)), k.vectorBytes);
    const frontAt = (index: Int): Front => readFront(k, k.at(args.fronts, index, FRONT_BYTES));

    transpose(clear, (entry, block, lane) =>
      d.storeScalar(entry, { re: k.loadSplat(block, lane), im: k.loadSplat(block, k.vectorBytes + lane) }),
    );
    k.loop(0, frontCount, (index) => substitution.forward(frontAt(index)));
    k.loop(0, frontCount, (done) => substitution.backward(frontAt(k.minus(k.minus(frontCount, done), 1))));
    transpose(
      () => {},
      (entry, block, lane) => {
        const { re, im } = d.scalar(entry);
        k.storeFirstLane(block, re, lane);
        k.storeFirstLane(block, im, k.vectorBytes + lane);
      },
    );
  },
);
