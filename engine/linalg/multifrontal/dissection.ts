/** Nested dissection of a regular grid (George 1973). Equal boxes share one description, so the tree is small. */
import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../../axes.ts';
import { NEAREST, type Reach } from '../assembly.ts';

export interface Box {
  shape: PerAxis<number>;
  /** The operator's reach where the grid goes on beyond the box's low or high face, and otherwise 0. */
  low: PerAxis<number>;
  high: PerAxis<number>;
  /** The nodes that its front eliminates: the separator, or all of a leaf. */
  pivots: number;
  /** The nodes that touch the box from outside. */
  border: number;
  /** The separator is so many planes across `axis`, from `at` on. */
  cut?: { axis: Axis; at: number; planes: number; halves: [Box, Box] };
}

/** Smaller leaves would save a few entries, and cost more in bookkeeping. */
const LEAF_NODES = 12;

export function dissect(grid: PerAxis<number>, reach: Reach = NEAREST): Box {
  const known = new Map<string, Box>();
  const boxOf = (shape: PerAxis<number>, low: PerAxis<number>, high: PerAxis<number>): Box => {
    const key = AXES.map((axis) => 4 * shape[axis] + 2 * Math.sign(low[axis]) + Math.sign(high[axis])).join();
    const found = known.get(key);
    if (found) return found;
    const nodes = nodeCount(shape);
    const border = nodeCount(perAxis((axis) => shape[axis] + low[axis] + high[axis])) - nodes;
    const box: Box = { shape, low, high, pivots: nodes, border };
    const length = perAxis((axis) => shape[axis] / reach[axis]);
    const axis = AXES.reduce((longest, other) => (length[other] >= length[longest] ? other : longest));
    const planes = reach[axis];
    if (nodes > LEAF_NODES * planes && shape[axis] >= planes + 2) {
      const at = Math.floor((shape[axis] - planes + 1) / 2);
      const before = boxOf({ ...shape, [axis]: at }, low, { ...high, [axis]: planes });
      const after = boxOf({ ...shape, [axis]: shape[axis] - at - planes }, { ...low, [axis]: planes }, high);
      box.pivots = (planes * nodes) / shape[axis];
      box.cut = { axis, at, planes, halves: [before, after] };
    }
    known.set(key, box);
    return box;
  };
  const closed = perAxis(() => 0);
  return boxOf(grid, closed, closed);
}

/** For each depth from the root down, its boxes and how often each occurs. */
export function boxesByDepth(root: Box): Map<Box, number>[] {
  const depths: Map<Box, number>[] = [];
  for (let boxes = new Map([[root, 1]]); boxes.size > 0; ) {
    depths.push(boxes);
    const next = new Map<Box, number>();
    for (const [{ cut }, count] of boxes) {
      for (const half of cut?.halves ?? []) next.set(half, (next.get(half) ?? 0) + count);
    }
    boxes = next;
  }
  return depths;
}

/** Where the second half of a box begins. The first begins where the box does. */
export function secondHalfStart({ axis, at, planes }: NonNullable<Box['cut']>): PerAxis<number> {
  return perAxis((other) => (other === axis ? at + planes : 0));
}
