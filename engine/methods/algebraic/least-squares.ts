/**
 * min |b - A x| for a sparse matrix, by LSQR restarted from the true residual, which alone decides convergence.
 * An unsymmetric preconditioner gets GMRES on the normal equations in place of LSQR.
 * Stops: when |r| <= tolerance |b|, or |A^H r| <= tolerance |A|_F |r| with the columns of A scaled to length 1.
 */
import { addScaled, type Flat, FlatSpace, norm } from '../../linalg/flat-space.ts';
import { fgmres } from '../../linalg/krylov/gmres.ts';
import { innerSolver } from '../../linalg/krylov/inner.ts';
import { lsqr, type Rectangular } from '../../linalg/krylov/lsqr.ts';
import type { Limits } from '../../linalg/krylov/outer.ts';
import { identityOn, type Mapping, operatorOf } from '../../linalg/operator.ts';
import { scaled } from '../../linalg/sparse/algebra.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import type { Inverse } from '../../precond/algebraic/inverse.ts';

export interface Fit {
  solution: Flat;
  converged: boolean;
  iterations: number;
  /** |b - A x| / |b| */
  residual: number;
  /** |A^H r| / (|A|_F |r|), with the columns scaled. */
  normalResidual: number;
}

export interface LeastSquaresSolver extends Pick<Inverse, 'entries' | 'notes'> {
  krylov: 'lsqr' | 'fgmres';
  solve(rhs: Flat, limits: Limits, report?: (miss: number) => void): Fit;
}

export const rectangularOf = ({ rows, columns, width, apply, applyAdjoint }: SparseMatrix): Rectangular<Flat> => ({
  unknowns: new FlatSpace(columns, width),
  data: new FlatSpace(rows, width),
  apply,
  applyAdjoint,
});

function columnScales(matrix: SparseMatrix): Flat {
  const squares = new Float64Array(matrix.columns);
  for (let k = 0; k < matrix.entries; k++) squares[matrix.index[k]] += matrix.modulus(k) ** 2;
  return squares.map((square) => (square > 0 ? 1 / Math.sqrt(square) : 0));
}

const RESTART = 100;

/** Solves A^H A x = g, without forming the product. `report` is told the size of what is left of g. */
function normalGmres(
  matrix: SparseMatrix,
  precondition: Mapping<Flat>,
): (gradient: Flat, limits: Limits, report: (left: number) => void) => Flat {
  const { unknowns, data } = rectangularOf(matrix);
  const image = data.allocate();
  const normal = operatorOf<Flat, unknown>(unknowns, (input, output) => {
    matrix.apply(input, image);
    matrix.applyAdjoint(image, output);
  });
  const cycle = fgmres.create(normal, precondition, Math.min(RESTART, matrix.columns));
  return (gradient, { tolerance, maxIterations: iterations }, report) => {
    const step = unknowns.allocate();
    innerSolver(normal, cycle, { tolerance, iterations, report: (_, left) => report(left) })(gradient, step);
    return step;
  };
}

/** `build`, such as `lsSchwarz`, approximates (A^H A)^-1 of the scaled matrix. Without it, the scaling is all. */
export function leastSquaresSolver(
  original: SparseMatrix,
  build?: (matrix: SparseMatrix) => Inverse,
): LeastSquaresSolver {
  const scales = columnScales(original);
  const matrix = scaled(original, new Float64Array(original.rows).fill(1), scales);
  const [system, frobenius] = [rectangularOf(matrix), Math.sqrt(matrix.columns)];
  const {
    solve: precondition,
    entries,
    notes,
    unsymmetric,
  }: Inverse = build?.(matrix) ?? { solve: identityOn(system.unknowns), entries: scales.length };
  const correction = unsymmetric ? normalGmres(matrix, precondition) : undefined;
  const solve = (rhs: Flat, { tolerance, maxIterations }: Limits, report?: (miss: number) => void): Fit => {
    const [solution, gradient] = system.unknowns.allocateMany(2);
    const size = norm(rhs);
    const miss = (residual: number, slope: number): number => Math.min(residual / size, slope / (frobenius * residual));
    for (let iterations = 0, before = Number.POSITIVE_INFINITY; ; ) {
      const rest = rhs.slice();
      matrix.addProduct(solution, rest, -1);
      matrix.applyAdjoint(rest, gradient);
      const [residual, slope] = [norm(rest), norm(gradient)];
      const missed = residual === 0 ? 0 : miss(residual, slope);
      if (missed <= tolerance || iterations >= maxIterations || !(missed < 0.9 * before)) {
        return {
          solution: solution.map((value, i) => value * scales[i >> (matrix.width - 1)]),
          converged: missed <= tolerance,
          iterations,
          residual: residual && residual / size,
          normalResidual: residual && slope / (frobenius * residual),
        };
      }
      before = missed;
      if (correction) {
        // The residual is not known until the end, so the gradient is set against its size now.
        const limits = {
          tolerance: tolerance * frobenius * (residual / slope),
          maxIterations: maxIterations - iterations,
        };
        const step = correction(gradient, limits, (left) => {
          iterations++;
          report?.(miss(residual, left));
        });
        addScaled(solution, 1, step);
        continue;
      }
      lsqr(system, precondition, solution, rest, (norms) => {
        report?.(miss(norms.residual, norms.gradient));
        return ++iterations < maxIterations && miss(norms.residual, norms.gradient) > tolerance;
      });
    }
  };
  return { solve, entries, notes, krylov: unsymmetric ? 'fgmres' : 'lsqr' };
}
