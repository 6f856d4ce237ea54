import { max, min } from 'd3-array';
import { type Axis, perAxis } from '../../../engine/axes.ts';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import { axesOf } from '../../../models/common/layout.ts';
import { gather, stridesOf } from '../../../models/volume/blocks.ts';
import { extent, nearestNode, type Samples, selectedLattice, selectNodes } from './samples.ts';

/** A plane through a model, at a position in metres. Without one, through its middle. */
export interface Cut {
  normal: Axis;
  at?: number;
}

const MOST_SAMPLES = 500_000;

function positionOf(lattice: Lattice, { normal, at }: Cut): number {
  const [low, high] = extent(lattice)[normal];
  return low + lattice.spacing[normal] * nearestNode(lattice, normal, at ?? (low + high) / 2);
}

/** The model's own samples on the plane nearest to a cut. A 2D model has only one. */
export function planeOf({ lattice, values }: ModelValues, asked: Cut): Samples {
  const cut: Cut = lattice.shape.y === 1 ? { normal: 'y' } : asked;
  const at = positionOf(lattice, cut);
  const selection = selectNodes(lattice, { ...extent(lattice), [cut.normal]: [at, at] }, MOST_SAMPLES);
  const { start, stride, count } = selection;
  const strides = stridesOf(lattice.shape, axesOf('xyz'));
  const first = start.x + start.y * strides.y + start.z * strides.z;
  const thinned = perAxis((axis) => strides[axis] * stride[axis]);
  return {
    lattice: selectedLattice(lattice, selection),
    values: new Float32Array(gather(values, first, thinned, count)),
  };
}

/** Of whole models, so that every plane through them has the same colours. */
export const rangeOf = (...models: ModelValues[]): Interval => [
  min(models, ({ values }) => min(values)) ?? 0,
  max(models, ({ values }) => max(values)) ?? 0,
];
