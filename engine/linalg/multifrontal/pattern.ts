/** The index tables that all fronts of one box share. */

import { AXES, type Node, type PerAxis, perAxis } from '../../axes.ts';
import type { Machine } from '../../compute/machine.ts';
import { stencilTaps } from '../assembly.ts';
import { type Box, secondHalfStart } from './dissection.ts';
import { PATTERN, RUN } from './kernels/front.ts';
import type { FactorLayout } from './layout.ts';

type Span = [from: number, to: number];

function nodesIn({ x, y, z }: PerAxis<Span>): Node[] {
  const nodes: Node[] = [];
  for (let k = z[0]; k < z[1]; k++) {
    for (let j = y[0]; j < y[1]; j++) for (let i = x[0]; i < x[1]; i++) nodes.push({ x: i, y: j, z: k });
  }
  return nodes;
}

function pivotNodes({ shape, cut }: Box): Node[] {
  return nodesIn(perAxis((axis) => (axis === cut?.axis ? [cut.at, cut.at + cut.planes] : [0, shape[axis]])));
}

/** Face by face, so that a child's border falls into few runs of its parent's. A face across x takes its edges along. */
function borderNodes({ shape, low, high }: Box): Node[] {
  const spans = perAxis((axis): Span => [0 - low[axis], shape[axis] + high[axis]]);
  return AXES.flatMap((axis) => {
    const [from, to] = spans[axis];
    spans[axis] = [0, shape[axis]];
    return [...nodesIn({ ...spans, [axis]: [from, 0] }), ...nodesIn({ ...spans, [axis]: [shape[axis], to] })];
  });
}

export const nodeNumber = ({ strides }: FactorLayout, { x, y, z }: Node): number => x + y * strides.y + z * strides.z;

/** Writes a pattern for each box of a layout, and gives their addresses. */
export function storePatterns(machine: Machine, layout: FactorLayout): Map<Box, number> {
  const borders = new Map(layout.boxes.map((box) => [box, borderNodes(box)]));
  const taps = stencilTaps(layout.root.shape, layout.reach);

  const store = (box: Box, border: Node[]): number => {
    const { shape, pivots, cut } = box;
    const { entryBytes, reach } = layout;
    const nodes = [...pivotNodes(box), ...border];
    const keyOf = ({ x, y, z }: Node): number => x + (shape.x + 2 * reach.x) * (y + (shape.y + 2 * reach.y) * z);
    const rows = new Map(nodes.map((node, row) => [keyOf(node), row]));
    const [rowBytes, borderOffset] = [layout.rowBytes(box), layout.borderOffset(box)];
    const columnOf = (row: number): number =>
      row < pivots ? row * entryBytes : borderOffset + (row - pivots) * entryBytes;

    const entries: number[] = [];
    const link = (row: number, column: number, tap: number): void => {
      const weight = nodeNumber(layout, nodes[row]) * taps.length + tap;
      entries.push(row * rowBytes + columnOf(column), weight * entryBytes);
    };
    for (let pivot = 0; pivot < pivots; pivot++) {
      for (let tap = 0; tap < taps.length; tap++) {
        const other = rows.get(keyOf(nodes[pivot]) + keyOf(taps[tap]));
        if (other === undefined) continue;
        link(pivot, other, tap);
        if (other >= pivots) link(other, pivot, taps.length - 1 - tap);
      }
    }

    const runsOf = (half: Box, shift: number): number[] => {
      const runs: number[] = [];
      let expected = -1;
      for (const [childRow, node] of (borders.get(half) as Node[]).entries()) {
        const row = rows.get(keyOf(node) + shift) as number;
        if (row === expected && row !== pivots) runs[runs.length - RUN.slots + RUN.length]++;
        else runs.push(childRow, row, columnOf(row), 1);
        expected = row + 1;
      }
      return runs;
    };

    const { address, values } = machine.table(PATTERN.slots);
    values[PATTERN.pivots] = pivots;
    values[PATTERN.border] = box.border;
    values[PATTERN.borderOffset] = borderOffset;
    values[PATTERN.rowBytes] = rowBytes;
    values[PATTERN.nodes] = machine.table(nodes.map((node) => nodeNumber(layout, node))).address;
    values[PATTERN.entries] = machine.table(entries).address;
    values[PATTERN.entryCount] = entries.length / 2;
    cut?.halves.forEach((half, side) => {
      const runs = runsOf(half, side * keyOf(secondHalfStart(cut)));
      values.set([machine.table(runs).address, runs.length / RUN.slots], PATTERN.runs + 2 * side);
    });
    return address;
  };
  return new Map([...borders].map(([box, border]) => [box, store(box, border)]));
}
