import { InputError } from '../../../engine/errors.ts';
import { type Flat, norm, rescale } from '../../../engine/linalg/flat-space.ts';
import type { Limits } from '../../../engine/linalg/krylov/outer.ts';
import { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { automaticMethod, type SparseSolver, sparseSolver } from '../../../engine/methods/algebraic/solver.ts';
import { type Choice, parseChoice } from './choice.ts';
import { columnsOf, joinColumns, type MatrixInput, openMatrix, openRhs, type Vectors } from './inputs.ts';

export interface SystemOptions {
  /** An NPY or Matrix Market file, or values in memory. All ones, unless given. */
  rhs?: string | Vectors;
  /** On the true relative residual; 1e-8 by default. */
  tolerance?: number;
  maxIterations?: number;
}

export interface LinsolveOptions extends SystemOptions {
  /** NAME or NAME:KEY=VALUE:...; `auto` by default. */
  method?: string;
}

/** With several right-hand sides, the iterations and residuals are the largest. */
export interface LinsolveRecord {
  method: string;
  krylov: SparseSolver['krylov'];
  converged: boolean;
  iterations: number;
  /** The true |b - A x| / |b|. */
  residual: number;
  /** Of a least-squares fit: |A^H r| / (|A|_F |r|), with the columns of A scaled to length 1. */
  normalResidual?: number;
  setupSeconds: number;
  solveSeconds: number;
  /** The numbers that the preconditioner stores, over the matrix's entries. */
  fill: number;
  notes: string[];
}

export interface LinsolveResult extends LinsolveRecord {
  /** Null unless it met the tolerance. */
  solution: (Vectors & { values: Float64Array }) | null;
}

export interface System {
  /** Divided by `scale`, and real if its values are. */
  matrix: SparseMatrix;
  scale: number;
  isComplex: boolean;
  rhs: Vectors;
  limits: Limits;
}

/** A power of two that brings values near 1, so that their squares stay in range and no digit changes. */
function scaleOf(...lists: (Flat | undefined)[]): number {
  const largest = Math.max(
    ...lists.map((list) => list?.reduce((most, value) => Math.max(most, Math.abs(value)), 0) ?? 0),
  );
  return largest > 1e-300 ? 4 ** Math.floor(Math.log2(largest) / 2) : 1;
}

export async function openSystem(input: MatrixInput, options: SystemOptions, usualIterations: number): Promise<System> {
  const { tolerance = 1e-8, maxIterations = usualIterations } = options;
  if (!(tolerance > 0 && tolerance < 1))
    throw new InputError('The tolerance must lie between 0 and 1. Give one such as 1e-8.');
  if (!(Number.isInteger(maxIterations) && maxIterations > 0))
    throw new InputError('Allow a whole number of iterations, 1 or more.');
  const given = await openMatrix(input);
  if (given.entries === 0) throw new InputError('The matrix holds nothing but zeros. Check the file.');
  const [rhs, scale] = [await openRhs(options.rhs, given.rows), scaleOf(given.re, given.im)];
  const im = given.im?.some((value) => value !== 0) ? rescale(given.im, 1 / scale) : undefined;
  const matrix = new SparseMatrix({ ...given, re: rescale(given.re, 1 / scale), im });
  return { matrix, scale, isComplex: rhs.complex || given.width === 2, rhs, limits: { tolerance, maxIterations } };
}

const secondsSince = (began: number): number => (performance.now() - began) / 1000;

/** `report` is told each iteration's residual, and the seconds since the set-up ended. */
export function solveWith(
  system: System,
  choice: Choice,
  report?: (residual: number, seconds: number) => void,
): LinsolveResult {
  const { matrix, scale, isComplex, rhs, limits } = system;
  const [began, method] = [performance.now(), choice.name === 'auto' ? automaticMethod(matrix) : choice.name];
  const solver = sparseSolver(matrix, method, choice.settings, choice.restart);
  const [setupSeconds, ready] = [secondsSince(began), performance.now()];
  const outcomes = columnsOf(rhs, matrix.width).map((column) => {
    const size = scaleOf(column);
    const outcome = solver.solve(rescale(column, 1 / size), limits, (residual) =>
      report?.(residual, secondsSince(ready)),
    );
    const fits = Number.isFinite(norm(outcome.solution) * (size / scale));
    const notes = fits ? outcome.notes : ['The solution is too large for double precision. Scale the system.'];
    return {
      ...outcome,
      notes,
      converged: outcome.converged && fits,
      solution: rescale(outcome.solution, size / scale),
    };
  });
  solver.close?.();
  const most = (key: 'iterations' | 'residual' | 'normalResidual'): number =>
    outcomes.reduce((largest, outcome) => Math.max(largest, outcome[key] ?? 0), 0);
  const converged = outcomes.every((outcome) => outcome.converged);
  const padded = isComplex && !rhs.complex && matrix.width === 1;
  const columns = outcomes.flatMap(({ solution }) =>
    padded ? [solution, new Float64Array(solution.length)] : [solution],
  );
  return {
    method,
    krylov: solver.krylov,
    converged,
    iterations: most('iterations'),
    residual: most('residual'),
    ...(outcomes[0].normalResidual !== undefined && { normalResidual: most('normalResidual') }),
    setupSeconds,
    solveSeconds: secondsSince(ready),
    fill: solver.entries / matrix.entries,
    notes: [...new Set([...solver.notes, ...outcomes.flatMap(({ notes }) => notes)])],
    solution: converged
      ? {
          shape: [matrix.columns, ...rhs.shape.slice(1)],
          complex: isComplex,
          values: joinColumns(columns, matrix.width),
        }
      : null,
  };
}

/**
 * Solves A x = b, or with a least-squares method makes |b - A x| least. It rejects a method that does not suit the matrix,
 * and not a missed tolerance: see `converged`. It computes on the caller's thread.
 */
export async function linsolve(matrix: MatrixInput, options: LinsolveOptions = {}): Promise<LinsolveResult> {
  const choice = parseChoice(options.method ?? 'auto');
  return solveWith(await openSystem(matrix, options, 20_000), choice);
}
