import { AXES, type PerAxis, perAxis } from '../../../engine/axes.ts';
import type { Tap } from '../../../engine/grid/axis.ts';
import { fieldTaps } from '../../../engine/grid/band-limited.ts';
import type { Lattice, Point } from '../../../engine/grid/geometry.ts';
import { clamp, positionsAlong, type Samples } from './samples.ts';

/** Nodes used on either side of a point. */
export const STENCIL_REACH = 4;

type Interpolation = 'band-limited' | 'linear' | 'nearest';

function tapsAt(index: number, nodes: number, method: Interpolation): Tap[] {
  const at = clamp(index, 0, nodes - 1);
  if (method === 'linear') {
    const below = Math.floor(at);
    return [
      { index: below, weight: 1 - (at - below) },
      { index: Math.ceil(at), weight: at - below },
    ];
  }
  return fieldTaps(method === 'nearest' ? Math.round(at) : at, nodes, 2 * STENCIL_REACH);
}

function resampleAxis(values: Float32Array, inner: number, nodes: number, stencils: Tap[][]): Float32Array {
  const outer = values.length / (inner * nodes);
  const result = new Float32Array(outer * stencils.length * inner);
  for (let block = 0, to = 0; block < outer; block++) {
    for (const taps of stencils) {
      for (const { index, weight } of taps) {
        const from = (block * nodes + index) * inner;
        for (let i = 0; i < inner; i++) result[to + i] += weight * values[from + i];
      }
      to += inner;
    }
  }
  return result;
}

function resampleAt(samples: Samples, positions: PerAxis<ArrayLike<number>>, method: Interpolation): Float32Array {
  const { shape, origin, spacing } = samples.lattice;
  let values = samples.values;
  let inner = values.length / (shape.x * shape.y * shape.z);
  for (const axis of AXES) {
    const stencils = Array.from(positions[axis], (position) =>
      tapsAt((position - origin[axis]) / (spacing[axis] || 1), shape[axis], method),
    );
    if (shape[axis] > 1 || stencils.length > 1) values = resampleAxis(values, inner, shape[axis], stencils);
    inner *= stencils.length;
  }
  return values;
}

export function resample(samples: Samples, onto: Lattice, method: Interpolation): Float32Array {
  return resampleAt(
    samples,
    perAxis((axis) => positionsAlong(onto, axis)),
    method,
  );
}

/** The value at one point: one number for real samples, two for complex ones. */
export function interpolate(samples: Samples, point: Point, method: Interpolation): number[] {
  const { shape, origin, spacing } = samples.lattice;
  const parts = samples.values.length / (shape.x * shape.y * shape.z);
  const { x, y, z } = perAxis((a) => tapsAt((point[a] - origin[a]) / (spacing[a] || 1), shape[a], method));
  const value = new Array<number>(parts).fill(0);
  for (const { index: k, weight: wz } of z) {
    for (const { index: j, weight: wy } of y) {
      for (const { index: i, weight: wx } of x) {
        const node = (k * shape.y + j) * shape.x + i;
        for (let part = 0; part < parts; part++) value[part] += wx * wy * wz * samples.values[node * parts + part];
      }
    }
  }
  return value;
}
