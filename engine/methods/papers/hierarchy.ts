/** Puts a multigrid method together from its smoother, its transfers and its coarse operators. */

import { nodeCount } from '../../axes.ts';
import type { Complex } from '../../complex.ts';
import { gmres } from '../../linalg/krylov/gmres.ts';
import { innerSolver } from '../../linalg/krylov/inner.ts';
import type { Mapping, Operator, Transfer } from '../../linalg/operator.ts';
import { tensorMapping } from '../../linalg/structured/maps.ts';
import { divisionBy, type Matrix } from '../../linalg/structured/star.ts';
import { type Coarsening, galerkinMatrix, secondOrderMatrix } from '../../physics/second-order/equation.ts';
import { operatorInterpolation, type RuleName } from '../../physics/second-order/interpolation.ts';
import type { Multigrid, MultigridLevel } from '../../precond/multigrid.ts';
import {
  type Damping,
  dampedSmoother,
  gmresSmoother,
  jacobiSmoother,
  lineInverse,
  type Smoother,
} from '../../precond/smoothers.ts';

export interface MultigridOptions extends Damping {
  smoother: 'jacobi' | 'line' | 'gmres';
  interpolation: 'linear' | RuleName;
  coarseOperator: 'rediscretised' | 'galerkin';
}

/** Damped Jacobi fails on the unshifted operator from here on. */
export const GMRES_SMOOTHING_KH = 0.5;
const EXACT_TOLERANCE = { single: 1e-6, double: 1e-11 };
const EXACT_RESTARTS = 3;

export const exactBasis = (nodes: number): number => Math.min(nodes, 100);

/** GMRES down to rounding, which makes it the same linear map each time. */
export function exactInverse(operator: Operator, precondition: Mapping): Mapping {
  const { shape, machine } = operator.space;
  const size = exactBasis(nodeCount(shape));
  const limits = { tolerance: EXACT_TOLERANCE[machine.precision], iterations: EXACT_RESTARTS * size };
  return innerSolver(operator, gmres.create(operator, precondition, size), limits);
}

function transferOf(matrix: Matrix, coarsening: Coarsening, options: MultigridOptions): Transfer {
  const { fine, coarse, prolongation, fullWeighting, inject } = coarsening;
  const injecting: Mapping = (input, output) => {
    fullWeighting(input, output);
    inject(input, output);
  };
  return {
    restrict: options.coarseOperator === 'galerkin' ? fullWeighting : injecting,
    prolong:
      options.interpolation === 'linear'
        ? tensorMapping(coarse.space, fine.space, prolongation)
        : operatorInterpolation(matrix, coarsening, options.interpolation),
  };
}

/** Down through the transfers and up again. */
function throughCoarser(coarsenings: Coarsening[], transfers: Transfer[]): Mapping {
  const vectors = coarsenings.map(({ coarse }) => coarse.space.allocate());
  return (input, output) => {
    for (const [i, { restrict }] of transfers.entries()) restrict(vectors[i - 1] ?? input, vectors[i]);
    for (let i = transfers.length - 1; i >= 0; i--) transfers[i].prolong(vectors[i], vectors[i - 1] ?? output);
  };
}

/** `finest` holds the shift already. `kh` is that of the slowest wave on the finest level. */
export function buildMultigrid(
  finest: Matrix,
  coarsenings: Coarsening[],
  options: MultigridOptions & { shift: Complex; kh: number },
): Multigrid {
  const matrices = [finest];
  const transfers = coarsenings.map((coarsening, level) => {
    const transfer = transferOf(matrices[level], coarsening, options);
    matrices.push(
      options.coarseOperator === 'galerkin'
        ? galerkinMatrix(coarsening.coarse, 1, matrices[level], transfer)
        : secondOrderMatrix(coarsening.coarse, options.shift),
    );
    return transfer;
  });
  const levels = transfers.map((transfer, level): MultigridLevel => {
    const operator = matrices[level];
    const spare = operator.space.allocate();
    const kh = options.kh * 2 ** level;
    let smooth: Smoother;
    if (options.smoother === 'line') smooth = dampedSmoother(operator, lineInverse(operator), options, spare);
    else if (options.smoother === 'gmres' && kh >= GMRES_SMOOTHING_KH) {
      const smoothPart = throughCoarser(coarsenings.slice(level, level + 2), transfers.slice(level, level + 2));
      smooth = gmresSmoother(operator, kh, smoothPart, spare);
    } else smooth = jacobiSmoother(operator, options, spare);
    const { space } = matrices[level + 1];
    return { ...transfer, operator, smooth, spare, coarseRhs: space.allocate(), coarseSolution: space.allocate() };
  });
  const coarsest = matrices[coarsenings.length];
  const scaling = options.smoother === 'line' ? lineInverse(coarsest) : divisionBy(coarsest.diagonal, 1);
  return { levels, solveCoarsest: exactInverse(coarsest, scaling) };
}
