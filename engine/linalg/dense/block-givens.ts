/**
 * QR by block Givens rotations (Xu 2023, section 4.3): rotation (4.32) from the generalised SVD of Algorithm 28, whose
 * line 4 should factorise Z1. Needs: a real matrix, of any rank, with no more columns than rows.
 * Stores: two square blocks for each block below the diagonal.
 */
import type { Flat } from '../flat-space.ts';
import { type Columns, times, zeroColumns } from './columns.ts';
import { householderQr, jacobiSvd } from './householder.ts';

const BLOCK = 16;

/** An orthogonal map of a column in place, or its inverse. */
type Step = (column: Flat, inverse: boolean) => void;

/** U, V, C and S, with H = U C X^T and G = V S X^T. */
function generalisedSvd(pair: Columns): { u: Columns; v: Columns; cosines: number[]; sines: number[] } {
  const q = householderQr(pair).q.slice(0, BLOCK);
  const first = jacobiSvd(q.map((column) => column.subarray(0, BLOCK)));
  const [u, cosines, w] = [first.u.reverse(), first.values.reverse(), first.w.reverse()];
  const lowerHalf = q.map((column) => column.subarray(BLOCK));
  const { q: v, r } = householderQr(times(lowerHalf, w));
  const sines = r.map((column, j) => column[j]);
  // Small sines are lost in that factorisation, so their block is diagonalised anew.
  const safe = cosines.filter((cosine) => Math.abs(cosine) < Math.SQRT1_2).length;
  if (safe < BLOCK) {
    const second = jacobiSvd(r.slice(safe).map((column) => column.subarray(safe)));
    const third = householderQr(second.w.map((column) => column.map((value, i) => cosines[safe + i] * value)));
    v.splice(safe, BLOCK, ...times(v.slice(safe), second.u));
    u.splice(safe, BLOCK, ...times(u.slice(safe), third.q));
    sines.splice(safe, BLOCK, ...second.values);
    cosines.splice(safe, BLOCK, ...third.r.map((column, j) => column[j]));
  }
  const lengths = cosines.map((cosine, j) => Math.hypot(cosine, sines[j]));
  return { u, v, cosines: cosines.map((c, j) => c / lengths[j]), sines: sines.map((s, j) => s / lengths[j]) };
}

/** Multiplies the rows from `first` on by Q^T, or by Q. */
function transform(q: Columns, column: Flat, first: number, inverse: boolean, spare: Flat): void {
  spare.fill(0);
  for (let j = 0; j < q.length; j++) {
    const basis = q[j];
    if (inverse) for (let i = 0, weight = column[first + j]; i < q.length; i++) spare[i] += weight * basis[i];
    else for (let i = 0; i < q.length; i++) spare[j] += basis[i] * column[first + i];
  }
  for (let i = 0; i < q.length; i++) column[first + i] = spare[i];
}

/** Clears the panel's block at row `lower` against that at row `upper`. */
function rotation(panel: Columns, upper: number, lower: number, spare: Flat): Step {
  const pair = zeroColumns(2 * BLOCK, BLOCK);
  for (const [j, column] of panel.entries()) {
    pair[j].set(column.subarray(upper, upper + BLOCK));
    pair[j].set(column.subarray(lower, lower + BLOCK), BLOCK);
  }
  const { u, v, cosines, sines } = generalisedSvd(pair);
  const turn: Step = (column, inverse) => {
    for (let i = 0; i < BLOCK; i++) {
      const sine = inverse ? -sines[i] : sines[i];
      const value = column[upper + i];
      column[upper + i] = cosines[i] * value + sine * column[lower + i];
      column[lower + i] = cosines[i] * column[lower + i] - sine * value;
    }
  };
  return (column, inverse) => {
    if (inverse) turn(column, true);
    transform(u, column, upper, inverse, spare);
    transform(v, column, lower, inverse, spare);
    if (!inverse) turn(column, false);
  };
}

/** A = Q R, with as many columns in Q as in A. */
export function blockGivensQr(matrix: Columns): { q: Columns; r: Columns } {
  const rows = matrix[0]?.length ?? 0;
  const [work, spare] = [matrix.map((column) => column.slice()), new Float64Array(2 * BLOCK)];
  const steps: { first: number; step: Step }[] = [];
  for (let first = 0; first < work.length; first += BLOCK) {
    const [panel, rest] = [work.slice(first, first + BLOCK), work.slice(first)];
    const take = (step: Step): void => {
      for (const column of rest) step(column, false);
      steps.push({ first, step });
    };
    // Rows that fill no block join the diagonal one. Blocks meet in a binary tree, so that rounding does not pile up.
    const blocks = Math.floor((rows - first) / BLOCK);
    const height = blocks > 0 ? BLOCK + ((rows - first) % BLOCK) : rows - first;
    const rowOf = (block: number): number => (block === 0 ? first : first + height + (block - 1) * BLOCK);
    for (let gap = 1; gap < blocks; gap *= 2) {
      for (let block = 0; block + gap < blocks; block += 2 * gap)
        take(rotation(panel, rowOf(block), rowOf(block + gap), spare));
    }
    const { q } = householderQr(panel.map((column) => column.subarray(first, first + height)));
    take((column, inverse) => transform(q, column, first, inverse, spare));
  }
  const q = zeroColumns(rows, work.length).map((column, j) => column.fill(1, j, j + 1));
  for (const { first, step } of steps.reverse()) for (let j = first; j < q.length; j++) step(q[j], true);
  return { q, r: work.map((column, j) => column.slice(0, work.length).fill(0, j + 1)) };
}
