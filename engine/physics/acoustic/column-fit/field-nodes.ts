/** The pressure on the nodes near fits, for wavefields. */

import type { FloatArray } from '../../../compute/precision.ts';
import { type Medium, mediumIndex } from '../../../grid/medium.ts';
import type { IndexBox } from '../../../grid/property.ts';
import type { Vector, VectorSpace } from '../../../linalg/vector-space.ts';
import { DEPTH_TAPS, type Depth, depthNodes, depthWeights } from './depth-weights.ts';
import {
  type ColumnFits,
  columnOf,
  FIT,
  type Fit,
  fitNear,
  fitsOf,
  groupsOf,
  HALF_WINDOW,
  intervalOf,
} from './fits.ts';

const DEPTHS = 2 * HALF_WINDOW;
export const FIELD_BYTES_PER_FIT = 4 * DEPTHS * DEPTH_TAPS;
const FITS_AT_ONCE = 2048;

const depthsOf = (fit: Fit): Depth[] =>
  Array.from({ length: DEPTHS }, (_, i) => ({ at: Math.max(0, intervalOf(fit) - HALF_WINDOW + 1 + i), slope: false }));

export class FieldNodes {
  readonly #fits: ColumnFits;
  readonly #medium: Medium;
  /** Indexed [fit, depth, tap]. */
  readonly #weights: Float32Array;

  constructor(fits: ColumnFits, medium: Medium) {
    this.#fits = fits;
    this.#medium = medium;
    const { starts, columns } = fits;
    this.#weights = new Float32Array(starts[columns.count] * DEPTHS * DEPTH_TAPS);
    const all = Array.from({ length: columns.count }, (_, index) => fitsOf(columnOf(fits, index))).flat();
    const size = DEPTHS * DEPTH_TAPS;
    for (const group of groupsOf(all, intervalOf)) {
      for (let first = 0; first < group.length; first += FITS_AT_ONCE) {
        const part = group.slice(first, first + FITS_AT_ONCE);
        const weights = depthWeights(fits, part, depthsOf(part[0]));
        for (const [i, fit] of part.entries())
          this.#weights.set(weights.subarray(i * size, (i + 1) * size), this.#place(fit));
      }
    }
  }

  /** Overwrites those nodes in the pressure of a box, from M u times a factor. */
  correct(pressure: FloatArray, space: VectorSpace, field: Vector, { start, shape }: IndexBox, factor: number): void {
    const [values, weights, { lanes }] = [space.view(field), this.#weights, space.machine];
    const plane = space.index(0, 0, 1);
    const nodes = Array.from({ length: shape.z }, (_, z) => depthNodes(this.#fits, { at: start.z + z, slope: false }));
    // Depth by depth within a row of columns, which keeps the field's reads in order.
    for (let y = 0; y < shape.y; y++) {
      const row = Array.from({ length: shape.x }, (_, x) =>
        columnOf(this.#fits, mediumIndex(this.#medium, start.x + x, start.y + y, 0)),
      );
      for (let z = 0; z < shape.z; z++) {
        const { first, count } = nodes[z];
        if (start.z + z === 0 && first === 1) continue;
        for (let x = 0; x < shape.x; x++) {
          const fit = fitNear(row[x], start.z + z);
          if (!fit) continue;
          const from = this.#place(fit) + (start.z + z - intervalOf(fit) + HALF_WINDOW - 1) * DEPTH_TAPS;
          let [re, im] = [0, 0];
          for (let tap = 0, at = space.index(start.x + x, start.y + y, first); tap < count; tap++, at += plane) {
            re += weights[from + tap] * values[at];
            im += weights[from + tap] * values[at + lanes];
          }
          const to = 2 * ((z * shape.y + y) * shape.x + x);
          pressure[to] = factor * re;
          pressure[to + 1] = factor * im;
        }
      }
    }
  }

  #place = ({ column, at }: Fit): number => (this.#fits.starts[column.index] + at / FIT.slots) * DEPTHS * DEPTH_TAPS;
}
