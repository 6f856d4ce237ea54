import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { withSteeredJob } from '../../jobs/accuracy/steer.ts';
import { describePlan, peakWithTrials } from '../../jobs/plan/describe.ts';
import {
  indicesBetween,
  type PlanOptions,
  type Resources,
  shardName,
  shardOf,
  workersOf,
} from '../../jobs/plan/resources.ts';
import { type Schedule, scheduleOf } from '../../jobs/plan/schedule.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { isStored } from '../../jobs/results/open-run.ts';
import { headerOf, type SolveRecord } from '../../jobs/results/record.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { SLURM_FOLDER, writeJson, writingTo } from '../../jobs/store/files.ts';
import { type Identity, ResultFolder } from '../../jobs/store/folder.ts';
import { identityOf } from '../../jobs/store/identity.ts';
import { Journal } from '../../jobs/store/journal.ts';
import { asksForMemory, hasEnded, sbatch } from './commands.ts';
import { arrayScript, LOG_FOLDER, mebibytes } from './script.ts';
import { latestTasks, readSubmissions, type SubmittedTask, writeSubmissions } from './submissions.ts';

export interface SubmitOptions extends PlanOptions {
  /** On a disk that the cluster's nodes share. */
  out: string;
  /** Cores for each task; 1 by default. */
  threads?: number;
  /** The size of a source group; by default as many as take some ten minutes. */
  sourcesPerTask?: number;
  /** The most tasks that may run at once. */
  maxRunning?: number;
  /** Further arguments of sbatch, such as `--partition=short`. */
  sbatchArgs?: string[];
  /** Writes the script and queues nothing. */
  dryRun?: boolean;
  overwrite?: boolean;
}

export interface Submitted {
  script: string;
  /** The shards that the job is divided into, and how many were finished or in the queue already. */
  tasks: number;
  finished: number;
  queued: number;
  /** One array for each size of memory request. A dry run has no ids. */
  arrays: { jobId?: string; cluster?: string; indices: number[]; memoryBytes: number }[];
  warnings: string[];
}

/** Slurm's default limit on an array's indices. */
const MOST_TASKS = 1000;
const TASK_SECONDS = 600;
const MEMORY_MARGIN = { factor: 1.25, bytes: 128 * 2 ** 20 };
/** Tasks share an array while they need at least this share of its memory. */
const LEAST_SHARE_OF_REQUEST = 0.5;

function countTasks({ sweep, solvesPerFrequency }: Schedule, sourcesPerTask?: number): number {
  const longest = sweep.reduce((most, { layout }) => Math.max(most, layout.seconds), 0);
  const wanted = sourcesPerTask ? solvesPerFrequency / sourcesPerTask : longest / TASK_SECONDS;
  const groups = Math.min(Math.ceil(wanted), solvesPerFrequency, Math.floor(MOST_TASKS / sweep.length));
  return Math.min(MOST_TASKS, sweep.length * Math.max(1, groups));
}

function groupByMemory(indices: number[], peakOf: (index: number) => number, leastShare: number): Submitted['arrays'] {
  const requests = indices.map((index) => ({
    index,
    bytes: MEMORY_MARGIN.factor * peakOf(index) + MEMORY_MARGIN.bytes,
  }));
  const arrays: Submitted['arrays'] = [];
  for (const { index, bytes } of requests.sort((a, b) => b.bytes - a.bytes)) {
    const last = arrays.at(-1);
    if (last && bytes >= leastShare * last.memoryBytes) last.indices.push(index);
    else arrays.push({ indices: [index], memoryBytes: Math.ceil(bytes) });
  }
  for (const array of arrays) array.indices.sort((a, b) => a - b);
  return arrays;
}

const isActive = ({ state }: SubmittedTask): boolean => state !== undefined && !hasEnded(state);

/** The tasks read a copy of the job, so that the original may be edited while they wait. */
async function writeFiles(
  open: OpenJob,
  folder: ResultFolder,
  resources: Resources,
  array: { count: number; memoryBytes?: number; maxRunning?: number },
): Promise<string> {
  const [jobPath, script] = ['job.json', 'array.sh'].map((name) => join(folder.dir, SLURM_FOLDER, name));
  const { threads, backend } = resources;
  const args = ['solve', jobPath, '--out', folder.dir, '--threads', String(threads), '--backend', backend];
  await mkdir(join(folder.dir, SLURM_FOLDER, LOG_FOLDER), { recursive: true });
  await writeJson(jobPath, open.job);
  await writeAtomically(script, arrayScript({ name: open.job.name || 'helmwave', cpus: threads, args, ...array }));
  return script;
}

interface Planned {
  open: OpenJob;
  folder: ResultFolder;
  identity: Identity;
  resources: Resources;
  schedule: Schedule;
}

