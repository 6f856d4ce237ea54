/**
 * Greedy coarse-grid selection (MacLachlan and Saad 2006, Algorithm 3): the least dominant unknown becomes coarse, until
 * every other row holds the part `theta` of its weight among the fine unknowns on its diagonal.
 */
import { groupsOf } from '../../linalg/indices.ts';
import { adjoint } from '../../linalg/sparse/algebra.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { diagonalModuli, rowNorms } from '../../linalg/sparse/properties.ts';

export const DEFAULT_THETA = 0.55;
const BUCKETS = 1000;
const [FINE, COARSE, UNDECIDED] = [0, 1, 2];

export function greedySplitting(matrix: SparseMatrix, theta: number): { fine: Int32Array; coarse: Int32Array } {
  const [diagonal, weights, columns] = [diagonalModuli(matrix), rowNorms(matrix), adjoint(matrix)];
  const [state, bucketOf] = [new Uint8Array(matrix.rows).fill(UNDECIDED), new Int32Array(matrix.rows).fill(-1)];
  const buckets = Array.from({ length: BUCKETS }, (): number[] => []);
  const file = (i: number): void => {
    const dominance = diagonal[i] && diagonal[i] / Math.max(diagonal[i], weights[i]);
    // Dominance only grows, so an unknown never returns to a bucket that has been emptied.
    const bucket = Math.floor((BUCKETS * dominance) / theta);
    if (bucket >= BUCKETS) state[i] = FINE;
    else if (bucket > bucketOf[i]) {
      bucketOf[i] = bucket;
      buckets[bucket].push(i);
    }
  };
  for (let i = 0; i < matrix.rows; i++) file(i);
  for (const [bucket, members] of buckets.entries()) {
    for (const j of members) {
      if (state[j] !== UNDECIDED || bucketOf[j] !== bucket) continue;
      state[j] = COARSE;
      for (let k = columns.start[j]; k < columns.start[j + 1]; k++) {
        const i = columns.index[k];
        weights[i] -= columns.modulus(k);
        if (state[i] === UNDECIDED) file(i);
      }
    }
  }
  const [fine, coarse] = groupsOf(state, 2);
  return { fine, coarse };
}
