import type { Axis } from '../../axes.ts';
import type { Grid } from '../../grid/grid.ts';
import type { Preconditioner } from '../../linalg/operator.ts';
import type { Budget } from './budget.ts';
import type { Choice, PublishedSettings } from './settings.ts';
import type { System } from './system.ts';

export interface BuiltRecipe {
  apply: Preconditioner;
  /** The iterations of the latest solve on level 2. */
  coarseIterations?(): number;
}

/** A preconditioner with all of its settings decided, and not yet built. */
export interface Recipe {
  levels: number;
  /** Why it changes from one application to the next, where it does. */
  varies?: string;
  /** The Krylov method that the paper puts around it, and the iterations between its restarts. */
  outer: { krylov: Choice<'krylov'>; restart: number };
  /** Roughly, for a residual of 1e-6. */
  expected: { products: number; sweepsEach: number };
  reserve(budget: Budget): void;
  build(system: System): BuiltRecipe;
}

/** Throws an InputError where the settings do not go together. */
export type RecipeFor = (grid: Grid, settings: PublishedSettings) => Recipe;

/** The domain's longest side, in radians of the slowest wave. */
export function dimensionlessWavenumber(grid: Grid): number {
  const cells = (axis: Axis): number => grid.window.shape[axis] - 1;
  return (2 * Math.PI * Math.max(cells('x'), cells('y'), cells('z'))) / grid.pointsPerWavelength;
}
