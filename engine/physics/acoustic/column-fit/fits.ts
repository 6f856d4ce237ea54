/** What the column fit leaves behind: for each column, its fits from the top down. */

import type { Backend } from '../../../compute/backends.ts';
import { type GridAxis, reflects } from '../../../grid/axis.ts';
import type { Columns } from '../../../grid/medium.ts';
import { cellIndex } from '../../../grid/property.ts';
import type { Stencil } from '../kernels/stencil-weights.ts';

/** A fit changes kappa on so many nodes on either side of its interval. With 8, deep water is twice as far off. */
export const HALF_WINDOW = 9;
/** The layers that a fit takes in below its interval, in cells, as far as other fits leave them to it. */
export const TAIL = 4;
/** The weights of points draw on so many nodes above an interval. Nearer than that, a reflecting face takes part. */
export const REACH = 13;

/** The slots of a fit's record. `share` is how fully it acts, and its changes of kappa begin `REACH` nodes above the interval. */
export const FIT = { interval: 0, end: 1, share: 2, gauges: 3, changes: 7, slots: 8 + REACH + HALF_WINDOW } as const;

/** It lies in shared memory, and can be posted to a thread. */
export interface ColumnFits {
  columns: Columns;
  axis: GridAxis;
  stencil: Stencil;
  backend: Backend;
  /** The real part of (omega h)^2. */
  scale: number;
  /** That of its inverse. */
  inverseScale: number;
  /** The slowest wave's k h. */
  band: number;
  /** The fits of column i are those from `starts[i]` to `starts[i + 1]`. */
  starts: Int32Array;
  records: Float64Array;
  /** Where wavefields are wanted, the weights of their nodes, indexed [fit, depth, tap]. */
  fieldWeights?: Float32Array;
}

export interface Column {
  index: number;
  records: Float64Array;
  /** A change of one value of one layer, for taking derivatives. */
  nudge?: { channel: keyof Omit<Columns, 'interfaces' | 'count' | 'smoothing'>; layer: number; step: number };
}

/** One fit, by the place of its record among its column's. */
export interface Fit {
  column: Column;
  at: number;
}

export const columnOf = ({ starts, records }: ColumnFits, index: number): Column => ({
  index,
  records: records.subarray(FIT.slots * starts[index], FIT.slots * starts[index + 1]),
});

export const fitsOf = (column: Column): Fit[] =>
  Array.from({ length: column.records.length / FIT.slots }, (_, i) => ({ column, at: i * FIT.slots }));

/** The columns of one task for a thread. */
export const COLUMNS_AT_ONCE = 1024;

/** Each task is its first column. */
export const columnTasks = ({ count }: Columns): { count: number; taskAt(index: number): number } => ({
  count: Math.ceil(count / COLUMNS_AT_ONCE),
  taskAt: (index) => index * COLUMNS_AT_ONCE,
});

export function fitsOfColumns(fits: ColumnFits, first: number): Fit[] {
  const list: Fit[] = [];
  for (let index = first; index < Math.min(first + COLUMNS_AT_ONCE, fits.columns.count); index++) {
    if (fits.starts[index] === fits.starts[index + 1]) continue;
    const column = columnOf(fits, index);
    for (let at = 0; at < column.records.length; at += FIT.slots) list.push({ column, at });
  }
  return list;
}

/** The node at the top of the interval that holds the contrast. */
export const intervalOf = ({ column, at }: Fit): number => column.records[at + FIT.interval];

/** Visits what the fits that lie before `to` among a column's records add to kappa. A node may come twice. */
export function eachChange(records: Float64Array, to: number, visit: (node: number, change: number) => void): void {
  for (let at = 0; at < to; at += FIT.slots) {
    const first = records[at + FIT.interval] - REACH;
    for (let i = Math.max(0, -first); i <= REACH + HALF_WINDOW; i++) visit(first + i, records[at + FIT.changes + i]);
  }
}

/** The shallowest depth that a fit serves. One that begins on a reflecting face rescales the field all the way up to it. */
export const firstServed = ({ axis }: ColumnFits, interval: number): number =>
  reflects(axis.low) && interval < REACH ? 0 : interval + 1 - HALF_WINDOW;

const serves = (fits: ColumnFits, interval: number, depth: number): boolean =>
  depth >= firstServed(fits, interval) && depth <= interval + HALF_WINDOW;

/**
 * The fits that serve a depth, which is counted in nodes, with parts that add up to 1. The uppermost goes first, since
 * the solutions of those below begin within its ripple.
 */
export function fitsNear(fits: ColumnFits, column: Column, depth: number): { fit: Fit; part: number }[] {
  const near = fitsOf(column).filter((fit) => serves(fits, intervalOf(fit), depth));
  let left = 1;
  const parts = near.map((fit) => {
    const part = left * column.records[fit.at + FIT.share];
    left -= part;
    return { fit, part };
  });
  const sum = parts.reduce((total, { part }) => total + part, 0);
  if (sum === 0) return near.slice(0, 1).map((fit) => ({ fit, part: 1 }));
  return parts.filter(({ part }) => part > 0).map(({ fit, part }) => ({ fit, part: part / sum }));
}

/** The place of the record that serves a node of a wavefield, or -1. These are too many to blend. */
export function recordNear(fits: ColumnFits, { records }: Column, node: number): number {
  for (let at = 0; at < records.length; at += FIT.slots) if (serves(fits, records[at + FIT.interval], node)) return at;
  return -1;
}

/** Groups that share a key, in the order of the keys. */
export function groupsOf<T>(items: T[], key: (item: T) => number): T[][] {
  const groups = new Map<number, T[]>();
  for (const item of items) {
    const group = groups.get(key(item));
    if (group) group.push(item);
    else groups.set(key(item), [item]);
  }
  return [...groups].sort(([a], [b]) => a - b).map(([, group]) => group);
}

/** The edges between a column's layers, counted in nodes. */
export const edgesOf = ({ interfaces }: Columns, { origin, spacing }: GridAxis): Float64Array =>
  interfaces.map((depth) => (depth - origin) / spacing);

/** An edge on a node belongs to the interval below it. */
export const intervalAt = (edge: number): number => Math.floor(edge + 1e-9);
export const layerAbove = (edges: Float64Array, node: number): number => cellIndex(edges, node - 1e-9);
