/**
 * Multilevel updates of a sparse approximate inverse L L^T (Bollhoefer and Mehrmann), additive (19) or multiplicative (20).
 * L is scaled until M = L^T A L has norm at most 1, and the interpolation is L times chosen columns of E = I - M.
 * Needs: a real positive definite matrix. Stores: each level's matrix, L and interpolation.
 */
import { addScaled, type Flat } from '../../../linalg/flat-space.ts';
import { range } from '../../../linalg/indices.ts';
import { largestEigenvalue } from '../../../linalg/krylov/lanczos.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { adjoint, galerkin, product, scaled, submatrix, sum } from '../../../linalg/sparse/algebra.ts';
import { byRows, diagonalMatrix } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { multigridCycle } from '../../multigrid.ts';
import { dampedSmoother } from '../../smoothers.ts';
import { entryOf, inverseFrom, ownPattern, staticFsai } from '../approximate/fsai.ts';
import type { Inverse } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { type Coarsening, type Hierarchy, hierarchyOf } from './hierarchy.ts';
import { pivotColumns } from './qr-coarsening.ts';

export type AmgQrSettings = Pick<AlgebraicSettings, 'form' | 'smoother' | 'blockSize' | 'levels'>;

/** Section 4.5: entries below this part of their row's largest go to the diagonal, so that the test vector's image stays. */
function compensated(matrix: SparseMatrix, tolerance: number, test: Flat): SparseMatrix {
  const { rows, start, index, re } = matrix;
  return byRows(rows, rows, 1, (i, row) => {
    const weightOf = (k: number): number => (re[k] * test[index[k]]) / test[i];
    let largest = 0;
    for (let k = start[i]; k < start[i + 1]; k++)
      if (index[k] !== i) largest = Math.max(largest, Math.abs(weightOf(k)));
    for (let k = start[i]; k < start[i + 1]; k++) {
      if (Math.abs(weightOf(k)) < tolerance * largest) row.add(i, weightOf(k));
      else row.add(index[k], re[k]);
    }
  });
}

/** L^T, which is lower triangular. */
function factorOf(matrix: SparseMatrix, { smoother = 'diagonal', blockSize = 4 }: AmgQrSettings): SparseMatrix {
  const size = smoother === 'block' ? blockSize : 1;
  const patternOf = smoother === 'fsai' ? ownPattern(matrix) : (i: number): Int32Array => range(i - (i % size), i);
  const factor = staticFsai(matrix.rows, entryOf(matrix), patternOf);
  const estimate = largestEigenvalue(matrix.rows, galerkin(matrix, adjoint(factor)).apply);
  // Where the graph has two colours the bound is 2, and with exactly that the columns of one colour interpolate ideally.
  const largest = Math.abs(estimate - 2) < 0.1 ? 2 : estimate;
  return scaled(factor, new Float64Array(matrix.rows).fill(largest ** -0.25));
}

/** L^-1 x */
function unscaled({ rows, start, index, re }: SparseMatrix, smooth: Flat): Flat {
  const test = smooth.slice();
  for (let i = rows - 1; i >= 0; i--) {
    const last = start[i + 1] - 1;
    test[i] /= re[last];
    for (let k = start[i]; k < last; k++) test[index[k]] -= re[k] * test[i];
  }
  return test;
}

function additive({ levels, solveCoarsest }: Hierarchy): Mapping<Flat> {
  return levels.reduceRight<Mapping<Flat>>(
    (coarser, { smooth, restrict, prolong, spare, coarseRhs, coarseSolution }) =>
      (input, output) => {
        restrict(input, coarseRhs);
        coarser(coarseRhs, coarseSolution);
        prolong(coarseSolution, spare);
        smooth(input, output, true, 'before');
        addScaled(output, 1, spare);
      },
    solveCoarsest,
  );
}

const hasOnlyNegativeCouplings = (matrix: SparseMatrix): boolean =>
  range(0, matrix.rows).every((i) =>
    ownPattern(matrix)(i).every((j, k) => j === i || matrix.re[matrix.start[i] + k] < 0),
  );

export function amgQr(finest: SparseMatrix, settings: AmgQrSettings = {}): Inverse {
  const keepsConstants = hasOnlyNegativeCouplings(finest);
  let smooth: Flat = new Float64Array(finest.rows).fill(1);
  const coarsen = (matrix: SparseMatrix, level: number): Coarsening => {
    const [factor, ones] = [factorOf(matrix, level === 0 ? settings : {}), new Float64Array(matrix.rows).fill(1)];
    const [l, test] = [adjoint(factor), unscaled(factor, smooth)];
    const sizes = keepsConstants ? test : ones;
    const m = compensated(galerkin(matrix, l), 1e-4, sizes);
    const e = compensated(sum(diagonalMatrix(ones), m, -1), 5e-2, sizes);
    const chosen = pivotColumns(m, e, test, keepsConstants);
    let columns = submatrix(e, range(0, e.rows), chosen);
    smooth = Float64Array.from(chosen, (j) => test[j]);
    if (keepsConstants) {
      // Example 8.
      const [wanted, reached] = [e.times(test), columns.times(smooth)];
      const factors = wanted.map((value, i) => (value / reached[i] > 0 && reached[i] !== 0 ? value / reached[i] : 1));
      columns = scaled(columns, factors, ones);
    }
    const once = { relaxation: 1, sweeps: 1 };
    return {
      interpolation: product(l, columns),
      smooth: dampedSmoother(matrix.operator, inverseFrom(factor).solve, once, matrix.space.allocate()),
    };
  };
  const hierarchy = hierarchyOf(finest, coarsen, settings);
  const solve = settings.form === 'additive' ? additive(hierarchy) : multigridCycle(hierarchy, 'v-cycle');
  return { solve, entries: hierarchy.entries, definite: true };
}
