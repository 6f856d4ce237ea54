import { AXES, nodeCount, type PerAxis, perAxis } from '../../../engine/axes.ts';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';

export type Box = PerAxis<Interval>;

/** Values on a lattice, indexed [z, y, x]; complex ones are interleaved. */
export interface Samples {
  lattice: Lattice;
  values: Float32Array;
  /** Some stored nodes were left out to keep the size down, so a wavefield cannot be interpolated between these. */
  thinned?: boolean;
}

/** Every stride-th node from start, count of them. */
export interface Selection {
  start: PerAxis<number>;
  stride: PerAxis<number>;
  count: PerAxis<number>;
}

/** Nodes kept beyond a box, so that interpolation at its edge has its whole stencil. */
const MARGIN = 4;

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

export function extent({ origin, spacing, shape }: Lattice): Box {
  return perAxis((axis) => [origin[axis], origin[axis] + (shape[axis] - 1) * spacing[axis]]);
}

export function nearestNode(lattice: Lattice, axis: keyof Box, position: number): number {
  if (lattice.shape[axis] === 1) return 0;
  return clamp(Math.round((position - lattice.origin[axis]) / lattice.spacing[axis]), 0, lattice.shape[axis] - 1);
}

/** The nodes that cover a box, thinned until there are at most `budget`. A flat side of the box picks one plane. */
export function selectNodes(lattice: Lattice, box: Box, budget: number): Selection {
  const range = perAxis((axis) => {
    const [low, high] = box[axis].map((position) => nearestNode(lattice, axis, position));
    const margin = box[axis][0] === box[axis][1] ? 0 : MARGIN;
    return [Math.max(0, low - margin), Math.min(lattice.shape[axis] - 1, Math.max(low, high) + margin)];
  });
  const stride = perAxis(() => 1);
  const counts = (): PerAxis<number> => perAxis((a) => Math.floor((range[a][1] - range[a][0]) / stride[a]) + 1);
  for (let count = counts(); nodeCount(count) > Math.max(1, budget); count = counts()) {
    stride[AXES.reduce((longest, axis) => (count[axis] > count[longest] ? axis : longest))]++;
  }
  return { start: perAxis((axis) => range[axis][0]), stride, count: counts() };
}

export function selectedLattice({ origin, spacing }: Lattice, { start, stride, count }: Selection): Lattice {
  return {
    shape: count,
    spacing: perAxis((axis) => spacing[axis] * stride[axis]),
    origin: perAxis((axis) => origin[axis] + start[axis] * spacing[axis]),
  };
}

/** A lattice whose first and last nodes lie on the sides of a box. */
export function latticeOver(box: Box, shape: PerAxis<number>): Lattice {
  return {
    shape,
    origin: perAxis((axis) => box[axis][0]),
    spacing: perAxis((axis) => (box[axis][1] - box[axis][0]) / Math.max(1, shape[axis] - 1) || 1),
  };
}

export function positionsAlong({ origin, spacing, shape }: Lattice, axis: keyof Box): Float64Array {
  return Float64Array.from({ length: shape[axis] }, (_, index) => origin[axis] + index * spacing[axis]);
}
