import { join } from 'node:path';
import { readJson, STATE_FOLDER, writeJson } from '../../jobs/store/files.ts';
import type { Identity, ResultFolder } from '../../jobs/store/folder.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { type SlurmJob, squeue } from './commands.ts';

interface Submission extends SlurmJob {
  /** The array's tasks are the shards `indices` of `count`. */
  count: number;
  indices: number[];
}

export interface SubmittedTask extends SlurmJob {
  index: number;
  count: number;
  /** Slurm's word for it; absent once Slurm has forgotten the task. */
  state?: string;
}

interface Log {
  formatVersion: 1;
  job: string;
  submissions: Submission[];
}

const logPath = ({ dir }: ResultFolder): string => join(dir, STATE_FOLDER, 'submissions.json');

/** Oldest first. With an identity, only those made for that job. */
export async function readSubmissions(folder: ResultFolder, identity?: Identity): Promise<Submission[]> {
  const log = await readJson<Log>(logPath(folder));
  return log && (!identity || log.job === digestOf(identity)) ? log.submissions : [];
}

export const writeSubmissions = (folder: ResultFolder, identity: Identity, submissions: Submission[]): Promise<void> =>
  writeJson(logPath(folder), { formatVersion: 1, job: digestOf(identity), submissions } satisfies Log);

/** The latest attempt at each shard of the latest division of the job. */
export async function latestTasks(submissions: Submission[]): Promise<SubmittedTask[]> {
  const current = submissions.filter(({ count }) => count === submissions.at(-1)?.count);
  const states = new Map<string, string>();
  for (const cluster of new Set(current.map((one) => one.cluster))) {
    const ids = current.filter((one) => one.cluster === cluster).map(({ jobId }) => jobId);
    for (const { jobId, index, state } of await squeue(ids, cluster)) states.set(`${cluster} ${jobId}_${index}`, state);
  }
  const tasks = new Map<number, SubmittedTask>();
  for (const { jobId, cluster, count, indices } of current) {
    for (const index of indices) {
      tasks.set(index, { jobId, cluster, index, count, state: states.get(`${cluster} ${jobId}_${index}`) });
    }
  }
  return [...tasks.values()].sort((a, b) => a.index - b.index);
}
