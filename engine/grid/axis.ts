import { type Complex, complex } from '../complex.ts';
import type { BoundaryKind } from './geometry.ts';

export interface AxisEnd {
  kind: BoundaryKind;
  /** Where the domain ends, in metres. */
  face: number;
  /** Where absorption begins, and over how many metres it acts. The thickness is 0 on a face without a layer. */
  layerStart: number;
  layerThickness: number;
  /** The node index in which the field is mirrored: the end node, or up to one cell beyond it. */
  mirror: number;
}

export interface GridAxis {
  count: number;
  spacing: number;
  origin: number;
  low: AxisEnd;
  high: AxisEnd;
  /** A model whose samples are this axis's own nodes is not filtered along it, as in the papers. */
  keepsSamples?: boolean;
}

const PML_STRENGTH = 0.8;
const PML_RAMP = 0.65;
const PML_GROWTH = 1;
const SPONGE_STRENGTH = 1;

export const hasLayer = (kind: BoundaryKind): boolean => kind === 'pml' || kind === 'sponge';

export const reflects = ({ kind }: AxisEnd): boolean => kind === 'free' || kind === 'rigid';

/** The field vanishes on a free surface and on the wall behind a PML, and is even about the other ends. */
const mirrorSign = ({ kind }: AxisEnd): number => (kind === 'free' || kind === 'pml' ? -1 : 1);

export const nodePosition = (axis: GridAxis, index: number): number => axis.origin + index * axis.spacing;

/** The y axis of a 2D problem has one node and no derivative. */
export const isFlat = (axis: GridAxis): boolean => axis.count === 1;

export interface Tap {
  index: number;
  weight: number;
}

/** The node that stands for any index once the ends' mirrors are applied, with the sign it takes: 0 on a wall. */
export function fold(axis: GridAxis, position: number): Tap {
  if (isFlat(axis)) return { index: 0, weight: 1 };
  const { low, high } = axis;
  let [index, weight] = [position, 1];
  while (index < low.mirror || index > high.mirror) {
    const end = index < low.mirror ? low : high;
    index = 2 * end.mirror - index;
    weight *= mirrorSign(end);
  }
  const onWall = [low, high].some((end) => end.mirror === index && mirrorSign(end) < 0);
  return onWall ? { index: Math.min(Math.max(index, 0), axis.count - 1), weight: 0 } : { index, weight };
}

/** The share of a cell that a node owns: a half where it lies on a mirror. */
export function cellShare(axis: GridAxis, index: number): number {
  return !isFlat(axis) && (index === axis.low.mirror || index === axis.high.mirror) ? 0.5 : 1;
}

/** How far an index lies into a layer of the given kind, from 0 outside it to 1 at its back. */
export function layerDepth(axis: GridAxis, index: number, kind: BoundaryKind): number {
  const position = nodePosition(axis, index);
  const depth = (end: AxisEnd, outward: number): number =>
    end.kind === kind && end.layerThickness > 0 ? (outward * (position - end.layerStart)) / end.layerThickness : 0;
  return Math.min(1, Math.max(0, depth(axis.low, -1), depth(axis.high, 1)));
}

/**
 * Stretches beyond 45 degrees stall the iteration, so the angle rises to a plateau. The size goes on growing: only
 * grazing waves get that far, and they are long across the layer and need the depth.
 */
export function stretchAtDepth(depth: number): Complex {
  const t = Math.min(1, depth / PML_RAMP);
  const size = 1 + PML_GROWTH * depth * depth;
  return complex(size, size * PML_STRENGTH * t * t * (3 - 2 * t));
}

export const pmlStretch = (axis: GridAxis, index: number): Complex => stretchAtDepth(layerDepth(axis, index, 'pml'));

/** The sponge multiplies k^2 by 1 + i times this. */
export function spongeDamping(axis: GridAxis, index: number): number {
  return SPONGE_STRENGTH * layerDepth(axis, index, 'sponge') ** 2;
}

/** The weight of the first-order radiation condition at a node. It closes the back of a sponge too. */
export function radiationWeight(axis: GridAxis, index: number): number {
  if (isFlat(axis)) return 0;
  const weight = ({ kind, mirror }: AxisEnd): number =>
    kind === 'sommerfeld' || kind === 'sponge' ? Math.max(0, 1 - Math.abs(index - mirror)) : 0;
  return weight(axis.low) + weight(axis.high);
}

/** The index, on the finer axis, of node 0 of the next coarser one. */
export const coarseOffset = (axis: GridAxis): number => (isFlat(axis) ? 0 : Math.abs(axis.low.mirror));

export function canCoarsen(axis: GridAxis): boolean {
  return isFlat(axis) || (Number.isInteger(axis.high.mirror) && axis.count >= 7);
}

/** Every second node, with both mirrors left where they are; the far one may then lie between two nodes. */
export function coarsenAxis(axis: GridAxis): GridAxis {
  if (isFlat(axis)) return axis;
  const offset = coarseOffset(axis);
  return {
    count: Math.ceil((axis.count - offset) / 2),
    spacing: 2 * axis.spacing,
    origin: nodePosition(axis, offset),
    low: axis.low,
    high: { ...axis.high, mirror: (axis.high.mirror - offset) / 2 },
  };
}
