/**
 * The complex shifted Laplacian (Erlangga 2005), inverted by one multigrid cycle or by a polynomial.
 * Needs: a shift above 0, unless GMRES smooths. Stores: the multigrid levels, or one vector.
 * Stops: after the one cycle, or at the polynomial's degree.
 */

import type { Axis } from '../../axes.ts';
import { complex } from '../../complex.ts';
import { InputError } from '../../errors.ts';
import { dimensionOf, type Grid } from '../../grid/grid.ts';
import { identityOn } from '../../linalg/operator.ts';
import { needsStoredMatrix } from '../../physics/second-order/variants.ts';
import { type CycleName, multigridCycle } from '../../precond/multigrid.ts';
import { cslpSteps } from '../polynomial-cslp.ts';
import { axesOf, checkLevels, largestKh, levelShapes, multigridDepth } from './budget.ts';
import { buildMultigrid, type MultigridOptions } from './hierarchy.ts';
import { reserveMultigrid } from './hierarchy-budget.ts';
import { type PublishedSettings, refuseUnused } from './settings.ts';
import { dimensionlessWavenumber, matrixVectors, type Recipe, type RecipeFor, reserveCoarsenings } from './system.ts';

const MULTIGRID_KEYS = [
  'realShift',
  'levels',
  'smoother',
  'relaxation',
  'sweeps',
  'interpolation',
  'coarseOperator',
] as const;
const OUTER = { krylov: 'bicgstab', restart: 100 } as const;

function unpreconditioned(grid: Grid, settings: PublishedSettings): Recipe {
  refuseUnused(settings, [...MULTIGRID_KEYS, 'shift', 'degree'], 'without a preconditioner');
  return {
    levels: 1,
    outer: OUTER,
    expected: { products: 10 * dimensionlessWavenumber(grid), sweepsEach: 4 },
    reserve: () => {},
    build: ({ operator }) => ({ apply: identityOn(operator.space) }),
  };
}

function polynomial(grid: Grid, settings: PublishedSettings): Recipe {
  refuseUnused(settings, MULTIGRID_KEYS, 'on a polynomial');
  if (needsStoredMatrix(grid.variant)) {
    throw new InputError(
      'The polynomial is fitted to the standard stencil and radiation condition. Choose a multigrid cycle in solver.inverse, or leave out grid.stencil and grid.radiation.',
    );
  }
  const { shift = 0.1, degree = 15 } = settings;
  if (shift === 0)
    throw new InputError('No polynomial inverts the unshifted operator. Give solver.shift a value above 0.');
  return {
    levels: 1,
    outer: OUTER,
    expected: { products: 10 + (15 * dimensionlessWavenumber(grid)) / (degree + 1), sweepsEach: degree + 6 },
    reserve: (budget) => budget.add(grid.lattice.shape, { vectors: 1, tables: 1 }),
    build: ({ fine }) => ({ apply: fine.inverse(cslpSteps(fine, grid.contrast, { shift, degree })) }),
  };
}

/** Each smoother and interpolation comes with the rest of its paper's choices. */
function multigridOptions(grid: Grid, settings: PublishedSettings): MultigridOptions & { shift: number } {
  const { smoother = 'jacobi', interpolation = 'linear' } = settings;
  const isChens = smoother === 'jacobi' && interpolation === 'linear' && !needsStoredMatrix(grid.variant);
  const { coarseOperator = isChens ? 'rediscretised' : 'galerkin', shift = smoother === 'gmres' ? 0 : 0.5 } = settings;
  if (coarseOperator === 'derived') {
    throw new InputError(
      'Derived stencils belong to "madp". Set solver.coarseOperator to "rediscretised" or "galerkin".',
    );
  }
  if (interpolation !== 'linear' && coarseOperator !== 'galerkin') {
    throw new InputError(
      'Operator-dependent interpolation does not match rediscretised levels. Set solver.coarseOperator to "galerkin".',
    );
  }
  if (interpolation !== 'linear' && dimensionOf(grid) === 3 && smoother !== 'line') {
    throw new InputError(
      'Operator-dependent interpolation is defined in a plane, so in 3D it needs semicoarsening. Set solver.smoother to "line".',
    );
  }
  if (shift === 0 && (settings.realShift ?? 1) > 0 && smoother !== 'gmres') {
    throw new InputError(
      'Damped smoothing diverges on the coarse levels of the unshifted operator. Give solver.shift a value above 0, or set solver.smoother to "gmres".',
    );
  }
  const usual = smoother === 'gmres' || coarseOperator === 'rediscretised' ? 0.8 : 0.5;
  const { relaxation = usual, sweeps = smoother === 'gmres' ? 2 : 1 } = settings;
  return { smoother, interpolation, coarseOperator, shift, relaxation, sweeps };
}

function multigrid(grid: Grid, settings: PublishedSettings, cycle: CycleName): Recipe {
  refuseUnused(settings, ['degree'], 'on a multigrid cycle');
  const { shift, ...chosen } = multigridOptions(grid, settings);
  const options = { ...chosen, shift: complex(settings.realShift ?? 1, shift), kh: largestKh(grid) };
  const axes: Axis[] = axesOf(grid.lattice.shape).filter((axis) => options.smoother !== 'line' || axis !== 'z');
  const possible = levelShapes(grid, axes);
  checkLevels(grid, settings.levels ?? 1, possible.length);
  const shapes = possible.slice(0, settings.levels ?? multigridDepth(possible, axes));
  const varies = options.smoother === 'gmres';
  return {
    levels: shapes.length,
    varies: varies ? 'GMRES smoothing depends on what it smooths' : undefined,
    outer: varies ? { krylov: 'fgmres', restart: 50 } : OUTER,
    expected: { products: 10 + 2 * dimensionlessWavenumber(grid), sweepsEach: 12 * matrixVectors(grid) ** 0.5 },
    reserve(budget): void {
      budget.add(shapes[0], { vectors: matrixVectors(grid) });
      reserveCoarsenings(budget, shapes);
      reserveMultigrid(budget, shapes, options);
    },
    build(system): ReturnType<Recipe['build']> {
      const hierarchy = buildMultigrid(system.shifted(options.shift), system.coarsenings(shapes.length, axes), options);
      return { apply: multigridCycle(hierarchy, cycle) };
    },
  };
}

export const cslpRecipe: RecipeFor = (grid, settings) => {
  const { inverse = settings.krylov === 'cg' ? 'none' : 'v-cycle' } = settings;
  if (inverse === 'none') return unpreconditioned(grid, settings);
  return inverse === 'polynomial' ? polynomial(grid, settings) : multigrid(grid, settings, inverse);
};
