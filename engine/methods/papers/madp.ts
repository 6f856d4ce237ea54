/**
 * MADP, the published multilevel deflation: Chen (2025), Algorithm 13, and Dwarka and Vuik (2022), Algorithm 2.
 * Needs: the second-order scheme, for its derived stencils; else it stores Galerkin products.
 * Stores: a Krylov basis on each level. Stops: each level at its own tolerance, or after one step.
 */

import { perAxis } from '../../axes.ts';
import { complex } from '../../complex.ts';
import type { Grid } from '../../grid/grid.ts';
import { bicgstab } from '../../linalg/krylov/bicgstab.ts';
import { fgmres, plainGmres } from '../../linalg/krylov/gmres.ts';
import { innerSolver } from '../../linalg/krylov/inner.ts';
import { identityOn, type Mapping, type Operator, type Preconditioner, type Transfer } from '../../linalg/operator.ts';
import { divisionBy, type Matrix } from '../../linalg/structured/star.ts';
import {
  derivedLevels,
  galerkinLevels,
  galerkinReach,
  type LevelOperators,
} from '../../physics/second-order/deflation-levels.ts';
import { afterCorrection, type DeflatedLevel, deflation } from '../../precond/deflation.ts';
import { multigridCycle } from '../../precond/multigrid.ts';
import { type Budget, largestKh } from './budget.ts';
import { buildMultigrid, exactInverse, type MultigridOptions } from './hierarchy.ts';
import { reserveExactInverse, reserveMultigrid } from './hierarchy-budget.ts';
import { type Configuration, CSLP_TOLERANCE, configure, type LevelPlan } from './madp-variants.ts';
import {
  type BuiltRecipe,
  dimensionlessWavenumber,
  matrixVectors,
  type RecipeFor,
  reserveCoarsenings,
  type System,
  storedVectors,
} from './system.ts';

const V_CYCLE: MultigridOptions = {
  smoother: 'jacobi',
  relaxation: 0.8,
  sweeps: 1,
  interpolation: 'linear',
  coarseOperator: 'rediscretised',
};
const MOST_LEVEL_ITERATIONS = 300;
/** A longer basis is rarely reached. */
const USUAL_BASIS = 15;

function cslpInverseOn(level: LevelOperators, { cslp, cslpIterations }: LevelPlan): Mapping {
  const shifted = level.shifted();
  if (cslp === 'jacobi' && 'diagonal' in shifted) return divisionBy((shifted as Matrix).diagonal, V_CYCLE.relaxation);
  const cycle =
    cslp === 'gmres' ? plainGmres(shifted, cslpIterations) : bicgstab.create(shifted, identityOn(shifted.space), 0);
  return innerSolver(shifted, cycle, { tolerance: CSLP_TOLERANCE, iterations: cslpIterations });
}

function build(system: System, configuration: Configuration): BuiltRecipe {
  const { levels: plans, gamma, restart } = configuration;
  const shift = complex(1, configuration.shift);
  const shifted = system.shifted(shift);
  const finest = { operator: system.operator, shifted: (): Operator => shifted };
  const coarsenings = system.coarsenings(plans.length);
  const levels = configuration.stored
    ? galerkinLevels(finest, coarsenings)
    : derivedLevels(finest, coarsenings, shift, system.links);
  const options = { ...V_CYCLE, shift, kh: largestKh(system.grid) };
  const depth = configuration.multigrid.length;
  const multigrid = depth > 0 && buildMultigrid(shifted, system.coarsenings(depth), options);
  const cslpOn = (i: number): Mapping => {
    if (plans[i].cslp === 'exact') return identityOn(levels[i].operator.space);
    return multigrid && plans[i].cslp === 'multigrid'
      ? multigridCycle(multigrid, 'v-cycle', i)
      : cslpInverseOn(levels[i], plans[i]);
  };
  let latest = 0;
  const solverOn = (i: number, precondition: Preconditioner): Mapping => {
    const [{ operator }, { cslp, tolerance }] = [levels[i], plans[i]];
    if (cslp === 'exact') return exactInverse(operator, precondition);
    return innerSolver(operator, fgmres.create(operator, precondition, tolerance ? restart : 1), {
      tolerance: tolerance ?? 0,
      iterations: tolerance ? MOST_LEVEL_ITERATIONS : 1,
      report(iteration): void {
        if (i === 1) latest = iteration;
      },
    });
  };
  const deflated = levels.slice(1).map(
    ({ operator: { space }, transfer }, i): DeflatedLevel => ({
      transfer: transfer as Transfer,
      smooth: afterCorrection(levels[i].operator, cslpOn(i), gamma),
      coarseSolver: (precondition) => ({
        solve: solverOn(i + 1, precondition),
        rhs: space.allocate(),
        solution: space.allocate(),
      }),
    }),
  );
  return { apply: deflation(deflated, cslpOn(levels.length - 1)), coarseIterations: () => latest };
}

function reserve(budget: Budget, grid: Grid, { levels, multigrid, stored, restart }: Configuration): void {
  const shapes = levels.map(({ shape }) => shape);
  const basis = (length: number, each: number): { vectors: number; reserved: number } => ({
    vectors: 1 + each * Math.min(length, USUAL_BASIS),
    reserved: each * Math.max(0, length - USUAL_BASIS),
  });
  reserveCoarsenings(budget, multigrid.length > shapes.length ? multigrid : shapes);
  reserveMultigrid(budget, multigrid, { ...V_CYCLE, kh: 0 });
  budget.add(shapes[0], { vectors: matrixVectors(grid) });
  for (const [i, { shape, cslp, cslpIterations, tolerance }] of levels.entries()) {
    if (cslp === 'exact') reserveExactInverse(budget, shape);
    else if (cslp === 'gmres') budget.add(shape, basis(cslpIterations, 1));
    else if (cslp !== 'multigrid') budget.add(shape, { vectors: 1 + bicgstab.vectors(0) });
    if (i + 1 < levels.length) budget.add(shape, { vectors: 2 });
    if (i === 0) continue;
    budget.addTransfer(shapes[i - 1], shape, 2);
    budget.add(shape, { vectors: 2 });
    budget.add(shape, basis(tolerance ? restart : 1, 2));
    const operators = cslp === 'multigrid' && (!stored || levels.length === 2) ? 1 : 2;
    const padded = perAxis((axis) => shape[axis] + (shape[axis] > 1 ? 2 : 0));
    if (stored) budget.add(shape, { vectors: operators * storedVectors(shape, galerkinReach(i + 1)), tables: 2 });
    else budget.add(padded, { vectors: operators + (shape.y > 1 ? 7 : 5), faceBytes: 64 + 160 * operators, tables: 4 });
  }
}

export const madpRecipe: RecipeFor = (grid, settings) => {
  const configuration = configure(grid, settings);
  const { levels, restart } = configuration;
  // A second level that is solved well beyond the outer tolerance acts as an exact inverse.
  const isFixed = levels[0].cslp === 'multigrid' && (levels[1].tolerance ?? 1) <= settings.tolerance / 10;
  return {
    levels: levels.length,
    varies: isFixed ? undefined : 'its inner iterations stop early',
    outer: { krylov: 'fgmres', restart },
    expected: { products: 14, sweepsEach: 40 + 2 * dimensionlessWavenumber(grid) },
    reserve: (budget) => reserve(budget, grid, configuration),
    build: (system) => build(system, configuration),
  };
};
