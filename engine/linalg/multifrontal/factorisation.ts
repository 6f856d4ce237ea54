/**
 * Multifrontal LU factors (Duff and Reid 1983). Needs: an operator that couples nodes within the layout's reach.
 * Stores: `factorisationBytes`. Stops: after one pass over the fronts.
 */
import { ALLOCATION_OVERHEAD, type Launch, type Machine, type Table } from '../../compute/machine.ts';
import { assemble } from '../assembly.ts';
import type { Operator } from '../operator.ts';
import type { Vector } from '../vector-space.ts';
import { type Box, secondHalfStart } from './dissection.ts';
import { factorFrontsKernel, frontSteps } from './kernels/factor.ts';
import { FRONT, FRONT_BYTES } from './kernels/front.ts';
import { solveFrontsKernel } from './kernels/solve.ts';
import { type FactorLayout, roundUp } from './layout.ts';
import { nodeNumber, storePatterns } from './pattern.ts';

/** Gives each front its place in memory and its turn. */

/** Work that may run at once. */
export interface Stage {
  /** The first and the end of each task's range of records. */
  tasks: number[];
  /** The most steps that any of the tasks' last fronts takes. */
  steps: number;
}

interface Areas {
  records: Table;
  patterns: Map<Box, number>;
  factors: number;
  fronts: number;
}

/** Writes the records, and gives a stage for each depth from the root's down to that of the whole subtrees. */
function scheduleFronts(layout: FactorLayout, { records, patterns, factors, fronts }: Areas): Stage[] {
  const { splitDepth, sharedBytes, slotBytes, threadBytes } = layout;
  const { values } = records;
  const stages = Array.from({ length: splitDepth + 1 }, (): Stage => ({ tasks: [], steps: 0 }));
  let slot = fronts + sharedBytes[0] + sharedBytes[1];
  const places = slotBytes.map((bytes, depth) => {
    slot += 2 * bytes;
    return depth > splitDepth ? slot - 2 * bytes : fronts + (depth % 2) * sharedBytes[0];
  });
  const shifts = new Map(layout.boxes.map((box) => [box, box.cut ? nodeNumber(layout, secondHalfStart(box.cut)) : 0]));
  let [count, nextFactors] = [0, factors];

  const visit = (box: Box, origin: number, depth: number, side: number): number => {
    const first = count;
    const before = box.cut ? visit(box.cut.halves[0], origin, depth + 1, 0) : 0;
    const after = box.cut ? visit(box.cut.halves[1], origin + (shifts.get(box) as number), depth + 1, 1) : 0;
    const at = count * FRONT.slots;
    values[at + FRONT.pattern] = patterns.get(box) as number;
    values[at + FRONT.origin] = origin;
    values[at + FRONT.factors] = nextFactors;
    values[at + FRONT.place] = places[depth] + side * slotBytes[depth];
    values[at + FRONT.children] = before;
    values[at + FRONT.children + 1] = after;
    nextFactors += layout.factorBytes(box);
    if (depth > splitDepth) values[at + FRONT.threadBytes] = threadBytes;
    else {
      places[depth] += layout.frontBytes(box);
      stages[depth].tasks.push(depth === splitDepth ? first : count, count + 1);
      stages[depth].steps = Math.max(stages[depth].steps, frontSteps(box.pivots));
    }
    return records.address + FRONT_BYTES * count++;
  };
  visit(layout.root, 0, 0, 0);
  return stages;
}

/** Near the root of the rounding error, where a pivot's change does as much harm as its growth would have. */
const LEAST_PIVOT = { single: 1e-4, double: 1e-8 };
/** The root passes no growth on, and its small pivots are those of the operator itself. */
const LEAST_ROOT_PIVOT = { single: 1e-8, double: 1e-17 };
const ALL_STEPS = 2 ** 30;
const ALLOCATIONS = 18;

/** A thread takes one bundle of right-hand sides through the factors at a time. */
export interface Bundles {
  count: number;
  columns: number;
}

const bundleBytes = (layout: FactorLayout, columns: number): number =>
  layout.bundleRows * roundUp(columns * layout.entryBytes, layout.vectorBytes);

