// The least-squares problem of one Gauss-Newton step, solved by LSQR.
import { FlatSpace } from '../linalg/flat-space.ts';
import { lsqr } from '../linalg/krylov/lsqr.ts';
import type { Mapping } from '../linalg/operator.ts';
import { type SparseArrays, SparseMatrix } from '../linalg/sparse/matrix.ts';
import { lsSchwarz } from '../precond/algebraic/ls-schwarz.ts';
import type { StepMethod } from './settings.ts';

/** Rows of the problem: weights[i] * (matrix x - targets)[i] is to be small. */
export interface Equations {
  matrix: SparseArrays;
  weights: Float64Array;
  targets: Float64Array;
}

/** The gradient's fall at which a step is exact enough, since the next one starts from new rays anyway. */
const TOLERANCE = 3e-3;
const MOST_ITERATIONS = 500;

export const weightedSquares = (blocks: Omit<Equations, 'targets'>[]): number =>
  blocks.reduce((total, { matrix: { rows, start, re }, weights }) => {
    let sum = 0;
    for (let row = 0; row < rows; row++)
      for (let k = start[row]; k < start[row + 1]; k++) sum += (weights[row] * re[k]) ** 2;
    return total + sum;
  }, 0);

/** The weighted rows, one block under another, with every column scaled to unit length. */
function assemble(blocks: Equations[]): { matrix: SparseMatrix; rhs: Float64Array; scales: Float64Array } {
  const { columns } = blocks[0].matrix;
  const rows = blocks.reduce((sum, { matrix }) => sum + matrix.rows, 0);
  const entries = blocks.reduce((sum, { matrix }) => sum + matrix.re.length, 0);
  const [start, index] = [new Int32Array(rows + 1), new Int32Array(entries)];
  const [re, rhs, squares] = [entries, rows, columns].map((length) => new Float64Array(length));
  let row = 0;
  for (const { matrix, weights, targets } of blocks) {
    const first = start[row];
    index.set(matrix.index, first);
    for (let own = 0; own < matrix.rows; own++) {
      for (let k = matrix.start[own]; k < matrix.start[own + 1]; k++) {
        re[first + k] = weights[own] * matrix.re[k];
        squares[matrix.index[k]] += re[first + k] ** 2;
      }
      rhs[row] = weights[own] * targets[own];
      start[++row] = first + matrix.start[own + 1];
    }
  }
  const scales = squares.map((square) => 1 / Math.sqrt(square));
  for (let k = 0; k < entries; k++) re[k] *= scales[index[k]];
  return { matrix: new SparseMatrix({ rows, columns, start, index, re }), rhs, scales };
}

export function solveStep(
  blocks: Equations[],
  method: StepMethod = 'jacobi',
): { change: Float64Array; iterations: number } {
  const { matrix, rhs, scales } = assemble(blocks);
  const { apply, applyAdjoint } = matrix;
  const unknowns = new FlatSpace(matrix.columns);
  const [solution, gradient] = unknowns.allocateMany(2);
  applyAdjoint(rhs, gradient);
  const goal = TOLERANCE * unknowns.norm(gradient);
  const precondition: Mapping<Float64Array> =
    method === 'ls-schwarz' ? lsSchwarz(matrix).solve : (input, output) => output.set(input);
  let iterations = 0;
  lsqr(
    { unknowns, data: matrix.space, apply, applyAdjoint },
    precondition,
    solution,
    rhs,
    (norms) => ++iterations < MOST_ITERATIONS && norms.gradient > goal,
  );
  return { change: solution.map((value, column) => value * scales[column]), iterations };
}
