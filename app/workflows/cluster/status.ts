import { join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { shardOf } from '../../jobs/plan/shard.ts';
import { isStored, storedHeader } from '../../jobs/results/open-run.ts';
import type { RunRecord, SolveRecord } from '../../jobs/results/record.ts';
import { ResultFolder } from '../../jobs/store/folder.ts';
import { Journal } from '../../jobs/store/journal.ts';
import { SLURM_FOLDER } from '../../jobs/store/names.ts';
import { hasEnded } from './commands.ts';
import { LOG_FOLDER } from './script.ts';
import { latestTasks, readSubmissions, type SubmittedTask } from './submissions.ts';

export interface TaskStatus {
  jobId: string;
  index: number;
  /** `stopped`: it left the queue with solves still to do. */
  state: 'pending' | 'running' | 'done' | 'stopped';
  /** Slurm's own word, while it remembers the task. */
  slurmState?: string;
  log: string;
}

export interface RunStatus {
  status: RunRecord['status'];
  total: number;
  converged: number;
  unconverged: number;
  missing: number;
  /** The processes that are solving in the folder now. */
  workers: { host: string; pid: number }[];
  /** The latest attempt at each Slurm task. */
  tasks: TaskStatus[];
  warnings: string[];
}

function stateOf({ state }: SubmittedTask, isDone: boolean): TaskStatus['state'] {
  if (state && !hasEnded(state)) return state === 'RUNNING' || state === 'COMPLETING' ? 'running' : 'pending';
  return isDone ? 'done' : 'stopped';
}

/** How far a run has come. What is stored decides; Slurm only says what is still to come. */
export async function runStatus(dir: string): Promise<RunStatus> {
  const folder = new ResultFolder(dir);
  const header = await storedHeader(folder);
  const submissions = await readSubmissions(folder, (await folder.manifest())?.identity);
  const warnings: string[] = [];
  // The queue is read before the journal, so that a task that ends in between is not taken for stopped.
  const submitted = await latestTasks(submissions).catch((cause): SubmittedTask[] => {
    if (!(cause instanceof InputError)) throw cause;
    warnings.push(`The queue is not shown: ${cause.message}`);
    return [];
  });
  const workers = (await folder.workers()).map(({ host, pid }) => ({ host, pid }));
  const { records } = new Journal<SolveRecord>(folder.journalPath).refresh();
  const total = header.frequencies.length * header.solvesPerFrequency;
  const stored = new Set([...records.keys()].filter((task) => isStored(folder.dir, records.get(task))));
  const unconverged = [...records.values()].filter(({ converged }) => !converged).length;
  const missing = total - stored.size - unconverged;
  const tasks = submitted.map((task) => ({
    jobId: task.jobId,
    index: task.index,
    state: stateOf(
      task,
      shardOf(total, task).every((one) => stored.has(one)),
    ),
    slurmState: task.state,
    log: join(folder.dir, SLURM_FOLDER, LOG_FOLDER, `${task.jobId}_${task.index}.log`),
  }));
  const status = missing ? 'incomplete' : unconverged ? 'unconverged' : 'complete';
  return { status, total, converged: stored.size, unconverged, missing, workers, tasks, warnings };
}
