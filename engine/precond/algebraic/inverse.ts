/** What every algebraic method gives, and the ways in which they are put together. */
import { addCombination, type Columns, projections } from '../../linalg/dense/columns.ts';
import { addScaled, type Flat, gather, scatter } from '../../linalg/flat-space.ts';
import { range } from '../../linalg/indices.ts';
import type { Mapping } from '../../linalg/operator.ts';
import { scaled, submatrix } from '../../linalg/sparse/algebra.ts';
import { heaviestMatching } from '../../linalg/sparse/matching.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { diagonalModuli, pivotScales } from '../../linalg/sparse/properties.ts';

/** An approximate inverse of a sparse matrix. */
export interface Inverse {
  solve: Mapping<Flat>;
  /** Its conjugate transpose, where the method has one. */
  solveAdjoint?: Mapping<Flat>;
  /** Whether it is fixed, Hermitian and positive definite, as CG needs. */
  definite?: boolean;
  /** Of an inverse of A^H A: that it is not symmetric, so that GMRES must stand in for LSQR. */
  unsymmetric?: boolean;
  /** How many numbers it stores, beside the matrix. */
  entries: number;
  /** What the user should know about how it was built. */
  notes?: string[];
  /** Ends its threads, if it has any. */
  close?(): void;
}

export type Build = (matrix: SparseMatrix) => Inverse;

function wrapped(inverse: Inverse, around: (solve: Mapping<Flat>) => Mapping<Flat>): Inverse {
  const { solve, solveAdjoint, definite, entries, notes, close } = inverse;
  return { solve: around(solve), solveAdjoint: solveAdjoint && around(solveAdjoint), definite, entries, notes, close };
}

/** Builds on the reordered matrix, and applies in the caller's order. */
export function inOrder(matrix: SparseMatrix, order: Int32Array, build: Build): Inverse {
  const [rhs, solution] = matrix.space.allocateMany(2);
  return wrapped(build(submatrix(matrix, order)), (solve) => (input, output) => {
    solve(gather(input, order, rhs, matrix.width), solution);
    scatter(solution, order, output, matrix.width);
  });
}

/** Builds on the matrix scaled from both sides to a unit diagonal. `build` is told the factors. */
export function withUnitDiagonal(matrix: SparseMatrix, build: (unit: SparseMatrix, scales: Flat) => Inverse): Inverse {
  const [scales, rhs, shift] = [
    pivotScales(matrix).map((scale) => 1 / Math.sqrt(scale)),
    matrix.space.allocate(),
    matrix.width - 1,
  ];
  return wrapped(build(scaled(matrix, scales), scales), (solve) => (input, output) => {
    for (let i = 0; i < rhs.length; i++) rhs[i] = input[i] * scales[i >> shift];
    solve(rhs, output);
    for (let i = 0; i < rhs.length; i++) output[i] *= scales[i >> shift];
  });
}

/** Where the diagonal has a zero, builds on the matrix with large entries moved there, which stands in for pivoting. */
export function withFullDiagonal(matrix: SparseMatrix, build: Build): Inverse {
  if (!diagonalModuli(matrix).includes(0)) return build(matrix);
  const { columnOf, rowScales, columnScales } = heaviestMatching(matrix);
  const { solve, entries } = build(submatrix(scaled(matrix, rowScales, columnScales), range(0, matrix.rows), columnOf));
  const [[rhs, solution], shift] = [matrix.space.allocateMany(2), matrix.width - 1];
  return {
    entries,
    solve(input, output): void {
      for (let i = 0; i < rhs.length; i++) rhs[i] = input[i] * rowScales[i >> shift];
      solve(rhs, solution);
      scatter(solution, columnOf, output, matrix.width);
      for (let i = 0; i < rhs.length; i++) output[i] *= columnScales[i >> shift];
    },
  };
}

/** output += U diag(weights) U^T input, for real vectors. The two may be the same. */
export function addLowRank(u: Columns, weights: ArrayLike<number>, input: Flat, output: Flat): void {
  const shares = projections(u, input).map((share, j) => share * weights[j]);
  addCombination(output, u, shares);
}

/** One step of the stationary iteration: solution += M^-1 (rhs - A solution). */
export function stationaryStep(matrix: SparseMatrix, solve: Mapping<Flat>): Mapping<Flat> {
  const [rest, step] = matrix.space.allocateMany(2);
  return (rhs, solution) => {
    rest.set(rhs);
    matrix.addProduct(solution, rest, -1);
    solve(rest, step);
    addScaled(solution, 1, step);
  };
}

export const entriesOf = (parts: readonly { entries: number }[]): number =>
  parts.reduce((total, { entries }) => total + entries, 0);