/** What a factorisation takes from the shared memory at its peak, if the caller then allocates `laterBytes`. */
export function factorisationBytes(layout: FactorLayout, bundles: Bundles, laterBytes = 0): number {
  const solving = bundles.count * bundleBytes(layout, bundles.columns) + laterBytes;
  // Assembly takes two vectors.
  const factorising = layout.workBytes + 2 * layout.paddedNodes * layout.entryBytes;
  return layout.keptBytes + Math.max(factorising, solving) + ALLOCATIONS * ALLOCATION_OVERHEAD;
}

export class Factorisation {
  readonly #layout: FactorLayout;
  readonly #machine: Machine;
  readonly #records: Table;
  readonly #vectors: Table;
  readonly #bundles: Bundles;
  readonly #bundleArea: { bundles: number; bundleBytes: number };
  readonly #solve: Launch<typeof solveFrontsKernel.signature>;

  constructor(operator: Operator, layout: FactorLayout, bundles: Bundles) {
    const { machine } = operator.space;
    this.#layout = layout;
    this.#machine = machine;
    this.#bundles = bundles;
    this.#records = machine.table(layout.total(() => FRONT.slots));
    this.#vectors = machine.table(bundles.count * bundles.columns);
    this.#factorise(operator);
    const bytes = bundleBytes(layout, bundles.columns);
    this.#bundleArea = { bundles: machine.allocate(bundles.count * bytes), bundleBytes: bytes };
    this.#solve = machine.bind(solveFrontsKernel);
  }

  /** Replaces each right-hand side by its solution, which is as good as rounding and the guarded pivots let it be. */
  solve(vectors: readonly Vector[]): void {
    const layout = this.#layout;
    const machine = this.#machine;
    const most = this.#vectors.values.length;
    for (let first = 0; first < vectors.length; first += most) {
      const count = Math.min(most, vectors.length - first);
      this.#vectors.values.set(vectors.slice(first, first + count));
      const width = roundUp(Math.ceil(count / this.#bundles.count) * layout.entryBytes, layout.vectorBytes);
      this.#solve(Math.ceil((count * layout.entryBytes) / width), {
        ...this.#bundleArea,
        fronts: this.#records.address,
        frontCount: this.#records.values.length / FRONT.slots,
        vectors: this.#vectors.address,
        blocks: layout.paddedNodes / machine.lanes,
        count,
        width,
      });
    }
  }

  #factorise(operator: Operator): void {
    const layout = this.#layout;
    const machine = this.#machine;
    const { lanes, precision, threads } = machine;
    const patterns = storePatterns(machine, layout);
    const factors = machine.allocate(layout.total((box) => layout.factorBytes(box)));
    const mark = machine.used;
    const weights = machine.allocate(layout.workBytes);
    const entries = machine.reals(weights, layout.weightBytes / machine.realBytes);
    const { strides, taps } = layout;
    assemble(operator, layout.reach, (tap, x, y, z, re, im) => {
      const at = 2 * ((x + y * strides.y + z * strides.z) * taps + tap);
      entries[at] = re;
      entries[at + 1] = im;
    });
    const records = this.#records;
    const stages = scheduleFronts(layout, { records, patterns, factors, fronts: weights + layout.weightBytes });
    const ramp = machine.storeReals(Array.from({ length: 2 * lanes }, (_, lane) => Number(lane >= lanes)));
    const launch = machine.bind(factorFrontsKernel);

    for (const [depth, { tasks, steps }] of [...stages.entries()].reverse()) {
      const args = {
        ...{ fronts: records.address, tasks: machine.table(tasks).address, ramp },
        ...{ weights, nodeBytes: layout.taps * layout.entryBytes },
        leastPivot: (depth === 0 ? LEAST_ROOT_PIVOT : LEAST_PIVOT)[precision],
      };
      const count = tasks.length / 2;
      if (depth === layout.splitDepth) launch(count, { ...args, parts: 1, fromStep: 0, toStep: ALL_STEPS });
      else {
        const parts = Math.ceil((2 * threads) / count);
        for (let step = 0; step < steps; step++)
          launch(count * parts, { ...args, parts, fromStep: step, toStep: step + 1 });
      }
    }
    machine.release(mark);
  }
}
