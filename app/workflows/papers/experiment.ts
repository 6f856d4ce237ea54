import { InputError } from '../../../engine/errors.ts';
import { formatBytes } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { GridRequest } from '../../../engine/grid/request.ts';
import { planSolve } from '../../../engine/session/plan.ts';
import type { ShotResult } from '../../../engine/session/protocol.ts';
import type { ModelProblem } from '../../../models/problems/problem.ts';
import type { Resources } from '../../jobs/plan/resources.ts';
import { withRunner } from '../../jobs/runner/runner.ts';
import { type SolverSpec, solverSettings } from '../../jobs/schema/solver.ts';
import { gridOf, setUpOf, shotOf } from './model-problem.ts';

/** The least and the most that count as a match. */
export type Range = readonly [number, number];

export const within = (published: number, slack: number): Pick<Figure, 'published' | 'range'> => ({
  published,
  range: [published - slack, published + slack],
});

export const withinShare = (published: number, share: number): ReturnType<typeof within> =>
  within(published, share * published);

export interface Figure {
  quantity: string;
  published: number;
  range: Range;
  /** Why ours is known to lie outside the range. */
  explanation?: string;
}

export interface Bench extends Resources {
  signal?: AbortSignal;
  /** The folder of the matrices that some tables take from a collection. */
  matrices?: string;
}

/** `small` takes a few seconds at most, `medium` up to a minute, and `large` minutes and gigabytes. */
export const SIZES = ['small', 'medium', 'large'] as const;
export type Size = (typeof SIZES)[number];

/** One run, and the figures of a paper that it gives. */
export interface Experiment {
  paper: string;
  table: string;
  setting: string;
  size: Size;
  figures: Figure[];
  run(bench: Bench): Promise<number[]>;
}

export interface Trial {
  solver: SolverSpec;
  grid?: Partial<GridRequest>;
  receivers?: Point[];
  keepField?: boolean;
}

interface Solved extends ShotResult {
  grid: Grid;
  /** The first iteration at which the method's own residual met the tolerance, which is what the papers count. */
  count: number;
}

/** In double precision and to 1e-6, unless the trial says otherwise. */
export async function solveProblem(bench: Bench, problem: ModelProblem, trial: Trial): Promise<Solved> {
  const { threads, backend, budgetBytes, signal } = bench;
  const settings = solverSettings({ tolerance: 1e-6, precision: 'double', ...trial.solver });
  const grid = await gridOf(problem, trial.grid);
  const plan = planSolve(grid, settings, { threads, backend, shots: 1 });
  const { memoryBytes, arenaBytes, ceilingBytes } = plan;
  if (memoryBytes > budgetBytes || arenaBytes > ceilingBytes) {
    throw new InputError(`It needs ${formatBytes(arenaBytes)}, more than this machine and back end can give.`);
  }
  const sampling = { receivers: trial.receivers ?? [], field: trial.keepField ? ('window' as const) : undefined };
  const result = await withRunner(bench, signal, async (runner) =>
    runner.solveOne(await setUpOf(problem, grid, settings), plan, await shotOf(problem, grid), sampling),
  );
  const firstMet = result.history.findIndex((residual) => residual <= settings.tolerance) + 1;
  return { ...result, grid, count: result.converged ? firstMet || result.iterations : Number.NaN };
}

/** The usual experiment: its one figure is the iteration count. */
export function countingRun(problem: () => ModelProblem, trial: Trial, productsEach = 1): Experiment['run'] {
  return async (bench) => [productsEach * (await solveProblem(bench, problem(), trial)).count];
}
