import { InputError } from '../../../engine/errors.ts';
import { describePlan } from '../../jobs/plan/describe.ts';
import type { Backend, PlanOptions } from '../../jobs/plan/resources.ts';
import { resourcesOf } from '../../jobs/plan/resources.ts';
import { type Schedule, scheduleOf } from '../../jobs/plan/schedule.ts';
import type { Shard } from '../../jobs/plan/shard.ts';
import { type OpenJob, openJob } from '../../jobs/problem/open.ts';
import { headerOf } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import { SessionPool } from '../../jobs/runner/runner.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { roomWarnings } from '../../jobs/store/room.ts';
import { forwardAcquisition, reciprocalAcquisition } from './firing.ts';
import { FolderStore } from './folder-store.ts';
import { type RunContext, StepRunner } from './frequency.ts';
import { MemoryStore } from './memory-store.ts';
import type { ProgressEvent } from './progress.ts';
import { Progress } from './progress.ts';

export interface SolveOptions extends PlanOptions {
  /** The run folder. Without it nothing is written, and the results are held in memory. */
  out?: string;
  /** Replaces a run that the folder holds. Without this the same job resumes, and any other is refused. */
  overwrite?: boolean;
  /** Does one part of the job, in a folder that the parts share. */
  shard?: Shard;
  onProgress?: (event: ProgressEvent) => void;
}

export async function runJob(job: Job | string, options: SolveOptions, pool: SessionPool): Promise<Run> {
  const stop = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, stop.signal]) : stop.signal;
  const halt = (cause: unknown): void => stop.abort(cause);
  const report = (event: ProgressEvent): void => {
    try {
      options.onProgress?.(event);
    } catch (cause) {
      halt(cause);
    }
  };
  const progress = new Progress(options.onProgress && report);
  progress.emit({ type: 'stage', stage: 'reading' });
  const open = await openJob(job, { baseDir: options.baseDir, signal });
  try {
    return await runOpenJob(open, options, pool, { progress, signal, halt });
  } finally {
    open.close();
  }
}

async function runOpenJob(
  open: OpenJob,
  options: SolveOptions,
  pool: SessionPool,
  control: Pick<RunContext, 'progress' | 'signal' | 'halt'>,
): Promise<Run> {
  const { out, shard } = options;
  const { progress, signal } = control;
  const resources = resourcesOf(options, open.settings);
  const schedule = scheduleOf(open, resources, { shard, inMemory: out === undefined });
  const plan = describePlan(open, resources, schedule);
  if (!plan.fits) throw new InputError(plan.warnings[0]);
  const acquisition = schedule.reciprocity ? await reciprocalAcquisition(open) : forwardAcquisition(open);
  const header = headerOf(open, schedule, plan);
  const store =
    out === undefined ? new MemoryStore(header) : await FolderStore.claim(out, open, header, { ...options, signal });
  try {
    progress.begin(schedule, (task) => store.isDone(task));
    progress.emit({ type: 'planned', plan });
    const warnings = [...plan.warnings, ...(out === undefined || shard ? [] : await roomWarnings(out, plan.diskBytes))];
    for (const message of warnings) progress.emit({ type: 'warning', message });
    const context = { ...control, open, acquisition, store, solvesPerFrequency: schedule.solvesPerFrequency };
    await runSchedule(context, schedule, pool, resources.backend);
    progress.emit({ type: 'stage', stage: 'writing' });
    signal.throwIfAborted();
    return await store.finish(signal);
  } catch (cause) {
    await store.salvage();
    throw cause;
  } finally {
    await store.close();
  }
}

async function runSchedule(
  context: RunContext,
  schedule: Schedule,
  pool: SessionPool,
  backend: Backend,
): Promise<void> {
  const runnersOf = (steps: Schedule['steps']): StepRunner[] =>
    steps.map((step) => new StepRunner(context, step)).filter(({ hasWork }) => hasWork);

  // The costliest go first, so that the lanes end together and their memory is sized once.
  const narrow = runnersOf(
    schedule.steps.filter((step) => step.narrow).sort((a, b) => b.layout.seconds - a.layout.seconds),
  );
  const lane = async (index: number): Promise<void> => {
    const own = index === 0 ? pool : new SessionPool({ threads: 1, backend });
    try {
      for (let runner = narrow.shift(); runner; runner = narrow.shift()) await runner.run(own);
    } catch (cause) {
      context.halt(cause);
    } finally {
      await own.close();
    }
  };
  await Promise.all(Array.from({ length: Math.min(schedule.lanes, narrow.length) }, (_, index) => lane(index)));
  context.signal.throwIfAborted();

  for (const runner of runnersOf(schedule.steps.filter((step) => !step.narrow))) await runner.run(pool);
  // The solver's memory is given back while the results are written; `solve` waits for it.
  void pool.close();
}
