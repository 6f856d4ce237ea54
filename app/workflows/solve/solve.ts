import { InputError } from '../../../engine/errors.ts';
import { checkShard, refuseOverwritingShard, workersOf } from '../../jobs/plan/resources.ts';
import type { Run } from '../../jobs/results/run.ts';
import { withRunner } from '../../jobs/runner/runner.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { SolveOptions } from './run-job.ts';

/**
 * Solves a job, or the job in the file at a path. Bad input rejects with an InputError before any solving, and an abort
 * with the signal's reason. A solve that misses its tolerance does not reject: see `record.status`.
 */
export async function solve(job: Job | string, options: SolveOptions = {}): Promise<Run> {
  options.signal?.throwIfAborted();
  if (options.out === '') throw new InputError('The name of the run folder is empty. Give a folder for the results.');
  if (options.shard) checkShard(options.shard);
  if (options.shard && options.out === undefined) {
    throw new InputError('A shard needs a run folder that it shares with the others. Give `out`.');
  }
  refuseOverwritingShard(options);
  // The threads start while the rest of the code, the job and the model are loaded.
  return withRunner(workersOf(options), options.signal, async (runner) => {
    const { runJob } = await import('./run-job.ts');
    return runJob(job, options, runner);
  });
}
