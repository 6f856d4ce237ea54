/**
 * Chooses columns of E = I - M by a pivoted QR in the inner product of M (Bollhoefer and Mehrmann, sections 4.2 and 4.3).
 * A column is orthogonalised against chosen ones within the pattern of E^T M E only. The pivot is the column at the
 * smallest angle to the test vector. Where that is not known to be smooth it only starts a front, which then takes the
 * column that leans most on those chosen. A column is locked once enough of its couplings lead to chosen ones.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import { IndexedHeap } from '../../../linalg/heap.ts';
import { range } from '../../../linalg/indices.ts';
import { galerkin } from '../../../linalg/sparse/algebra.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalOf } from '../../../linalg/sparse/properties.ts';

const COVER = 0.1;

export function pivotColumns(m: SparseMatrix, e: SparseMatrix, test: Flat, isSmooth: boolean): Int32Array {
  const gram = galerkin(m, e);
  const { rows, start, index, re } = gram;
  const [squares, products, isChosen] = [diagonalOf(gram), new Float64Array(rows), new Uint8Array(rows)];
  const [first, open, own] = [squares.slice(), new IndexedHeap(rows), new Float64Array(rows)];
  e.applyAdjoint(test, products);
  // Row k of R^T: the chosen columns that column k was orthogonalised against, and its share of each.
  const [against, shares] = [0, 1].map(() => Array.from({ length: rows }, (): number[] => []));
  // Relative to the test vector there, so that its small components count (section 4.4).
  const angle = (k: number): number => products[k] ** 2 / (squares[k] * test[k] ** 2);
  const merit = (k: number): number => (isSmooth ? angle(k) : 1 - squares[k] / first[k]);
  const isLocked = (k: number): boolean => {
    let [covered, total] = [0, 0];
    for (let at = e.start[k]; at < e.start[k + 1]; at++) {
      const weight = e.index[at] === k ? 0 : Math.abs(e.re[at] * (isSmooth ? test[e.index[at]] : 1));
      total += weight;
      covered += isChosen[e.index[at]] * weight;
    }
    return covered >= COVER * total;
  };
  // Columns beside the chosen ones come before all others.
  for (let k = 0; k < rows; k++) if (squares[k] > 0 && !isLocked(k)) open.set(k, -1 / (1 + angle(k)));
  while (open.count > 0) {
    const j = open.pop();
    if (isLocked(j)) continue;
    isChosen[j] = 1;
    const length = Math.sqrt(squares[j]);
    for (const [at, c] of against[j].entries()) own[c] = shares[j][at];
    for (let at = start[j]; at < start[j + 1]; at++) {
      const k = index[at];
      if (!open.has(k)) continue;
      let share = re[at];
      for (let n = 0; n < against[k].length; n++) share -= shares[k][n] * own[against[k][n]];
      share /= length;
      against[k].push(j);
      shares[k].push(share);
      squares[k] = Math.max(squares[k] - share ** 2, 0.05 * first[k]);
      products[k] -= (share * products[j]) / length;
      open.set(k, merit(k));
    }
    for (const c of against[j]) own[c] = 0;
  }
  return range(0, rows).filter((k) => isChosen[k] === 1);
}
