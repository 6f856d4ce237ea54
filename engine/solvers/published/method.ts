/** `madp` and `cslp`: a preconditioner's recipe inside a Krylov method. */
import type { Grid } from '../../grid/grid.ts';
import { levelBytes } from '../../operator/level.ts';
import type { MethodPlan, Solver, SolverContext, SolverMethod } from '../method.ts';
import type { Resources } from '../settings.ts';
import { cslpRecipe } from './cslp.ts';
import { Budget } from './extents.ts';
import { madpRecipe } from './madp/recipe.ts';
import { allocateVectors } from './operators/operator.ts';
import { needsStoredMatrix } from './operators/variants.ts';
import { chooseOuter, solveTask } from './outer.ts';
import type { RecipeFor } from './recipe.ts';
import type { PublishedSettings } from './settings.ts';
import { matrixVectors, System } from './system.ts';

const COMPACT_NOTE =
  'This method was published for the second-order scheme, and is slower on the compact one. Set grid.scheme to "second-order" to run it as published.';

function plan(
  recipeFor: RecipeFor,
  grid: Grid,
  settings: PublishedSettings,
  { threads, backend }: Resources,
): MethodPlan {
  const { precision, tolerance } = settings;
  const recipe = recipeFor(grid, settings);
  const budget = new Budget(grid, precision, threads);
  // The solution and the residual, and a variant's own matrix with its kappa.
  budget.add(grid.lattice.shape, {
    vectors: 2 + (needsStoredMatrix(grid.variant) ? 1 + matrixVectors(grid) : 0),
    tables: 1,
  });
  chooseOuter(grid, settings, recipe).reserve(budget);
  recipe.reserve(budget);
  const sweeps = (recipe.expected.products * recipe.expected.sweepsEach * -Math.log10(tolerance)) / 6;
  const pointsPerSecond = ((backend === 'native' ? 5e8 : 1.5e8) * threads ** 0.9) / (precision === 'single' ? 1 : 2);
  return {
    arenaBytes: levelBytes(grid, precision) + budget.bytes,
    idleBytes: budget.idleBytes,
    setUpSeconds: 0.05 + 1e-7 * grid.unknowns * recipe.levels ** 0.5,
    secondsPerShot: (sweeps * grid.unknowns) / pointsPerSecond,
    batchSize: 1,
  };
}

function create(recipeFor: RecipeFor, { grid, fine, settings }: SolverContext): Solver {
  const recipe = recipeFor(grid, settings);
  const system = new System(grid, fine);
  const { apply, coarseIterations } = recipe.build(system);
  const cycle = chooseOuter(grid, settings, recipe).create(system.operator, apply);
  const vectors = allocateVectors(fine.space, 2);
  return {
    levels: recipe.levels,
    notes: grid.scheme === 'compact' && recipe.levels > 1 ? [COMPACT_NOTE] : [],
    solve(tasks): void {
      for (const task of tasks) {
        const outcome = solveTask(system.operator, cycle, vectors, task, settings);
        task.deliver(vectors[0], vectors[1], { ...outcome, coarseIterations: coarseIterations?.() });
      }
    },
  };
}

const methodOf = (recipeFor: RecipeFor): SolverMethod => ({
  plan: (grid, settings, resources) => plan(recipeFor, grid, settings, resources),
  create: (context) => create(recipeFor, context),
});

export const madp: SolverMethod = methodOf(madpRecipe);
export const cslp: SolverMethod = methodOf(cslpRecipe);
