import { type Builder, defineKernel, type Int, SLOT_BYTES } from '../../../compute/language.ts';
import { assemble } from './assemble.ts';
import { DenseOps, type Matrix, PANEL_COLUMNS } from './dense.ts';
import { FRONT_BYTES, type OpenFront, openFront } from './front.ts';
import { factorPanel } from './pivot.ts';

/** Assembly; for each panel its LU and its update; the Schur complement; and keeping the factors. */
export const frontSteps = (pivots: number): number => 3 + 2 * Math.ceil(pivots / PANEL_COLUMNS);

/** Columns are updated in strips of this width, which stay in cache and are dealt out to the parts. */
const STRIP_BYTES = 512;

function keepFactors(k: Builder, d: DenseOps, { matrix, lower, upper, pivots, border, borderOffset }: OpenFront): void {
  const keep = (to: Matrix, rows: Int, offset: Int): void =>
    k.loop(0, rows, (row) => d.copy(d.from(to, row).at, d.from(matrix, row, offset).at, to.rowBytes));
  keep(lower, k.plus(pivots, border), 0);
  keep(upper, pivots, borderOffset);
}

/**
 * Item i does part i % parts of task i / parts. A task is a range of the fronts' records, taken through the steps from
 * `fromStep` to `toStep`. Parts can share only one step of one front. No sum depends on how the work is split.
 */
export const factorFrontsKernel = defineKernel(
  'factorFronts',
  {
    fronts: 'int',
    tasks: 'int',
    parts: 'int',
    fromStep: 'int',
    toStep: 'int',
    weights: 'int',
    nodeBytes: 'int',
    ramp: 'int',
    leastPivot: 'real',
  },
  (k, args, item, thread) => {
    const d = new DenseOps(k);
    const { parts, ramp, leastPivot } = args;
    const taskIndex = k.quotient(item, parts);
    const part = k.minus(item, k.times(taskIndex, parts));
    const task = k.at(args.tasks, taskIndex, 2 * SLOT_BYTES);
    const alone = (work: () => void): void => k.when(k.equal(part, 0), work);
    const padded = (columns: Int): Int => k.and(k.at(k.vectorBytes - 1, columns, d.entryBytes), -k.vectorBytes);

    k.loop(k.loadInt(task, 0), k.loadInt(task, 1), (index) => {
      const front = openFront(k, k.at(args.fronts, index, FRONT_BYTES), thread);
      const { matrix, pivots, border, borderOffset } = front;
      const end = k.plus(borderOffset, padded(border));
      const eachStrip = (start: Int, work: (offset: Int, width: Int) => void): void => {
        const strip = (offset: Int): void => work(offset, k.min(STRIP_BYTES, k.minus(end, offset)));
        k.loop(k.at(start, part, STRIP_BYTES), end, strip, k.times(parts, STRIP_BYTES));
      };
      const fill = (): void => {
        const share = (n: Int): Int => k.quotient(k.times(n, k.plus(pivots, border)), parts);
        assemble(k, d, front, { ...args, thread, from: share(part), to: share(k.plus(part, 1)) });
      };
      const eliminate = (step: Int): void => {
        const from = k.times(k.quotient(k.minus(step, 1), 2), PANEL_COLUMNS);
        const to = k.min(k.plus(from, PANEL_COLUMNS), pivots);
        const update = (offset: Int, width: Int): void => {
          const lu = d.from(matrix, from, k.times(from, d.entryBytes));
          d.substituteForward(d.from(matrix, from, offset), lu, k.minus(pivots, from), k.minus(to, from), width);
        };
        k.when(
          k.and(step, 1),
          () => alone(() => factorPanel(k, d, front, { from, to, ramp, leastPivot })),
          () => eachStrip(padded(to), update),
        );
      };
      const complement = (offset: Int, width: Int): void => {
        const solved = d.from(matrix, 0, offset);
        d.substituteBackward(solved, matrix, pivots, width);
        d.subtractProduct(d.from(solved, pivots), d.from(matrix, pivots), solved, border, pivots, width);
      };

      const eliminated = k.at(1, k.quotient(k.plus(pivots, PANEL_COLUMNS - 1), PANEL_COLUMNS), 2);
      k.loop(args.fromStep, k.min(args.toStep, k.plus(eliminated, 2)), (step) => {
        k.when(k.equal(step, 0), fill);
        k.when(k.within(step, 1, eliminated), () => eliminate(step));
        k.when(k.equal(step, eliminated), () => eachStrip(borderOffset, complement));
        k.when(k.less(eliminated, step), () => alone(() => keepFactors(k, d, front)));
      });
    });
  },
);
