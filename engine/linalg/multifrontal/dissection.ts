/** Nested dissection of a regular grid (George 1973). Equal boxes share one description, so the tree is small. */
import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../../axes.ts';

export interface Box {
  shape: PerAxis<number>;
  /** 1 where the grid goes on beyond the box's low or high face, and otherwise 0. */
  low: PerAxis<number>;
  high: PerAxis<number>;
  /** The nodes that its front eliminates: the separator, or all of a leaf. */
  pivots: number;
  /** The nodes that touch the box from outside. */
  border: number;
  /** The separator is the plane `at` across `axis`. */
  cut?: { axis: Axis; at: number; halves: [Box, Box] };
}

/** Smaller leaves would save a few entries, and cost more in bookkeeping. At least 8, so that no half is empty. */
const LEAF_NODES = 12;

export function dissect(grid: PerAxis<number>): Box {
  const known = new Map<string, Box>();
  const boxOf = (shape: PerAxis<number>, low: PerAxis<number>, high: PerAxis<number>): Box => {
    const key = AXES.map((axis) => 4 * shape[axis] + 2 * low[axis] + high[axis]).join();
    const found = known.get(key);
    if (found) return found;
    const nodes = nodeCount(shape);
    const border = nodeCount(perAxis((axis) => shape[axis] + low[axis] + high[axis])) - nodes;
    const box: Box = { shape, low, high, pivots: nodes, border };
    if (nodes > LEAF_NODES) {
      const axis = AXES.reduce((longest, other) => (shape[other] >= shape[longest] ? other : longest));
      const at = Math.floor(shape[axis] / 2);
      const before = boxOf({ ...shape, [axis]: at }, low, { ...high, [axis]: 1 });
      const after = boxOf({ ...shape, [axis]: shape[axis] - at - 1 }, { ...low, [axis]: 1 }, high);
      box.pivots = nodes / shape[axis];
      box.cut = { axis, at, halves: [before, after] };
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
export function secondHalfStart({ axis, at }: NonNullable<Box['cut']>): PerAxis<number> {
  return perAxis((other) => (other === axis ? at + 1 : 0));
}
