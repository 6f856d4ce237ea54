/**
 * What the fit of a surface leaves behind. The cut rows get a symmetric correction S among themselves: K + S stands for K,
 * and M - m1 S for M. The two then commute but for the scheme's small terms, which keeps reciprocity.
 */
import type { Backend } from '../../compute/backends.ts';
import { dimensionOf, type Mesh } from '../../grid/grid.ts';
import type { Ground } from './ground.ts';

/** A wave's k h, and the scheme's kappa for it. */
export interface Wave {
  wavenumber: number;
  kappa: number;
}

/** For each cut row, what the diagonal of Dz gains, and that of K within a plane. */
export type SplitLumps = Record<'down' | 'across', Float32Array>;

/** It lies in shared memory, and can be posted to a thread. Its rows are the cut rows, and its wave the one it was made for. */
export interface SurfaceFit extends Wave {
  ground: Ground;
  backend: Backend;
  /** S by compressed rows. A column may come twice, and one past the last stands for a node that is always zero. */
  starts: Int32Array;
  columns: Int32Array;
  values: Float32Array;
  /** The diagonal from which S started. */
  lumps: Float32Array;
  /** What M gains on the diagonal beyond -m1 S. */
  masses: Float32Array;
  /** For any other wave, a cut row's kappa moves away from the fit's by this factor, and S holds for it too. */
  slopes: Float32Array;
  /** In place of S, for an equation that closes each of its factors on its own. */
  split?: SplitLumps;
}

/** For a cut row, with what fitting it and a session's copy take. A column has two of them on a slope of 45 degrees. */
const ROW_BYTES = { 2: 400, 3: 500 };

export const surfaceBytes = (mesh: Mesh): number =>
  mesh.terrain ? 2 * ROW_BYTES[dimensionOf(mesh)] * mesh.axes.x.count * mesh.axes.y.count : 0;
