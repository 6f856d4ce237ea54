/** Launches the kernels that apply a matrix along one axis, stored weights, or a few sparse rows. */

import type { Axis, Node, PerAxis } from '../../axes.ts';
import { type Complex, ONE } from '../../complex.ts';
import { Field } from '../field.ts';
import type { Mapping } from '../operator.ts';
import { type Vector, VectorSpace } from '../vector-space.ts';
import type { Band } from './band.ts';
import { gatherKernels, MARGIN, mixRowsKernel, type Pace, RUN, sparseRowsKernel } from './kernels/maps.ts';

/** output = the sum of each matrix times its input. */
export type Pass = (inputs: Vector[], output: Vector) => void;

export type Run = Record<Exclude<keyof typeof RUN, 'slots'>, number>;

const ITEM_BYTES = 64 * 1024;

/** The items and arguments of a kernel that writes a space row by row. */
export function rowsOf({ shape, blocksPerRow, rowBytes }: VectorSpace): {
  items: number;
  rows: Record<'blocks' | 'ny' | 'nz' | 'rowsPerItem', number>;
} {
  const rowsPerItem = Math.ceil(ITEM_BYTES / rowBytes);
  return {
    items: Math.ceil((shape.y * shape.z) / rowsPerItem),
    rows: { blocks: blocksPerRow, ny: shape.y, nz: shape.z, rowsPerItem },
  };
}

export function paceBetween(from: number, to: number): Pace {
  if (to > from) return 0.5;
  return to < from ? 2 : 1;
}

export function gatherPass(from: VectorSpace, to: VectorSpace, pace: PerAxis<Pace>, runs: Run[]): Pass {
  const { machine } = to;
  const operands = machine.table(2);
  const scratchRowBytes = ((from.blocksPerRow + 2) * machine.lanes + 2 * MARGIN) * machine.realBytes;
  const slots = Object.keys(RUN).filter((name) => name !== 'slots') as (keyof Run)[];
  const { items, rows } = rowsOf(to);
  const args = {
    ...rows,
    ...{ inputBlocks: from.blocksPerRow, inputNy: from.shape.y, inputNz: from.shape.z, output: 0 },
    ...{ yHalves: 2 * pace.y, zHalves: 2 * pace.z, operands: operands.address, runCount: runs.length, scratchRowBytes },
    runs: machine.table(runs.flatMap((run) => slots.map((slot) => run[slot]))).address,
    scratch: machine.allocate(2 * machine.threads * scratchRowBytes),
  };
  const launch = machine.bind(gatherKernels[pace.x]);
  return (inputs, output) => {
    operands.values.set(inputs);
    args.output = output;
    launch(items, args);
  };
}

function passAlongX(from: VectorSpace, to: VectorSpace, bands: Band[], pace: Pace): Pass {
  const runs = bands.map((band, operand): Run => {
    const offsets = new Set(band.flatMap((row, x) => [...row.keys()].map((column) => column - Math.floor(x * pace))));
    const [dx, last] = [Math.min(0, ...offsets), Math.max(0, ...offsets)];
    const weights = new Field(new VectorSpace(to.machine, { x: to.shape.x, y: 1, z: last - dx + 1 }));
    for (const [x, row] of band.entries()) {
      for (const [column, value] of row) weights.set(x, 0, column - Math.floor(x * pace) - dx, value);
    }
    const layout = { weights: weights.vector, tapStride: to.rowBytes, rowStride: 0 };
    return { operand, dx, dy: 0, dz: 0, taps: last - dx + 1, ...layout };
  });
  return gatherPass(from, to, { x: pace, y: 1, z: 1 }, runs);
}

function passAcrossRows(from: VectorSpace, to: VectorSpace, axis: 'y' | 'z', bands: Band[]): Pass {
  const { machine } = to;
  const planeBytes = from.rowBytes * from.shape.y;
  const [stride, otherStride] = axis === 'y' ? [from.rowBytes, planeBytes] : [planeBytes, from.rowBytes];
  const lists = bands[0].map((_, index) => {
    const terms = bands.flatMap((band, operand) =>
      [...band[index]].map(([column, { re, im }]) => [operand, column * stride, re, im]),
    );
    return machine.table([terms.length, ...terms.flat()]).address;
  });
  const operands = machine.table(bands.length);
  const { items, rows } = rowsOf(to);
  const tables = { operands: operands.address, lists: machine.table(lists).address };
  const args = { ...rows, ...tables, otherStride, alongZ: Number(axis === 'z'), output: 0 };
  const launch = machine.bind(mixRowsKernel);
  return (inputs, output) => {
    operands.values.set(inputs);
    args.output = output;
    launch(items, args);
  };
}

/** One band for each input, at most two. `pace` says roughly where in the input a row's entries lie. */
export function bandPass(from: VectorSpace, to: VectorSpace, axis: Axis, bands: Band[], pace: Pace = 1): Pass {
  return axis === 'x' ? passAlongX(from, to, bands, pace) : passAcrossRows(from, to, axis, bands);
}

/** The tensor product of bands between two levels. x is the slow pass, so it is done on the coarser side. */
export function tensorMapping(from: VectorSpace, to: VectorSpace, bands: PerAxis<Band>): Mapping {
  const order: Axis[] = to.bytes > from.bytes ? ['x', 'y', 'z'] : ['z', 'y', 'x'];
  const axes = order.filter((axis) => from.shape[axis] !== to.shape[axis]);
  let space = from;
  const stages = axes.map((axis, i) => {
    const isLast = i === axes.length - 1;
    const next = isLast ? to : new VectorSpace(to.machine, { ...space.shape, [axis]: to.shape[axis] });
    const pass = bandPass(space, next, axis, [bands[axis]], paceBetween(from.shape[axis], to.shape[axis]));
    space = next;
    return { pass, result: isLast ? undefined : next.allocate() };
  });
  return (input, output) => {
    let source = input;
    for (const { pass, result = output } of stages) {
      pass([source], result);
      source = result;
    }
  };
}

export interface SparseRow {
  node: Node;
  entries: [Node, Complex][];
}

const SPARSE_ROWS_PER_ITEM = 2048;

/** Sets the rows' nodes, and leaves the rest of the output alone. It may work in place where no row reads another. */
export function sparseMapping(from: VectorSpace, to: VectorSpace, sparse: Iterable<SparseRow>): Mapping {
  const { machine } = to;
  const offset = (space: VectorSpace, { x, y, z }: Node): number => space.index(x, y, z) * machine.realBytes;
  const [rows, entries]: number[][] = [[], []];
  for (const row of sparse) {
    rows.push(offset(to, row.node), entries.length / 3);
    for (const [node, { re, im }] of row.entries) entries.push(offset(from, node), re, im);
  }
  const rowCount = rows.length / 2;
  if (rowCount === 0) return () => {};
  rows.push(0, entries.length / 3);
  const tables = { rows: machine.table(rows).address, entries: machine.table(entries).address };
  const args = { ...tables, rowCount, rowsPerItem: SPARSE_ROWS_PER_ITEM };
  const launch = machine.bind(sparseRowsKernel);
  return (input, output) => launch(Math.ceil(rowCount / SPARSE_ROWS_PER_ITEM), { ...args, input, output });
}

export const copyRow = (node: Node, source: Node): SparseRow => ({ node, entries: [[source, ONE]] });
