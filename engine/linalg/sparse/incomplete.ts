/**
 * A = (I + L) D (I + U) + R, row by row, with a drop tolerance (van der Ploeg 1994, sections 2.3 and 2.4). An entry is
 * tested before it is divided by its pivot, against the matrix as scaled to a unit diagonal, so symmetry is kept.
 * Needs: a square matrix. A pivot that vanishes is replaced by its row's scale. Stores: the three factors.
 */
import { formatCount } from '../../format.ts';
import type { Flat } from '../flat-space.ts';
import { IndexedHeap } from '../heap.ts';
import { Unsuitable } from '../unsuitable.ts';
import { RowBuilder } from './builder.ts';
import { MOST_FACTOR_ENTRIES } from './ldl.ts';
import type { SparseMatrix } from './matrix.ts';
import { pivotScales } from './properties.ts';

export interface DropRule {
  /** One tolerance, or one for each unknown, of which the later's holds. Infinity keeps the matrix's own pattern. */
  drop: number | Flat;
  /** The part of what is dropped that goes to the diagonal. With 1, the factors keep the row sums. */
  lump?: number;
  /** Eliminates only so many unknowns, and leaves the Schur complement. */
  leading?: number;
  mostEntries?: number;
}

export interface Ldu {
  lower: SparseMatrix;
  /** A row for each eliminated unknown. */
  upper: SparseMatrix;
  inversePivots: { re: Flat; im?: Flat };
  schur: SparseMatrix;
  entries: number;
}

const VANISHING = 1e-10;

export function incompleteLdu(matrix: SparseMatrix, rule: DropRule): Ldu {
  const { rows, width } = matrix;
  const { drop, lump = 0, leading = rows, mostEntries = MOST_FACTOR_ENTRIES } = rule;
  const [lower, upper, schur] = [rows, rows, rows - leading].map((columns) => new RowBuilder(columns, width));
  const [inverseRe, inverseIm] = [new Float64Array(leading), new Float64Array(leading)];
  const [workRe, workIm, scales] = [new Float64Array(rows), new Float64Array(rows), pivotScales(matrix)];
  const [openIn, givenIn] = [new Int32Array(rows).fill(-1), new Int32Array(rows).fill(-1)];
  const [pending, later] = [new IndexedHeap(rows), [] as number[]];
  const tolerances = typeof drop === 'number' ? new Float64Array(rows).fill(drop) : drop;
  const keepsGiven = lump > 0 || drop === Number.POSITIVE_INFINITY;

  const open = (i: number, j: number): void => {
    openIn[j] = i;
    workRe[j] = 0;
    workIm[j] = 0;
    if (j < i && j < leading) pending.set(j, -j);
    else if (j !== i) later.push(j);
  };
  const drops = (i: number, j: number): boolean => {
    if (keepsGiven && givenIn[j] === i) return false;
    // What is lumped must be small in both rows, or a jump in the coefficients would cut the graph apart.
    const scale = lump > 0 ? Math.min(scales[i], scales[j]) ** 2 : scales[i] * scales[j];
    if (workRe[j] ** 2 + workIm[j] ** 2 > tolerances[Math.max(i, j)] ** 2 * scale) return false;
    workRe[i] += lump * workRe[j];
    workIm[i] += lump * workIm[j];
    return true;
  };
  const addDivided = (factor: RowBuilder, j: number, pivot: number): void => {
    const a = inverseRe[pivot];
    const b = inverseIm[pivot];
    factor.add(j, workRe[j] * a - workIm[j] * b, workRe[j] * b + workIm[j] * a);
  };
  const eliminate = (i: number, k: number): void => {
    const { start, index, re, im } = upper;
    const a = workRe[k];
    const b = workIm[k];
    for (let at = start[k], end = start[k + 1]; at < end; at++) {
      const j = index[at];
      if (openIn[j] !== i) open(i, j);
      workRe[j] -= im ? a * re[at] - b * im[at] : a * re[at];
      if (im) workIm[j] -= a * im[at] + b * re[at];
    }
    addDivided(lower, k, k);
  };

  for (let i = 0; i < rows; i++) {
    later.length = 0;
    open(i, i);
    for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
      const j = matrix.index[k];
      open(i, j);
      givenIn[j] = i;
      workRe[j] = matrix.re[k];
      if (matrix.im) workIm[j] = matrix.im[k];
    }
    while (pending.count > 0) {
      const k = pending.pop();
      if (!drops(i, k)) eliminate(i, k);
    }
    lower.endRow();
    const kept = later.filter((j) => !drops(i, j));
    const square = workRe[i] ** 2 + workIm[i] ** 2;
    if (!Number.isFinite(square)) throw new Unsuitable('its incomplete factors overflow');
    if (i >= leading) {
      for (const j of [i, ...kept]) schur.add(j - leading, workRe[j], workIm[j]);
      schur.endRow();
    } else {
      const vanishes = square <= (VANISHING * scales[i]) ** 2;
      inverseRe[i] = vanishes ? 1 / scales[i] : workRe[i] / square;
      inverseIm[i] = vanishes ? 0 : -workIm[i] / square;
      for (const j of kept) addDivided(upper, j, i);
      upper.endRow();
    }
    if (lower.entries + upper.entries + schur.entries > mostEntries) {
      throw new Unsuitable(`its factors would hold more than ${formatCount(mostEntries)} entries`);
    }
  }
  return {
    lower: lower.finish(),
    upper: upper.finish(),
    inversePivots: { re: inverseRe, im: width === 2 ? inverseIm : undefined },
    schur: schur.finish(),
    entries: lower.entries + upper.entries + leading,
  };
}
