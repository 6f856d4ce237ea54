import type { Machine } from '../compute/machine.ts';
import type { Grid } from '../grid/grid.ts';
import type { Forcing } from '../linalg/forcing.ts';
import { type Outcome, type Strategy, solveSystem } from '../linalg/krylov/outer.ts';
import type { Operator } from '../linalg/operator.ts';
import type { Vector } from '../linalg/vector-space.ts';
import type { Discretisation } from '../physics/discretisation.ts';
import type { Resources, SolverSettings } from './settings.ts';

/** One right-hand side, and where its answer goes. */
export interface Task {
  forcing: Forcing;
  /** Looser than the solver's own, which a method is free to keep to. */
  tolerance?: number;
  report(iteration: number, residual: number): void;
  /** `spare` is overwritten. Both vectors are free again afterwards. */
  deliver(solution: Vector, spare: Vector, outcome: Outcome): void;
}

export interface Solver {
  levels: number;
  notes: string[];
  /** What it inverts, where that may differ from the finest level. */
  operator?: Operator;
  solve(tasks: Task[]): void;
}

/** Solves the tasks one after another, in two new vectors. */
export function inTurn(operator: Operator, strategy: Strategy, more?: () => Partial<Outcome>): Solver['solve'] {
  const [solution, residual] = operator.space.allocateMany(2);
  return (tasks) => {
    for (const { forcing, tolerance = strategy.tolerance, report, deliver } of tasks) {
      const outcome = solveSystem({ operator, forcing, solution, residual, report }, { ...strategy, tolerance });
      deliver(solution, residual, { ...outcome, ...more?.() });
    }
  };
}

export const RESONANCE_ADVICE =
  ', and no safer setting is left. A finite Q or an absorbing face helps a model that resonates.';

/** Applications of a stencil to a node, each second, on a current desktop. */
export const pointsPerSecond = ({ precision }: SolverSettings, { backend, threads }: Resources): number =>
  ((backend === 'native' ? 5e8 : 1.5e8) * threads ** 0.9) / (precision === 'single' ? 1 : 2);

export interface MethodPlan {
  /** All that the method takes from the shared memory, the finest level included. */
  arenaBytes: number;
  /** The part of it that is reserved for the rare case, and is not resident until then. */
  idleBytes?: number;
  /** What it takes beside the shared memory. */
  heapBytes?: number;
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
  fine: Discretisation;
  settings: SolverSettings;
  shots: number;
}
