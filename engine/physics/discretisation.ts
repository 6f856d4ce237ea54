/** All that the methods and the session know of an equation. A new one implements this in a folder of its own. */

import type { Complex } from '../complex.ts';
import type { FloatArray, Precision } from '../compute/precision.ts';
import { type Mesh, meshShape } from '../grid/grid.ts';
import type { DirectedPoint, Source } from '../grid/points.ts';
import type { IndexBox } from '../grid/property.ts';
import type { NodeWeight } from '../linalg/forcing.ts';
import type { Mapping, Operator, Preconditioner } from '../linalg/operator.ts';
import { type Vector, vectorBytesOf } from '../linalg/vector-space.ts';

/** Richardson steps on the shifted operator B = K - shift kappa M, one for each weight. Together they are p(B). */
export interface Richardson {
  shift: Complex;
  weights: Complex[];
}

/** The operator A = K - kappa M on one mesh. It couples nodes that lie within `reachOf` its grid. */
export interface Discretisation extends Operator {
  readonly mesh: Mesh;
  /** The same equation at twice the spacing. */
  coarser(): Discretisation;
  /** The outline of the spectrum of B. `contrast` is the fastest velocity over the slowest. */
  spectrum(shift: Complex, contrast: number): Complex[];
  /** output = p(B) input, on fused kernels. */
  inverse(steps: Richardson): Preconditioner;
  /** output += p(B) (input - A output), for an even count of steps. It overwrites `buffer`. */
  correction(steps: Richardson, buffer: Vector): Preconditioner;
  /** Under a terrain, sets a vector to zero in the air. The preconditioners need their input so, and keep it so. */
  clearAir?(vector: Vector): void;
  /** (k h)^2 as the scheme holds it, for preconditioners that build an equation of their own. */
  kappaAt(x: number, y: number, z: number): Complex;

  /** From the unknown u to the field M u that points and pictures are read from. */
  mass: Mapping;
  /** The pressure at a point is the sum of these weights times M u. */
  receiverWeights(point: DirectedPoint): NodeWeight[];
  sourceWeights(source: Source): NodeWeight[];
  /** The pressure in a box from M u, times a factor: complex, interleaved and indexed [z, y, x]. */
  pressure(field: Vector, box: IndexBox, factor: number): FloatArray;
}

/** What a level takes from the shared memory: a complex kappa, and tables. */
export function levelBytes(mesh: Mesh, precision: Precision): number {
  const shape = meshShape(mesh);
  const tables = 256 * (shape.x + shape.y + shape.z) + 128 * 1024;
  return Math.ceil(vectorBytesOf(shape, precision) * 1.01) + tables;
}
