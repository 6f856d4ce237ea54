import type { Machine } from '../compute/machine.ts';
import type { Grid } from '../grid/grid.ts';
import type { Forcing } from '../linalg/forcing.ts';
import type { Vector } from '../linalg/vector-space.ts';
import type { Level } from '../physics/acoustic/level.ts';
import type { Resources, SolverSettings } from './settings.ts';

export interface Outcome {
  converged: boolean;
  iterations: number;
  /** The true relative residual. */
  residual: number;
  /** The relative residual after each iteration, as the method knew it. */
  history: number[];
  /** The iterations of the last solve on level 2, where the method counts them. */
  coarseIterations?: number;
  /** Fallbacks, and why a solve stopped short. */
  notes: string[];
}

/** One right-hand side, and where its answer goes. */
export interface Task {
  forcing: Forcing;
  report(iteration: number, residual: number): void;
  /** `spare` is overwritten. Both vectors are free again afterwards. */
  deliver(solution: Vector, spare: Vector, outcome: Outcome): void;
}

export interface Solver {
  levels: number;
  notes: string[];
  solve(tasks: Task[]): void;
}

export interface MethodPlan {
  /** All that the method takes from the shared memory, the finest level included. */
  arenaBytes: number;
  /** The part of it that is reserved for the rare case, and is not resident until then. */
  idleBytes?: number;
  /** Rough times on a current desktop. */
  setUpSeconds: number;
  secondsPerShot: number;
  batchSize: number;
}

export interface SolverMethod {
  /** Throws an InputError where the settings or the grid do not suit the method. */
  plan(grid: Grid, settings: SolverSettings, resources: Resources): MethodPlan;
  create(context: SolverContext): Solver;
}

export interface SolverContext {
  machine: Machine;
  grid: Grid;
  fine: Level;
  settings: SolverSettings;
  shots: number;
}
