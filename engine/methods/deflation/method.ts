/**
 * The default method: FGMRES (Saad 1993) around the recipe beside this file, with two safer settings to fall back on.
 * Needs: any discretisation. Stores: two vectors, two more for each iteration between restarts, and the coarser levels.
 * Stops: as the outer loop does.
 */

import { type Grid, type Mesh, meshSize } from '../../grid/grid.ts';
import { transferBytes } from '../../grid/transfer.ts';
import { fgmresIn } from '../../linalg/krylov/gmres.ts';
import { halvingWithin } from '../../linalg/krylov/monitors.ts';
import type { Attempt } from '../../linalg/krylov/outer.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import { once } from '../../once.ts';
import { levelBytes } from '../../physics/discretisation.ts';
import { airBytes } from '../../physics/topography/air.ts';
import type { AlgebraicSettings } from '../../precond/algebraic/settings.ts';
import { assembledInverse, planInverse } from '../algebraic/helmholtz.ts';
import type { MethodPlan, Solver, SolverContext, SolverMethod } from '../method.ts';
import { inTurn, pointsPerSecond, RESONANCE_ADVICE } from '../method.ts';
import type { AssembledName, Resources, SolverSettings } from '../settings.ts';
import { levelMeshes, scratchBytes, slotBytes } from './layout.ts';
import { deflatedCslp } from './recipe.ts';
import { fastTuning, OUTER_RESTART, safeTuning, type Tuning } from './tuning.ts';

export interface DeflationSettings extends SolverSettings, Pick<AlgebraicSettings, 'drop' | 'shift' | 'rank'> {
  restart?: number;
  /** The most levels to use, the finest included. */
  levels?: number;
  coarseTolerance?: number;
  /** Preconditions the coarsest level in place of CSLP, until a fallback is needed. */
  coarsest?: AssembledName;
}

const ONE_LEVEL_RESTART = 8;
const DEFAULT_MAX_ITERATIONS = 2000;
/** A fallback may lengthen the basis by this much memory. Until then it is only reserved, and costs nothing. */
const RESERVE_BYTES = 512 * 2 ** 20;
const LONGEST_RESTART = 150;
const ATTEMPTS = 3;
/** The algebraic methods shift by a share of the diagonal, which is small where a wave has few points. */
const COARSEST_SHIFT = 0.3;

function restartsOf(meshes: Mesh[], settings: DeflationSettings): { usual: number; longest: number } {
  const usual = settings.restart ?? (meshes.length === 1 ? ONE_LEVEL_RESTART : OUTER_RESTART);
  const pair = 2 * slotBytes(meshes[0], settings.precision);
  const room = Math.min(RESERVE_BYTES, (settings.maxMemoryBytes ?? Infinity) / 2 - (usual + 4) * pair);
  return { usual, longest: Math.max(usual, Math.min(LONGEST_RESTART, usual + Math.floor(room / pair))) };
}

/** Stencil sweeps of the finest level, fitted to the reference cases. */
function expectedSweeps(grid: Grid, levels: number, tolerance: number): number {
  const { x, y, z } = grid.lattice.shape;
  const wavelengths = Math.max(x, y, z) / grid.pointsPerWavelength;
  const coarseShare = levels === 1 ? 4 : y === 1 ? 1 : 0.4;
  // A VTI stencil costs half as much again, and anelliptic rock needs more of them.
  const anisotropy = grid.anisotropy ? 1.5 * Math.max(1, grid.anisotropy.anellipticity) : 1;
  return -anisotropy * Math.log10(tolerance) * (25 + coarseShare * wavelengths * Math.sqrt(grid.contrast));
}

function plan(grid: Grid, settings: DeflationSettings, resources: Resources): MethodPlan {
  const { precision } = settings;
  const meshes = levelMeshes(grid, settings.levels);
  const { usual, longest } = restartsOf(meshes, settings);
  const slot = slotBytes(grid, precision);
  const operators = meshes.map(
    (mesh) =>
      levelBytes(mesh, precision) + airBytes(mesh, precision) + ATTEMPTS * transferBytes(mesh, resources.threads),
  );
  const inverse = settings.coarsest && planInverse(settings.coarsest, 'coarsest', grid, meshes[meshes.length - 1]);
  const sweeps = expectedSweeps(grid, meshes.length, settings.tolerance);
  return {
    heapBytes: inverse?.heapBytes,
    arenaBytes: operators.reduce((a, b) => a + b) + scratchBytes(meshes, precision) + (2 * longest + 2) * slot,
    idleBytes: 2 * (longest - usual) * slot,
    setUpSeconds: 0.05 + 2e-8 * grid.unknowns + (inverse?.setUpSeconds ?? 0),
    secondsPerShot: (sweeps * meshSize(grid)) / pointsPerSecond(settings, resources) + (inverse?.secondsPerShot ?? 0),
    batchSize: 1,
  };
}

function create({ machine, grid, fine, settings }: SolverContext & { settings: DeflationSettings }): Solver {
  const meshes = levelMeshes(grid, settings.levels);
  const levels = [fine];
  while (levels.length < meshes.length) levels.push(levels[levels.length - 1].coarser());
  // `levels` counts grids here, and is not the algebraic method's.
  const { coarsest, levels: _, shift = COARSEST_SHIFT, ...own } = settings;
  const inverse = coarsest && assembledInverse(coarsest, 'coarsest', levels[levels.length - 1], { ...own, shift });
  const scratch = machine.allocate(scratchBytes(meshes, machine.precision));
  const basis: Vector[] = [];
  const fast = fastTuning(grid, settings.coarseTolerance);
  const attempt = (description: string, depth: number, tuning: Tuning, restart: number, patience: number): Attempt => ({
    description,
    monitor: halvingWithin(patience),
    cycle: once(() => {
      basis.push(...fine.space.allocateMany(Math.max(0, 2 * restart - basis.length)));
      const precondition = deflatedCslp(levels.slice(0, depth), tuning, scratch, tuning === fast ? inverse : undefined);
      return fgmresIn(basis.slice(0, 2 * restart), fine, precondition);
    }),
  });
  const { usual, longest } = restartsOf(meshes, settings);
  const [safe, all] = [safeTuning(fast), levels.length];
  const attempts = [
    attempt('the usual settings', all, fast, usual, all === 1 ? 100 : 12),
    ...(all > 1
      ? [attempt('a stronger smoother and tighter coarse solves', all, safe, Math.min(longest, 30), 30)]
      : []),
    attempt(`CSLP without deflation, restarted every ${longest} iterations`, 1, safe, longest, 400),
  ];
  const { tolerance, maxIterations = DEFAULT_MAX_ITERATIONS } = settings;
  const solve = inTurn(fine, { attempts, advice: RESONANCE_ADVICE, tolerance, maxIterations });
  attempts[0].cycle();
  return { levels: all, notes: [], solve };
}

export const deflatedMethod: SolverMethod = { plan, create };