async function queueMissing(planned: Planned, options: SubmitOptions): Promise<Omit<Submitted, 'warnings'>> {
  const { open, folder, identity, resources, schedule } = planned;
  const submissions = await readSubmissions(folder, identity);
  const active = (await latestTasks(submissions)).filter(isActive);
  // While tasks are in the queue the job stays divided as it was, or two would do the same solve.
  const count = active[0]?.count ?? countTasks(schedule, options.sourcesPerTask);
  const working = new Set((await folder.workers()).map(({ name }) => name));
  const { records } = new Journal<SolveRecord>(folder.journalPath).refresh(() => true);
  const total = schedule.solvesPerFrequency * open.frequencies.length;
  const all = indicesBetween(1, count + 1);
  const unfinished = all.filter((index) =>
    shardOf(total, { index, count }).some((task) => !isStored(folder.dir, records.get(task))),
  );
  const missing = unfinished.filter(
    (index) => !active.some((task) => task.index === index) && !working.has(shardName({ index, count })),
  );
  const peaks = all.map((index) => scheduleOf(open, resources, { shard: { index, count } }).peakMemoryBytes);
  const peakOf = (index: number): number => peakWithTrials(open, peaks[index - 1]);
  const { sbatchArgs = [], maxRunning } = options;
  const ownMemory = asksForMemory(sbatchArgs);
  const largest = ownMemory ? undefined : groupByMemory(all, peakOf, 0)[0].memoryBytes;
  const script = await writeFiles(open, folder, resources, { count, memoryBytes: largest, maxRunning });
  // Slurm throttles each array by itself, so a limit needs all the tasks in one.
  const arrays = groupByMemory(missing, peakOf, ownMemory || maxRunning ? 0 : LEAST_SHARE_OF_REQUEST);
  for (const array of options.dryRun ? [] : arrays) {
    const { indices, memoryBytes } = array;
    const memory = ownMemory ? [] : [`--mem=${mebibytes(memoryBytes)}`];
    const queued = await sbatch(script, indices, [...memory, ...sbatchArgs], maxRunning);
    Object.assign(array, queued);
    submissions.push({ ...queued, count, indices });
    await writeSubmissions(folder, identity, submissions);
  }
  return {
    script,
    tasks: count,
    finished: count - unfinished.length,
    queued: unfinished.length - missing.length,
    arrays,
  };
}

async function submitOpenJob(open: OpenJob, options: SubmitOptions): Promise<Submitted> {
  if (Object.values(open.job.model).some((property) => typeof property === 'object' && 'values' in property)) {
    throw new InputError('The nodes of a cluster cannot see arrays in memory. Save the model to a file.');
  }
  // The memory of the machine that submits says nothing of the nodes'.
  const budgetBytes = open.settings.maxMemoryBytes ?? Number.MAX_SAFE_INTEGER;
  const resources = { ...workersOf({ ...options, threads: options.threads ?? 1 }), budgetBytes };
  const schedule = scheduleOf(open, resources);
  const plan = describePlan(open, resources, schedule);
  if (!plan.fits) throw new InputError(plan.warnings[0]);
  const folder = new ResultFolder(options.out);
  const { overwrite, signal } = options;
  const waiting = overwrite && (await latestTasks(await readSubmissions(folder))).find(isActive);
  if (waiting) {
    const scancel = waiting.cluster ? `scancel --clusters=${waiting.cluster}` : 'scancel';
    throw new InputError(
      `Slurm job ${waiting.jobId} still works on ${folder.dir}. Wait for it, or end it with ${scancel}.`,
    );
  }
  const identity = await identityOf(open);
  const release = await folder.claim({
    identity,
    header: headerOf(open, schedule, plan),
    part: 'submit',
    overwrite,
    signal,
  });
  try {
    return {
      ...(await queueMissing({ open, folder, identity, resources, schedule }, options)),
      warnings: plan.warnings,
    };
  } finally {
    await release();
  }
}

/** Queues, as Slurm job arrays, the parts of a job that are neither finished nor in the queue. */
export async function submit(job: Job | string, options: SubmitOptions): Promise<Submitted> {
  const { out, sourcesPerTask = 1, maxRunning = 1 } = options;
  if (!out) throw new InputError('Give a run folder that the nodes share, with --out.');
  if (resolve(out).includes('\\')) {
    throw new InputError(
      `Slurm cannot write its logs to a path with a backslash, as in ${out}. Choose another folder.`,
    );
  }
  if (!(Number.isInteger(sourcesPerTask) && sourcesPerTask >= 1)) {
    throw new InputError(`The sources for each task must be a whole number, 1 or more, not ${sourcesPerTask}.`);
  }
  if (!(Number.isInteger(maxRunning) && maxRunning >= 1)) {
    throw new InputError(`The most tasks to run at once must be a whole number, 1 or more, not ${maxRunning}.`);
  }
  return withSteeredJob(job, { ...options, onlyIfCheap: true }, (open) =>
    writingTo(out, () => submitOpenJob(open, options)),
  );
}
