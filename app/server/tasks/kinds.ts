import { invertTask, observeTask } from './inversion.ts';
import { solveTask } from './solve.ts';
import { tomographyTask, traveltimesTask } from './tomography.ts';
import { linsolveTask, rankingTask, resolutionTask, resonancesTask } from './tools.ts';

/** The work that the queue can run. Each is `(params, context: TaskContext) => Promise<TaskOutcome>`. */
export const TASK_KINDS = {
  solve: solveTask,
  observe: observeTask,
  invert: invertTask,
  tomography: tomographyTask,
  traveltimes: traveltimesTask,
  linsolve: linsolveTask,
  ranking: rankingTask,
  resonances: resonancesTask,
  resolution: resolutionTask,
};

export type TaskKind = keyof typeof TASK_KINDS;
