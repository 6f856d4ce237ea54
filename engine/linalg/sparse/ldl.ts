/**
 * A = L D L^T, row by row along the elimination tree (Liu 1990), in nested-dissection order.
 * Needs: a real symmetric matrix. A pivot that cancels, as the last of a singular Laplacian does, is replaced by the
 * diagonal entry. Stores: L and D.
 */
import { formatCount } from '../../format.ts';
import { type Flat, gather, scatter } from '../flat-space.ts';
import { dissectionOrder } from '../graph/dissection.ts';
import { graphOf } from '../graph/graph.ts';
import type { Mapping } from '../operator.ts';
import { Unsuitable } from '../unsuitable.ts';
import { submatrix } from './algebra.ts';
import type { SparseMatrix } from './matrix.ts';

/** About 3 GiB. */
export const MOST_FACTOR_ENTRIES = 2.5e8;

const VANISHING = 1e-12;

export interface Ldl {
  /** It may work in place. */
  solve: Mapping<Flat>;
  entries: number;
  /** How many eigenvalues are negative. */
  negatives: number;
}

function eliminationTree({ rows, start, index }: SparseMatrix): { parent: Int32Array; counts: Int32Array } {
  const [parent, counts, mark] = [new Int32Array(rows).fill(-1), new Int32Array(rows), new Int32Array(rows)];
  for (let i = 0; i < rows; i++) {
    mark[i] = i;
    for (let k = start[i]; k < start[i + 1] && index[k] < i; k++) {
      for (let j = index[k]; mark[j] !== i; j = parent[j]) {
        if (parent[j] < 0) parent[j] = i;
        counts[j]++;
        mark[j] = i;
      }
    }
  }
  return { parent, counts };
}

export function ldl(original: SparseMatrix, order = dissectionOrder(graphOf(original))): Ldl {
  const matrix = submatrix(original, order);
  const { rows, start, index, re } = matrix;
  const { parent, counts } = eliminationTree(matrix);
  const entries = counts.reduce((total, count) => total + count, 0);
  if (entries > MOST_FACTOR_ENTRIES) {
    throw new Unsuitable(`its exact factors would hold ${formatCount(entries)} entries, which is too many`);
  }
  const first = new Int32Array(rows + 1);
  for (let j = 0; j < rows; j++) first[j + 1] = first[j] + counts[j];
  const [next, below, lower] = [first.slice(), new Int32Array(entries), new Float64Array(entries)];
  const [pivots, work] = [new Float64Array(rows), new Float64Array(rows)];
  const [mark, reached] = [new Int32Array(rows), new Int32Array(rows)];
  for (let i = 0; i < rows; i++) {
    let top = rows;
    mark[i] = i;
    for (let k = start[i]; k < start[i + 1] && index[k] <= i; k++) {
      work[index[k]] = re[k];
      let length = 0;
      for (let j = index[k]; mark[j] !== i; j = parent[j]) {
        reached[length++] = j;
        mark[j] = i;
      }
      while (length > 0) reached[--top] = reached[--length];
    }
    const diagonal = work[i];
    let pivot = diagonal;
    work[i] = 0;
    for (; top < rows; top++) {
      const j = reached[top];
      const value = work[j];
      const end = next[j]++;
      work[j] = 0;
      for (let k = first[j]; k < end; k++) work[below[k]] -= lower[k] * value;
      below[end] = i;
      lower[end] = value / pivots[j];
      pivot -= lower[end] * value;
    }
    if (Math.abs(pivot) <= VANISHING * Math.abs(diagonal)) pivot = Math.abs(diagonal);
    if (pivot === 0 || !Number.isFinite(pivot)) throw new Unsuitable('a block of the matrix is singular');
    pivots[i] = pivot;
  }
  const solve: Mapping<Flat> = (input, output) => {
    gather(input, order, work);
    for (let j = 0; j < rows; j++) {
      const value = work[j];
      if (value !== 0) for (let k = first[j], end = first[j + 1]; k < end; k++) work[below[k]] -= lower[k] * value;
    }
    for (let j = rows - 1; j >= 0; j--) {
      let value = work[j] / pivots[j];
      for (let k = first[j], end = first[j + 1]; k < end; k++) value -= lower[k] * work[below[k]];
      work[j] = value;
    }
    scatter(work, order, output);
  };
  return { solve, entries: entries + rows, negatives: pivots.filter((pivot) => pivot < 0).length };
}

/** The same, of a matrix that must be positive definite. */
export function definiteLdl(matrix: SparseMatrix): Ldl {
  const factors = ldl(matrix);
  if (factors.negatives > 0) throw new Unsuitable('the matrix is not positive definite');
  return factors;
}
