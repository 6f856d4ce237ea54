import { AXES, type PerAxis, perAxis } from '../../../engine/axes.ts';
import type { Lattice, Point } from '../../../engine/grid/geometry.ts';
import { clamp, positionsAlong, type Samples } from './samples.ts';

/** Nodes used on either side of a point. */
export const STENCIL_REACH = 4;
/** The highest wavenumber kept, in radians a node: four points per wavelength. */
const BAND = Math.PI / 2;

type Interpolation = 'band-limited' | 'nearest';

const kernel = (distance: number): number => (distance === 0 ? 1 : Math.sin(BAND * distance) / (BAND * distance));

/** The inverse of the kernel's Gram matrix on `size` nodes, by Gauss-Jordan elimination (it is positive definite). */
function inverseGram(size: number): number[][] {
  const rows = Array.from({ length: size }, (_, i) =>
    Array.from({ length: 2 * size }, (_, j) => (j < size ? kernel(i - j) : Number(j - size === i))),
  );
  for (let pivot = 0; pivot < size; pivot++) {
    rows[pivot] = rows[pivot].map((value, _, row) => value / row[pivot]);
    for (let i = 0; i < size; i++) {
      if (i !== pivot) rows[i] = rows[i].map((value, j, row) => value - row[pivot] * rows[pivot][j]);
    }
  }
  return rows.map((row) => row.slice(size));
}

const INVERSES = Array.from({ length: 2 * STENCIL_REACH + 1 }, (_, size) => inverseGram(size));

interface Stencil {
  first: number;
  weights: number[];
}

/**
 * The weights with the least mean square error over all waves in the band. They give node values back exactly, and,
 * unlike a windowed sinc, stay accurate where the edge of the grid cuts the stencil short.
 */
function stencilAt(index: number, nodes: number, method: Interpolation): Stencil {
  const at = clamp(index, 0, nodes - 1);
  const nearest = Math.round(at);
  if (method === 'nearest' || Math.abs(at - nearest) < 1e-6) return { first: nearest, weights: [1] };
  const first = Math.max(0, Math.floor(at) - STENCIL_REACH + 1);
  const size = Math.min(nodes - 1, Math.floor(at) + STENCIL_REACH) - first + 1;
  const weights = INVERSES[size].map((row) => row.reduce((sum, value, j) => sum + value * kernel(at - first - j), 0));
  return { first, weights };
}

function resampleAxis(values: Float32Array, inner: number, nodes: number, stencils: Stencil[]): Float32Array {
  const outer = values.length / (inner * nodes);
  const result = new Float32Array(outer * stencils.length * inner);
  for (let block = 0, to = 0; block < outer; block++) {
    for (const { first, weights } of stencils) {
      for (let tap = 0, from = (block * nodes + first) * inner; tap < weights.length; tap++, from += inner) {
        const weight = weights[tap];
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
      stencilAt((position - origin[axis]) / (spacing[axis] || 1), shape[axis], method),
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
  const { x, y, z } = perAxis((a) => stencilAt((point[a] - origin[a]) / (spacing[a] || 1), shape[a], method));
  const value = new Array<number>(parts).fill(0);
  for (const [k, wz] of z.weights.entries()) {
    for (const [j, wy] of y.weights.entries()) {
      for (const [i, wx] of x.weights.entries()) {
        const node = ((z.first + k) * shape.y + y.first + j) * shape.x + x.first + i;
        for (let part = 0; part < parts; part++) value[part] += wx * wy * wz * samples.values[node * parts + part];
      }
    }
  }
  return value;
}
