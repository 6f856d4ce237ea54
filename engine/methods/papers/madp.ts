/** Multilevel deflation: Chen (2025), Algorithm 13, and Dwarka and Vuik (2022), Algorithm 2. */

import { perAxis } from '../../axes.ts';
import { complex } from '../../complex.ts';
import type { Grid } from '../../grid/grid.ts';
import { bicgstab } from '../../linalg/krylov/bicgstab.ts';
import { fgmres, plainGmres } from '../../linalg/krylov/gmres.ts';
import { addTo, identityOn, innerSolver } from '../../linalg/krylov/iteration.ts';
import type { Mapping, Operator } from '../../linalg/operator.ts';
import { divisionBy, type Matrix } from '../../linalg/structured/star.ts';
import type { Transfer } from '../../linalg/structured/stored.ts';
import {
  type DeflationLevel,
  derivedLevels,
  galerkinLevels,
  galerkinReach,
} from '../../physics/second-order/deflation-levels.ts';
import { multigridCycle } from '../../precond/multigrid.ts';
import { type Budget, largestKh } from './budget.ts';
import { buildMultigrid, exactInverse, type MultigridOptions } from './hierarchy.ts';
import { reserveExactInverse, reserveMultigrid } from './hierarchy-budget.ts';
import { type Configuration, CSLP_TOLERANCE, configure, type LevelPlan } from './madp-variants.ts';
import { dimensionlessWavenumber, type Preconditioner, type RecipeFor } from './recipe.ts';
import { matrixVectors, reserveCoarsenings, type System, storedVectors } from './system.ts';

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

function cslpInverseOn(level: DeflationLevel, { cslp, cslpIterations }: LevelPlan): Mapping {
  const shifted = level.shifted();
  if (cslp === 'jacobi' && 'diagonal' in shifted) return divisionBy((shifted as Matrix).diagonal, V_CYCLE.relaxation);
  const cycle =
    cslp === 'gmres' ? plainGmres(shifted, cslpIterations) : bicgstab.create(shifted, identityOn(shifted.space), 0);
  return innerSolver(shifted, cycle, { tolerance: CSLP_TOLERANCE, iterations: cslpIterations });
}

/** M^-1 (I - A Q) + gamma Q, where Q = Z E^-1 Z^T. */
function deflated(fine: Operator, cslp: Mapping, coarse: DeflationLevel, solveCoarse: Mapping, gamma: number): Mapping {
  const { space } = fine;
  const { restrict, prolong } = coarse.transfer as Transfer;
  const [rhs, solution] = [coarse.operator.space.allocate(), coarse.operator.space.allocate()];
  const [correction, rest] = [space.allocate(), space.allocate()];
  return (input, output) => {
    restrict(input, rhs);
    solveCoarse(rhs, solution);
    prolong(solution, correction);
    fine.residual(correction, rest, input);
    cslp(rest, output);
    addTo(space, output, correction, complex(gamma));
  };
}

function build(system: System, configuration: Configuration): Preconditioner {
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
  const latest = plans.map(() => 0);

  const preconditionerOn = (i: number): Mapping => {
    const cslp =
      multigrid && plans[i].cslp === 'multigrid'
        ? multigridCycle(multigrid, 'v-cycle', i)
        : cslpInverseOn(levels[i], plans[i]);
    return i + 1 < levels.length ? deflated(levels[i].operator, cslp, levels[i + 1], solverOn(i + 1), gamma) : cslp;
  };
  const solverOn = (i: number): Mapping => {
    const { operator } = levels[i];
    const { cslp, tolerance } = plans[i];
    if (cslp === 'exact') return exactInverse(operator, identityOn(operator.space));
    const cycle = fgmres.create(operator, preconditionerOn(i), tolerance ? restart : 1);
    const limits = { tolerance: tolerance ?? 0, iterations: tolerance ? MOST_LEVEL_ITERATIONS : 1 };
    return innerSolver(operator, cycle, limits, (count) => {
      latest[i] = count;
    });
  };
  return { apply: preconditionerOn(0), coarseIterations: () => latest[1] };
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
