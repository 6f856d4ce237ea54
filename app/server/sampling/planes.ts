import { max, min } from 'd3-array';
import type { Axis } from '../../../engine/axes.ts';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import type { Samples } from './samples.ts';
import { extent, nearestNode, selectedLattice, selectNodes } from './samples.ts';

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
  const plane = new Float32Array(count.x * count.y * count.z);
  for (let z = 0, next = 0; z < count.z; z++) {
    for (let y = 0; y < count.y; y++) {
      const row = ((start.z + z * stride.z) * lattice.shape.y + start.y + y * stride.y) * lattice.shape.x + start.x;
      for (let x = 0; x < count.x; x++) plane[next++] = values[row + x * stride.x];
    }
  }
  return { lattice: selectedLattice(lattice, selection), values: plane };
}

/** Of whole models, so that every plane through them has the same colours. */
export const rangeOf = (...models: ModelValues[]): Interval => [
  min(models, ({ values }) => min(values)) ?? 0,
  max(models, ({ values }) => max(values)) ?? 0,
];
