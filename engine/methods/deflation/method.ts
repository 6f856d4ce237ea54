import { type Grid, type Mesh, meshSize } from '../../grid/grid.ts';
import { transferBytes } from '../../grid/transfer.ts';
import { type Attempt, solveWithFallbacks } from '../../linalg/krylov/outer.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import { coarsenPhysics, Level, levelBytes } from '../../physics/acoustic/level.ts';
import { kappaSamples } from '../../physics/acoustic/spectrum.ts';
import type { MethodPlan, Solver, SolverContext, SolverMethod } from '../method.ts';
import type { Resources, SolverSettings } from '../settings.ts';
import { levelMeshes, scratchBytes, slotBytes } from './layout.ts';
import { deflationStep, type Stage } from './preconditioner.ts';
import { fastTuning, OUTER_RESTART, safeTuning, type Tuning } from './tuning.ts';

export interface DeflationSettings extends SolverSettings {
  restart?: number;
  /** The most levels to use, the finest included. */
  levels?: number;
  coarseTolerance?: number;
}

const ONE_LEVEL_RESTART = 8;
const DEFAULT_MAX_ITERATIONS = 2000;
/** A fallback may lengthen the basis by this much memory. Until then it is only reserved, and costs nothing. */
const RESERVE_BYTES = 512 * 2 ** 20;
const LONGEST_RESTART = 150;
const ATTEMPTS = 3;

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
  return -Math.log10(tolerance) * (25 + coarseShare * wavelengths * Math.sqrt(grid.contrast));
}

function plan(grid: Grid, settings: DeflationSettings, { threads, backend }: Resources): MethodPlan {
  const { precision } = settings;
  const meshes = levelMeshes(grid, settings.levels);
  const { usual, longest } = restartsOf(meshes, settings);
  const slot = slotBytes(grid, precision);
  const operators = meshes.map((mesh) => levelBytes(mesh, precision) + ATTEMPTS * transferBytes(mesh, threads));
  const pointsPerSecond = ((backend === 'native' ? 5e8 : 1.5e8) * threads ** 0.9) / (precision === 'single' ? 1 : 2);
  return {
    arenaBytes: operators.reduce((a, b) => a + b) + scratchBytes(meshes, precision) + (2 * longest + 2) * slot,
    idleBytes: 2 * (longest - usual) * slot,
    setUpSeconds: 0.05 + 2e-8 * grid.unknowns,
    secondsPerShot: (expectedSweeps(grid, meshes.length, settings.tolerance) * meshSize(grid)) / pointsPerSecond,
    batchSize: 1,
  };
}

function create({ machine, grid, fine, settings }: SolverContext & { settings: DeflationSettings }): Solver {
  const meshes = levelMeshes(grid, settings.levels);
  const levels = [fine];
  while (levels.length < meshes.length)
    levels.push(new Level(machine, coarsenPhysics(levels[levels.length - 1].physics)));
  const stages = levels.map((level) => ({ level, kappas: kappaSamples(level, grid.contrast) }));
  const { space } = fine;
  const scratch = machine.allocate(scratchBytes(meshes, machine.precision));
  const [solution, residual] = [space.allocate(), space.allocate()];
  const [directions, images]: Vector[][] = [[], []];

  const attempt = (description: string, used: Stage[], tuning: Tuning, restart: number, patience: number): Attempt => {
    let prepared: ReturnType<Attempt['prepare']> | undefined;
    const prepare: Attempt['prepare'] = () => {
      while (directions.length < restart) for (const list of [directions, images]) list.push(space.allocate());
      prepared ??= {
        workspace: { space, basis: [residual, ...images.slice(0, restart)], directions: directions.slice(0, restart) },
        step: deflationStep(used, tuning, scratch),
      };
      return prepared;
    };
    return { description, prepare, patience };
  };
  const { usual, longest } = restartsOf(meshes, settings);
  const fast = fastTuning(grid, settings.coarseTolerance);
  const safe = safeTuning(fast);
  const alone = attempt(
    `CSLP without deflation, restarted every ${longest} iterations`,
    [stages[0]],
    safe,
    longest,
    400,
  );
  const attempts = [
    attempt('the usual settings', stages, fast, usual, stages.length === 1 ? 100 : 12),
    ...(stages.length > 1
      ? [attempt('a stronger smoother and tighter coarse solves', stages, safe, Math.min(longest, 30), 30)]
      : []),
    alone,
  ];
  attempts[0].prepare();

  const limits = { tolerance: settings.tolerance, maxIterations: settings.maxIterations ?? DEFAULT_MAX_ITERATIONS };
  return {
    levels: levels.length,
    notes: [],
    solve(tasks): void {
      for (const task of tasks)
        task.deliver(solution, residual, solveWithFallbacks(fine, solution, attempts, task, limits));
    },
  };
}

export const deflation: SolverMethod = { plan, create };
