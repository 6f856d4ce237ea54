import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { makeWhole } from '../../../models/io/output-file.ts';
import { shardOf } from '../../jobs/plan/resources.ts';
import { isStored, storedHeader } from '../../jobs/results/open-run.ts';
import type { RunRecord, SolveRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import { isProduct, SLURM_FOLDER, writingTo } from '../../jobs/store/files.ts';
import { ResultFolder } from '../../jobs/store/folder.ts';
import { Journal } from '../../jobs/store/journal.ts';
import { summarise } from '../solve/summary.ts';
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

export interface CollectOptions {
  /** Run folders of the same job, from machines that share no disk, whose solves are copied in first. */
  from?: string[];
  /** Writes the receiver values although solves are missing, with NaN in their place. */
  partial?: boolean;
  signal?: AbortSignal;
}

async function copySolves(other: ResultFolder, folder: ResultFolder, signal?: AbortSignal): Promise<void> {
  const header = await storedHeader(other);
  const identity = (await other.manifest())?.identity ?? {};
  const release = await folder.claim({ identity, header, part: 'collect', signal }).catch(async (cause) => {
    if (!(cause instanceof InputError && /different job/.test(cause.message))) throw cause;
    throw new InputError(`${other.dir} and ${folder.dir} hold different jobs. Collect only the shards of one job.`);
  });
  const [theirs, ours] = [other, folder].map(({ journalPath }) => new Journal<SolveRecord>(journalPath));
  try {
    ours.refresh();
    for (const [task, record] of theirs.refresh(() => true).records) {
      signal?.throwIfAborted();
      const paths = Object.values(record.files);
      const isWanted = record.converged ? !isStored(folder.dir, ours.records.get(task)) : !ours.records.has(task);
      if (!isWanted || !paths.every(isProduct)) continue;
      for (const path of paths)
        await makeWhole(join(folder.dir, path), (copy) => copyFile(join(other.dir, path), copy));
      ours.append([{ task, record, values: theirs.values(task) }]);
    }
  } finally {
    ours.close();
    await release();
  }
}

/** Writes the results of a run from the solves stored in its folder. It needs neither the job nor the model. */
export async function collect(dir: string, { from = [], partial, signal }: CollectOptions = {}): Promise<Run> {
  const folder = new ResultFolder(dir);
  return writingTo(folder.dir, async () => {
    for (const other of from) await copySolves(new ResultFolder(other), folder, signal);
    return summarise(folder, await storedHeader(folder), new Journal(folder.journalPath), { partial, signal });
  });
}
