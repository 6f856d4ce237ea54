/** Gives each front its place in memory and its turn. */

import type { Table } from '../../compute/machine.ts';
import { type Box, secondHalfStart } from './dissection.ts';
import { frontSteps } from './kernels/factor.ts';
import { FRONT, FRONT_BYTES } from './kernels/front.ts';
import type { FactorLayout } from './layout.ts';
import { nodeNumber } from './pattern.ts';

/** Work that may run at once. */
export interface Stage {
  /** The first and the end of each task's range of records. */
  tasks: number[];
  /** The most steps that any of the tasks' last fronts takes. */
  steps: number;
}

export interface Areas {
  records: Table;
  patterns: Map<Box, number>;
  factors: number;
  fronts: number;
}

/** Writes the records, and gives a stage for each depth from the root's down to that of the whole subtrees. */
export function scheduleFronts(layout: FactorLayout, { records, patterns, factors, fronts }: Areas): Stage[] {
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
