/**
 * Classical algebraic multigrid on a greedy splitting (MacLachlan and Saad 2006, section 4.1.3): Ruge and Stueben's second
 * pass and interpolation (4), with Gauss-Seidel on the coarse unknowns and then the fine, reversed on the way back.
 * Needs: a real matrix with a positive diagonal and mostly negative couplings. Stores: each level's matrix and interpolation.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import { groupsOf, inverseOrder, joined } from '../../../linalg/indices.ts';
import { filtered } from '../../../linalg/sparse/algebra.ts';
import { byRows } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalOf, isHermitian } from '../../../linalg/sparse/properties.ts';
import { multigridCycle } from '../../multigrid.ts';
import type { Smoother } from '../../smoothers.ts';
import { DEFAULT_THETA, greedySplitting } from '../greedy-splitting.ts';
import type { Inverse } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { type Coarsening, hierarchyOf } from './hierarchy.ts';

const STRENGTH = 0.25;

function strongCouplings(matrix: SparseMatrix): SparseMatrix {
  const { rows, start, index, re } = matrix;
  const largest = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) if (index[k] !== i) largest[i] = Math.max(largest[i], -re[k]);
  }
  return filtered(matrix, (i, j, k) => i !== j && -re[k] >= STRENGTH * largest[i]);
}

/** Makes more unknowns coarse, until strongly coupled fine ones share a coarse one. */
function secondPass({ rows, start, index }: SparseMatrix, isCoarse: Uint8Array): void {
  const servesFor = new Int32Array(rows).fill(-1);
  for (let i = 0; i < rows; i++) {
    if (isCoarse[i]) continue;
    for (let k = start[i]; k < start[i + 1]; k++) if (isCoarse[index[k]]) servesFor[index[k]] = i;
    let added = -1;
    for (let k = start[i]; k < start[i + 1] && !isCoarse[i]; k++) {
      const j = index[k];
      let shares = isCoarse[j] === 1;
      for (let m = start[j]; m < start[j + 1] && !shares; m++) shares = servesFor[index[m]] === i;
      if (shares) continue;
      if (added >= 0) isCoarse[i] = 1;
      added = j;
      servesFor[j] = i;
    }
    if (added >= 0 && !isCoarse[i]) isCoarse[added] = 1;
  }
}

function interpolationOf(matrix: SparseMatrix, strong: SparseMatrix, coarse: Int32Array): SparseMatrix {
  const { rows, start, index, re } = matrix;
  const [place, diagonal] = [inverseOrder(coarse, rows), diagonalOf(matrix)];
  const [strongFor, weights] = [new Int32Array(rows).fill(-1), new Float64Array(rows)];
  return byRows(rows, coarse.length, 1, (i, row) => {
    if (place[i] >= 0) {
      row.add(place[i], 1);
      return;
    }
    const sources = strong.index.subarray(strong.start[i], strong.start[i + 1]);
    for (const j of sources) [strongFor[j], weights[j]] = [i, 0];
    const isSource = (m: number): boolean => strongFor[index[m]] === i && place[index[m]] >= 0 && re[m] < 0;
    let pivot = 0;
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = index[k];
      let shared = 0;
      if (strongFor[j] === i && place[j] < 0)
        for (let m = start[j]; m < start[j + 1]; m++) if (isSource(m)) shared += re[m];
      if (isSource(k)) weights[j] += re[k];
      else if (shared === 0) pivot += re[k];
      else for (let m = start[j]; m < start[j + 1]; m++) if (isSource(m)) weights[index[m]] += (re[k] * re[m]) / shared;
    }
    for (const j of sources) if (place[j] >= 0) row.add(place[j], -weights[j] / (pivot > 0 ? pivot : diagonal[i]));
  });
}

function gaussSeidel(matrix: SparseMatrix, order: Int32Array, sweeps: number): Smoother<Flat> {
  const { rows, start, index, re } = matrix;
  const inverse = diagonalOf(matrix).map((value) => value && 1 / value);
  return (rhs, solution, fromZero, stage) => {
    if (fromZero) solution.fill(0);
    const backward = stage === 'after';
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let at = 0; at < rows; at++) {
        const i = order[backward ? rows - 1 - at : at];
        let rest = rhs[i];
        for (let k = start[i], end = start[i + 1]; k < end; k++) rest -= re[k] * solution[index[k]];
        solution[i] += rest * inverse[i];
      }
    }
  };
}

export function amgGreedy(
  finest: SparseMatrix,
  settings: Pick<AlgebraicSettings, 'theta' | 'sweeps' | 'levels'> = {},
): Inverse {
  const { theta = DEFAULT_THETA, sweeps = 1 } = settings;
  const coarsen = (matrix: SparseMatrix): Coarsening => {
    const [strong, isCoarse] = [strongCouplings(matrix), new Uint8Array(matrix.rows)];
    for (const i of greedySplitting(matrix, theta).coarse) isCoarse[i] = 1;
    secondPass(strong, isCoarse);
    const [fine, coarse] = groupsOf(isCoarse, 2);
    return {
      interpolation: interpolationOf(matrix, strong, coarse),
      smooth: gaussSeidel(matrix, joined([coarse, fine]), sweeps),
    };
  };
  const hierarchy = hierarchyOf(finest, coarsen, settings);
  return { solve: multigridCycle(hierarchy, 'v-cycle'), entries: hierarchy.entries, definite: isHermitian(finest) };
}
