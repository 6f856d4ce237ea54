/**
 * The tables that describe a front: the dense matrix [F11 F12; F21 F22] over the nodes that it eliminates, its pivots,
 * and the nodes around its box, its border. Its factors are the pivots' order, the LU of F11 above F21, and F11^-1 F12.
 */
import { type Builder, type Int, SLOT_BYTES } from '../../../compute/language.ts';
import type { Matrix } from './dense.ts';

/** One record for each front, children first. A place is `place + thread * threadBytes`. A child is a record, or 0. */
export const FRONT = { pattern: 0, origin: 1, factors: 2, place: 3, threadBytes: 4, children: 5, slots: 7 } as const;
export const FRONT_BYTES = FRONT.slots * SLOT_BYTES;

/**
 * What all fronts of one shape share. Nodes are counted from the front's origin. An entry is a pair of byte offsets: into
 * the front, and into the operator's weights. Each child has the address and the count of its runs.
 */
export const PATTERN = {
  pivots: 0,
  border: 1,
  borderOffset: 2,
  rowBytes: 3,
  nodes: 4,
  entries: 5,
  entryCount: 6,
  runs: 7,
  slots: 11,
} as const;

/** Nodes of a child's border that also follow each other in the parent. `column` is the parent's, in bytes. */
export const RUN = { childRow: 0, row: 1, column: 2, length: 3, slots: 4 } as const;

export interface Front {
  record: Int;
  pattern: Int;
  origin: Int;
  pivots: Int;
  border: Int;
  nodes: Int;
  /** The pivots' nodes, in the order of the rows after pivoting. */
  order: Int;
  lower: Matrix;
  upper: Matrix;
}

export function readFront(k: Builder, record: Int): Front {
  const pattern = k.loadInt(record, FRONT.pattern);
  const [pivots, border] = [k.loadInt(pattern, PATTERN.pivots), k.loadInt(pattern, PATTERN.border)];
  const order = k.loadInt(record, FRONT.factors);
  const lower = { at: k.at(order, pivots, SLOT_BYTES), rowBytes: k.times(pivots, 2 * k.realBytes) };
  const upper = {
    at: k.at(lower.at, k.plus(pivots, border), lower.rowBytes),
    rowBytes: k.times(border, 2 * k.realBytes),
  };
  const [origin, nodes] = [k.loadInt(record, FRONT.origin), k.loadInt(pattern, PATTERN.nodes)];
  return { record, pattern, origin, pivots, border, nodes, order, lower, upper };
}

/** A front while it is factorised. Each row has the pivots' columns, then the border's, both padded, and a spare vector. */
export interface OpenFront extends Front {
  matrix: Matrix;
  borderOffset: Int;
}

export function openFront(k: Builder, record: Int, thread: Int): OpenFront {
  const front = readFront(k, record);
  const at = k.at(k.loadInt(record, FRONT.place), thread, k.loadInt(record, FRONT.threadBytes));
  const matrix = { at, rowBytes: k.loadInt(front.pattern, PATTERN.rowBytes) };
  return { ...front, matrix, borderOffset: k.loadInt(front.pattern, PATTERN.borderOffset) };
}
