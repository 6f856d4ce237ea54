import { InputError } from '../../../engine/errors.ts';
import { steer } from '../../jobs/accuracy/steer.ts';
import { describePlan } from '../../jobs/plan/describe.ts';
import { type PlanOptions, resourcesOf, type Shard } from '../../jobs/plan/resources.ts';
import { scheduleOf } from '../../jobs/plan/schedule.ts';
import { forwardAcquisition, reciprocalAcquisition } from '../../jobs/problem/acquisition.ts';
import { type OpenJob, withJob } from '../../jobs/problem/open.ts';
import { wavefieldFormats } from '../../jobs/problem/shots.ts';
import { headerOf } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import type { Runner } from '../../jobs/runner/runner.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { diskSpaceWarnings } from '../../jobs/store/files.ts';
import { FolderStore } from './folder-store.ts';
import { missingSolves, solveFrequency } from './frequency.ts';
import { Progress, type ProgressEvent } from './progress.ts';
import { MemoryStore } from './run-store.ts';

export interface SolveOptions extends PlanOptions {
  /** The run folder. Without it nothing is written, and the results are held in memory. */
  out?: string;
  /** Replaces a run that the folder holds. Without this the same job resumes, and any other is refused. */
  overwrite?: boolean;
  /** Does one part of the job, in a folder that the parts share. */
  shard?: Shard;
  onProgress?: (event: ProgressEvent) => void;
}

export async function runJob(job: Job | string, options: SolveOptions, runner: Runner): Promise<Run> {
  const report = (event: ProgressEvent): void => {
    try {
      options.onProgress?.(event);
    } catch (cause) {
      runner.halt(cause);
    }
  };
  const progress = new Progress(options.onProgress && report);
  progress.emit({ type: 'stage', stage: 'reading' });
  return withJob(job, { ...options, signal: runner.signal }, (open) => runOpenJob(open, options, runner, progress));
}

async function runOpenJob(given: OpenJob, options: SolveOptions, runner: Runner, progress: Progress): Promise<Run> {
  const { out, shard } = options;
  const { signal } = runner;
  const resources = resourcesOf(options, given.settings);
  const open = await steer(given, resources, { runner, inMemory: out === undefined });
  const schedule = scheduleOf(open, resources, { shard, inMemory: out === undefined });
  const plan = describePlan(open, resources, schedule);
  if (!plan.fits) throw new InputError(plan.warnings[0]);
  const acquisition = await (schedule.stations
    ? reciprocalAcquisition(open, schedule.stations)
    : forwardAcquisition(open));
  const header = headerOf(open, schedule, plan);
  const store =
    out === undefined ? new MemoryStore(header) : await FolderStore.claim(out, open, header, { ...options, signal });
  try {
    progress.begin(schedule, (task) => store.isDone(task));
    progress.emit({ type: 'planned', plan });
    const warnings = [
      ...plan.warnings,
      ...(out === undefined || shard ? [] : await diskSpaceWarnings(out, plan.diskBytes)),
    ];
    for (const message of warnings) progress.emit({ type: 'warning', message });
    const context = { open, acquisition, store, progress, runner, solvesPerFrequency: schedule.solvesPerFrequency };
    const unfinished = schedule.sweep.filter((planned) => missingSolves(context, planned).length > 0);
    await runner.sweep(open, unfinished, {
      run: (frequency) => solveFrequency(context, frequency),
      wavefields: wavefieldFormats(open.job).length > 0,
      onStage: (stage, frequency) => progress.emit({ type: 'stage', stage, frequency }),
    });
    // The solver's memory is given back while the results are written; `solve` waits for it.
    void runner.close();
    progress.emit({ type: 'stage', stage: 'writing' });
    signal.throwIfAborted();
    const run = await store.finish(signal);
    // Some warnings come from the stored solves, which no plan knows.
    for (const message of run.record.warnings.filter((each) => !warnings.includes(each)))
      progress.emit({ type: 'warning', message });
    return run;
  } catch (cause) {
    await store.salvage();
    throw cause;
  } finally {
    await store.close();
  }
}
