/** The pressure on the nodes near fits, for wavefields. */

import type { FloatArray } from '../../../compute/precision.ts';
import type { TaskPool, Work } from '../../../compute/task-pool.ts';
import { type Medium, mediumIndex } from '../../../grid/medium.ts';
import type { IndexBox } from '../../../grid/property.ts';
import type { Vector, VectorSpace } from '../../../linalg/vector-space.ts';
import { DEPTH_TAPS, type Depth, depthNodes, depthWeights } from './depth-weights.ts';
import {
  COLUMNS_AT_ONCE,
  type Column,
  type ColumnFits,
  columnOf,
  columnTasks,
  FIT,
  firstServed,
  fitsOfColumns,
  groupsOf,
  HALF_WINDOW,
  intervalOf,
  REACH,
  recordNear,
} from './fits.ts';

const DEPTHS = REACH + HALF_WINDOW;
export const FIELD_BYTES_PER_FIT = 4 * DEPTHS * DEPTH_TAPS;

function depthsOf(fits: ColumnFits, interval: number): Depth[] {
  const first = firstServed(fits, interval);
  return Array.from({ length: interval + HALF_WINDOW + 1 - first }, (_, i) => ({ at: first + i, slope: false }));
}

const placeOf = ({ starts }: ColumnFits, column: Column, at: number): number =>
  (starts[column.index] + at / FIT.slots) * DEPTHS * DEPTH_TAPS;

type Weighted = Required<Pick<ColumnFits, 'fieldWeights'>> & ColumnFits;

const withRoom = (fits: ColumnFits): Weighted => ({
  ...fits,
  fieldWeights: new Float32Array(new SharedArrayBuffer(fits.starts[fits.columns.count] * FIELD_BYTES_PER_FIT)),
});

export const fieldWeighting: Work<Weighted, number, void> = {
  name: 'fieldWeighting',
  start: (fits) => (first) => {
    for (const group of groupsOf(fitsOfColumns(fits, first), intervalOf)) {
      const depths = depthsOf(fits, intervalOf(group[0]));
      const [weights, size] = [depthWeights(fits, group, depths), depths.length * DEPTH_TAPS];
      for (const [i, fit] of group.entries())
        fits.fieldWeights.set(weights.subarray(i * size, (i + 1) * size), placeOf(fits, fit.column, fit.at));
    }
  },
};

/** Works the weights out once, for every session that will give wavefields. */
export async function withFieldWeights(fits: ColumnFits, pool: TaskPool): Promise<ColumnFits> {
  const weighted = withRoom(fits);
  await pool.run(fieldWeighting, weighted, columnTasks(fits.columns));
  return weighted;
}

function ownWeights(fits: ColumnFits): Float32Array {
  const weighted = withRoom(fits);
  const weigh = fieldWeighting.start(weighted);
  for (let first = 0; first < fits.columns.count; first += COLUMNS_AT_ONCE) weigh(first);
  return weighted.fieldWeights;
}

export class FieldNodes {
  readonly #fits: ColumnFits;
  readonly #medium: Medium;
  readonly #weights: Float32Array;

  constructor(fits: ColumnFits, medium: Medium) {
    this.#fits = fits;
    this.#medium = medium;
    this.#weights = fits.fieldWeights ?? ownWeights(fits);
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
          const record = recordNear(this.#fits, row[x], start.z + z);
          if (record < 0) continue;
          const depth = start.z + z - firstServed(this.#fits, row[x].records[record + FIT.interval]);
          const from = placeOf(this.#fits, row[x], record) + depth * DEPTH_TAPS;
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
}
