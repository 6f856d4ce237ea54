/**
 * The order of columns whose diagonal has the largest product, by shortest augmenting paths, and the scales that make
 * that diagonal 1 and no other entry larger (Duff and Koster 2001). Needs: a square matrix.
 */
import { IndexedHeap } from '../heap.ts';
import { Unsuitable } from '../unsuitable.ts';
import type { SparseMatrix } from './matrix.ts';

export interface Matching {
  /** The column that each row has on its diagonal. */
  columnOf: Int32Array;
  rowScales: Float64Array;
  columnScales: Float64Array;
}

export function heaviestMatching(matrix: SparseMatrix): Matching {
  const { rows, start, index, re } = matrix;
  const cost = re.map((_, k) => -Math.log(matrix.modulus(k)));
  const [columnOf, rowOf, from] = [0, 1, 2].map(() => new Int32Array(rows).fill(-1));
  // The prices keep cost - rowPrice - columnPrice at 0 on matched entries, and at 0 or more elsewhere.
  const [rowPrice, columnPrice] = [new Float64Array(rows).fill(Infinity), new Float64Array(rows)];
  const [distance, seenBy, heap] = [new Float64Array(rows), new Int32Array(rows).fill(-1), new IndexedHeap(rows)];
  for (let i = 0; i < rows; i++)
    for (let k = start[i]; k < start[i + 1]; k++) rowPrice[i] = Math.min(rowPrice[i], cost[k]);

  const reachFrom = (i: number, travelled: number, root: number): void => {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = index[k];
      const length = travelled + Math.max(0, cost[k] - rowPrice[i] - columnPrice[j]);
      if (seenBy[j] === root && length >= distance[j]) continue;
      [seenBy[j], distance[j], from[j]] = [root, length, i];
      // Of equally near columns a free one comes first, or equal entries would be searched far and wide.
      heap.set(j, rowOf[j] < 0 ? 1e-12 - length : -length);
    }
  };
  for (let root = 0; root < rows; root++) {
    const passed: number[] = [];
    heap.clear();
    for (reachFrom(root, 0, root); heap.count > 0 && rowOf[heap.top] >= 0; ) {
      const j = heap.pop();
      passed.push(j);
      reachFrom(rowOf[j], distance[j], root);
    }
    if (heap.count === 0) throw new Unsuitable('the matrix is singular, since no order of its rows fills the diagonal');
    const shortest = distance[heap.top];
    rowPrice[root] += shortest;
    for (const j of passed) {
      rowPrice[rowOf[j]] += shortest - distance[j];
      columnPrice[j] -= shortest - distance[j];
    }
    for (let j = heap.top; j >= 0; ) {
      const i = from[j];
      rowOf[j] = i;
      [columnOf[i], j] = [j, columnOf[i]];
    }
  }
  return { columnOf, rowScales: rowPrice.map(Math.exp), columnScales: columnPrice.map(Math.exp) };
}
