/**
 * Factorised sparse approximate inverses, G A G^T = I roughly: on a given pattern (Kolotilina and Yeremin 1993), or
 * adaptive, where each row grows by its largest residual entry and is solved again (Janna and Ferronato 2011).
 * Needs: a real positive definite matrix. Stores: G.
 */
import { extendCholesky, solveCholesky } from '../../../linalg/dense/cholesky.ts';
import type { Columns } from '../../../linalg/dense/columns.ts';
import type { Flat } from '../../../linalg/flat-space.ts';
import { byRows, type RowBuilder } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalOf } from '../../../linalg/sparse/properties.ts';
import { Unsuitable } from '../../../linalg/unsuitable.ts';
import type { Inverse } from '../inverse.ts';

export type Entry = (i: number, j: number) => number;

export const entryOf =
  (matrix: SparseMatrix): Entry =>
  (i, j) => {
    const k = matrix.find(i, j);
    return k < 0 ? 0 : matrix.re[k];
  };

/** Row i as e_i plus weights on other unknowns, which make its energy least. */
class GrowingRow {
  readonly pattern: number[] = [];
  weights: Flat = new Float64Array(0);
  energy: number;
  readonly #factor: Columns = [];
  readonly #couplings: number[] = [];
  readonly #i: number;
  readonly #entry: Entry;

  constructor(i: number, entry: Entry) {
    [this.#i, this.#entry, this.energy] = [i, entry, entry(i, i)];
  }

  /** Gives false, and changes nothing, where the unknown depends on the others. */
  add(j: number): boolean {
    const column = new Float64Array(this.pattern.length + 1).map((_, k) => this.#entry(j, this.pattern[k] ?? j));
    if (!extendCholesky(this.#factor, column)) return false;
    this.pattern.push(j);
    this.#couplings.push(-this.#entry(this.#i, j));
    return true;
  }

  solve(): void {
    this.weights = solveCholesky(this.#factor, Float64Array.from(this.#couplings));
    this.energy = this.#couplings.reduce(
      (rest, coupling, k) => rest - coupling * this.weights[k],
      this.#entry(this.#i, this.#i),
    );
  }

  /** Scaled to an energy of 1. */
  writeUnit(row: RowBuilder): void {
    if (!(this.energy > 0)) throw new Unsuitable('the matrix is not positive definite');
    const scale = 1 / Math.sqrt(this.energy);
    row.add(this.#i, scale);
    for (const [k, j] of this.pattern.entries()) row.add(j, scale * this.weights[k]);
  }
}

/** Row i may use those of `patternOf(i)` that come before it. */
export const staticFsai = (size: number, entry: Entry, patternOf: (i: number) => Iterable<number>): SparseMatrix =>
  byRows(size, size, 1, (i, builder) => {
    const row = new GrowingRow(i, entry);
    for (const j of patternOf(i)) if (j < i) row.add(j);
    row.solve();
    row.writeUnit(builder);
  });

export const ownPattern =
  ({ start, index }: SparseMatrix) =>
  (i: number): Int32Array =>
    index.subarray(start[i], start[i + 1]);

export interface Growth {
  rowEntries: number;
  /** A row stops growing when an entry lowers its energy by less than this part. */
  tolerance: number;
}

/** Grows row i among the unknowns before `limit`. */
function grower(matrix: SparseMatrix, { rowEntries, tolerance }: Growth): (i: number, limit: number) => GrowingRow {
  const { rows, start, index, re } = matrix;
  const [entry, diagonal] = [entryOf(matrix), diagonalOf(matrix)];
  const [gradient, usedIn, touched] = [new Float64Array(rows), new Int32Array(rows).fill(-1), [] as number[]];
  const gather = (j: number, weight: number, limit: number): void => {
    for (let k = start[j], end = start[j + 1]; k < end && index[k] < limit; k++) {
      if (gradient[index[k]] === 0) touched.push(index[k]);
      gradient[index[k]] += weight * re[k];
    }
  };
  return (i, limit) => {
    const row = new GrowingRow(i, entry);
    while (row.pattern.length < rowEntries) {
      gather(i, 1, limit);
      for (let k = 0; k < row.pattern.length; k++) gather(row.pattern[k], row.weights[k], limit);
      let best = -1;
      let largest = 0;
      for (const j of touched) {
        const gain = gradient[j] ** 2 / diagonal[j];
        gradient[j] = 0;
        if (gain <= largest || usedIn[j] === i) continue;
        best = j;
        largest = gain;
      }
      touched.length = 0;
      if (best < 0 || !row.add(best)) break;
      usedIn[best] = i;
      const before = row.energy;
      row.solve();
      if (before - row.energy < tolerance * before) break;
    }
    return row;
  };
}

export function adaptiveFsai(matrix: SparseMatrix, growth: Growth): SparseMatrix {
  const grow = grower(matrix, growth);
  return byRows(matrix.rows, matrix.rows, 1, (i, builder) => grow(i, i).writeUnit(builder));
}

/** [F I], with the sparse F that best clears the rows after `leading` of their coupling to those before. */
export function blockFsai(matrix: SparseMatrix, leading: number, growth: Growth): SparseMatrix {
  const grow = grower(matrix, growth);
  return byRows(matrix.rows - leading, matrix.rows, 1, (i, builder) => {
    const { pattern, weights } = grow(leading + i, leading);
    builder.add(leading + i, 1);
    for (const [k, j] of pattern.entries()) builder.add(j, weights[k]);
  });
}

/** G^T G. It may work in place. */
export function inverseFrom(factor: SparseMatrix): Inverse {
  const half = factor.space.allocate();
  const solve = (input: Flat, output: Flat): void => {
    factor.apply(input, half);
    factor.applyAdjoint(half, output);
  };
  return { solve, definite: true, entries: factor.entries };
}
