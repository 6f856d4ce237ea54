/** `madp` and `cslp`: a preconditioner's recipe inside a Krylov method. The files of those names hold the contracts. */

import type { Grid } from '../../grid/grid.ts';
import { levelBytes } from '../../physics/discretisation.ts';
import { needsStoredMatrix } from '../../physics/second-order/variants.ts';
import {
  inTurn,
  type MethodPlan,
  pointsPerSecond,
  type Solver,
  type SolverContext,
  type SolverMethod,
} from '../method.ts';
import type { Resources } from '../settings.ts';
import { Budget } from './budget.ts';
import { cslpRecipe } from './cslp.ts';
import { madpRecipe } from './madp.ts';
import { chooseOuter, type Outer, strategyOf } from './outer-method.ts';
import type { PublishedSettings } from './settings.ts';
import { matrixVectors, type Recipe, type RecipeFor, System } from './system.ts';

const COMPACT_NOTE =
  'This method was published for the second-order scheme, and is slower on the compact one. Set grid.scheme to "second-order" to run it as published.';

/** Where MADP's full bases could outgrow the memory limit, it restarts after this many iterations. */
const SHORT_RESTART = 15;

interface Design {
  recipe: Recipe;
  outer: Outer;
  budget: Budget;
}

function design(recipeFor: RecipeFor, grid: Grid, settings: PublishedSettings, threads: number): Design {
  const recipe = recipeFor(grid, settings);
  const outer = chooseOuter(grid, settings, recipe);
  const budget = new Budget(grid, settings.precision, threads);
  // The solution and the residual, and a variant's own matrix with its kappa.
  budget.add(grid.lattice.shape, {
    vectors: 2 + (needsStoredMatrix(grid.variant) ? 1 + matrixVectors(grid) : 0),
    tables: 1,
  });
  budget.bytes += levelBytes(grid, settings.precision);
  outer.reserve(budget);
  recipe.reserve(budget);
  if (budget.bytes > (settings.maxMemoryBytes ?? Infinity)) {
    if (recipeFor === madpRecipe && settings.restart === undefined && recipe.outer.restart > SHORT_RESTART) {
      return design(recipeFor, grid, { ...settings, restart: SHORT_RESTART }, threads);
    }
    // A long solve would fill what is reserved, and must not pass the limit.
    budget.idleBytes = 0;
  }
  return { recipe, outer, budget };
}

function plan(recipeFor: RecipeFor, grid: Grid, settings: PublishedSettings, resources: Resources): MethodPlan {
  const { recipe, budget } = design(recipeFor, grid, settings, resources.threads);
  const sweeps = (recipe.expected.products * recipe.expected.sweepsEach * -Math.log10(settings.tolerance)) / 6;
  return {
    arenaBytes: budget.bytes,
    idleBytes: budget.idleBytes,
    setUpSeconds: 0.05 + 1e-7 * grid.unknowns * recipe.levels ** 0.5,
    secondsPerShot: (sweeps * grid.unknowns) / pointsPerSecond(settings, resources),
    batchSize: 1,
  };
}

function create(recipeFor: RecipeFor, { machine, grid, fine, settings }: SolverContext): Solver {
  const { recipe, outer } = design(recipeFor, grid, settings, machine.threads);
  const system = new System(grid, fine);
  const { apply, coarseIterations } = recipe.build(system);
  const strategy = strategyOf(outer.create(system.operator, apply), settings);
  return {
    levels: recipe.levels,
    notes: grid.scheme === 'compact' && recipe.levels > 1 ? [COMPACT_NOTE] : [],
    operator: system.operator,
    solve: inTurn(system.operator, strategy, () => ({ coarseIterations: coarseIterations?.() })),
  };
}

const methodOf = (recipeFor: RecipeFor): SolverMethod => ({
  plan: (grid, settings, resources) => plan(recipeFor, grid, settings, resources),
  create: (context) => create(recipeFor, context),
});

export const madp: SolverMethod = methodOf(madpRecipe);
export const cslp: SolverMethod = methodOf(cslpRecipe);
