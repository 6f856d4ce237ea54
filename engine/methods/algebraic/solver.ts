/** Sets a named method up on a matrix once, and solves for any number of right-hand sides. */
import { InputError } from '../../errors.ts';
import type { Flat } from '../../linalg/flat-space.ts';
import type { Limits } from '../../linalg/krylov/outer.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { Unsuitable } from '../../linalg/unsuitable.ts';
import type { AlgebraicSettings } from '../../precond/algebraic/settings.ts';
import { leastSquaresSolver } from './least-squares.ts';
import { ALGEBRAIC_NAMES, type AlgebraicName, algebraicMethod } from './methods.ts';
import { examine } from './needs.ts';
import { attemptsWith, solveSquare } from './square.ts';

export interface SparseOutcome {
  solution: Flat;
  converged: boolean;
  iterations: number;
  /** The true |b - A x| / |b|. */
  residual: number;
  /** Of a least-squares fit. */
  normalResidual?: number;
  notes: string[];
}

export interface SparseSolver {
  krylov: 'cg' | 'fgmres' | 'lsqr';
  /** How many numbers the preconditioner stores. */
  entries: number;
  notes: string[];
  solve(rhs: Flat, limits: Limits, report?: (residual: number) => void): SparseOutcome;
  close?(): void;
}

/** Why a method cannot work on a matrix, as a whole message. */
export class UnsuitableMethod extends InputError {
  readonly reason: string;

  constructor(name: string, reason: string, others: string[]) {
    super(`${name} does not suit this matrix: ${reason}. Try ${others.join(' or ')}.`);
    this.reason = reason;
  }
}

const NAMES = { tolerance: '--tolerance', maxIterations: '--max-iterations' };
const ADVICE = '. The matrix may be singular, or another method may suit it: "helmwave compare" tries them all.';
const [RESTART, SMALL] = [100, 20_000];

/** What the measurements in the manual favour for a matrix of this kind. */
export function automaticMethod(matrix: SparseMatrix): AlgebraicName {
  const fault = examine(matrix);
  if (fault(['square'])) return 'lsqr';
  if (!fault(['real', 'positive', 'dominant'])) return 'ngilu';
  return matrix.rows <= SMALL ? 'direct' : matrix.im ? 'gemslr' : 'ilu';
}

function setUp(matrix: SparseMatrix, name: string, settings: AlgebraicSettings, restart: number): SparseSolver {
  const { needs, build } = algebraicMethod(name);
  if (!build || !needs.includes('square')) {
    const {
      krylov,
      entries,
      notes = [],
      solve,
    } = leastSquaresSolver(matrix, build && ((scaled) => build(scaled, settings)));
    const fit: SparseSolver['solve'] = (rhs, limits, report) => {
      const outcome = solve(rhs, limits, report);
      const remedy = outcome.iterations < limits.maxIterations ? NAMES.tolerance : NAMES.maxIterations;
      const where = `at a normal residual of ${outcome.normalResidual.toExponential(1)} after ${outcome.iterations} iterations`;
      return { ...outcome, notes: outcome.converged ? [] : [`The fit stopped ${where}. Raise ${remedy}.`] };
    };
    return { krylov, entries, notes, solve: fit };
  }
  const [inverse, { operator }] = [build(matrix, settings), matrix];
  const attempts = attemptsWith(operator, inverse, Math.min(restart, matrix.rows));
  return {
    krylov: inverse.definite ? 'cg' : 'fgmres',
    entries: inverse.entries,
    notes: inverse.notes ?? [],
    close: inverse.close,
    solve: (rhs, limits, report) =>
      solveSquare(operator, rhs, { ...limits, attempts, advice: ADVICE, names: NAMES }, report),
  };
}

export function sparseSolver(
  matrix: SparseMatrix,
  name: string,
  settings: AlgebraicSettings = {},
  restart = RESTART,
): SparseSolver {
  const fault = examine(matrix);
  try {
    const reason = fault(algebraicMethod(name).needs);
    if (reason) throw new Unsuitable(reason);
    return setUp(matrix, name, settings, restart);
  } catch (cause) {
    if (!(cause instanceof Unsuitable)) throw cause;
    const usual = ALGEBRAIC_NAMES.filter((other) => [automaticMethod(matrix), 'ilu', 'lsqr'].includes(other));
    const others = usual.filter((other) => other !== name && !fault(algebraicMethod(other).needs));
    throw new UnsuitableMethod(name, cause.message, others.slice(0, 2));
  }
}
