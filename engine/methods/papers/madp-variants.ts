/** What each variant of multilevel deflation does on each level. */

import { nodeCount, type Shape } from '../../axes.ts';
import { InputError } from '../../errors.ts';
import { dimensionOf, type Grid } from '../../grid/grid.ts';
import { needsStoredMatrix } from '../../physics/second-order/variants.ts';
import { axesOf, checkLevels, largestKh, levelShapes, multigridDepth } from './budget.ts';
import type { PublishedSettings } from './settings.ts';
import { dimensionlessWavenumber } from './system.ts';

export interface LevelPlan {
  shape: Shape;
  /** How the shifted operator is inverted. With `exact` it is not, and the level's own system is solved. */
  cslp: 'multigrid' | 'gmres' | 'bicgstab' | 'jacobi' | 'exact';
  /** The most iterations that a Krylov method may spend on that. */
  cslpIterations: number;
  /** Of the level's own FGMRES. Without one it takes a single step. */
  tolerance?: number;
}

export interface Configuration {
  levels: LevelPlan[];
  /** The levels of the multigrid method, if it is used. */
  multigrid: Shape[];
  shift: number;
  gamma: number;
  stored: boolean;
  /** Of FGMRES, on every level. */
  restart: number;
}

export const CSLP_TOLERANCE = 0.1;
/** From about here on a level's operator is negative definite. */
const DEFINITE_KH = 2;
const SECOND_LEVEL_TOLERANCE = { madp: [0.3], 'madp-v3': [0.1], 'small-shift': [] };

function levelCount(grid: Grid, settings: PublishedSettings, possible: number): number {
  checkLevels(grid, Math.max(2, settings.levels ?? 0), possible);
  if (settings.levels === 1) throw new InputError('Deflation needs a coarser level. Set solver.levels to 2 or more.');
  const untilDefinite = 1 + Math.ceil(Math.log2(DEFINITE_KH / largestKh(grid)));
  return (
    settings.levels ?? Math.min(possible, settings.variant === 'small-shift' ? possible : Math.max(2, untilDefinite))
  );
}

export function configure(grid: Grid, settings: PublishedSettings): Configuration {
  const isVolume = dimensionOf(grid) === 3;
  const { variant = isVolume ? 'madp-v3' : 'madp', gamma = 1, restart = isVolume ? 5 : 100 } = settings;
  const isSmallShift = variant === 'small-shift';
  const isStandard = grid.scheme === 'second-order' && !needsStoredMatrix(grid.variant);
  const { coarseOperator = isStandard && !isSmallShift ? 'derived' : 'galerkin' } = settings;
  if (coarseOperator === 'rediscretised' || (coarseOperator === 'derived' && !isStandard)) {
    const reason =
      coarseOperator === 'derived'
        ? 'The stencils are derived from the standard second-order scheme, and would not match this one.'
        : 'A rediscretised level has the wrong dispersion, so it deflates the wrong modes.';
    throw new InputError(`${reason} Set solver.coarseOperator to "galerkin", or leave it out.`);
  }
  const { shift = isSmallShift ? Math.min(1, 1 / dimensionlessWavenumber(grid)) : 0.5 } = settings;
  if (shift === 0) throw new InputError('MADP inverts a shifted operator. Give solver.shift a value above 0.');

  const axes = axesOf(grid.lattice.shape);
  const possible = levelShapes(grid, axes);
  const count = levelCount(grid, settings, possible.length);
  const tolerances = settings.levelTolerances ?? SECOND_LEVEL_TOLERANCE[variant];
  if (tolerances.length >= count) {
    throw new InputError(
      `solver.levelTolerances reaches level ${tolerances.length + 1}, and there are ${count}. Shorten it, or raise solver.levels.`,
    );
  }
  const cslpOn = (i: number): LevelPlan['cslp'] => {
    if (!isSmallShift) return i < 2 ? 'multigrid' : 'gmres';
    if (i === possible.length - 1) return 'exact';
    return (largestKh(grid) / grid.contrast) * 2 ** i < DEFINITE_KH ? 'bicgstab' : 'jacobi';
  };
  const levels = possible.slice(0, count).map((shape, i) => ({
    shape,
    cslp: cslpOn(i),
    cslpIterations: Math.ceil(6 * nodeCount(shape) ** 0.25),
    tolerance: tolerances[i - 1] ?? undefined,
  }));
  const multigrid = isSmallShift ? [] : possible.slice(0, multigridDepth(possible, axes));
  return { levels, multigrid, shift, gamma, stored: coarseOperator === 'galerkin', restart };
}
