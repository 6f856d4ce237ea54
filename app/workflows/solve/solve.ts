import { InputError } from '../../../engine/errors.ts';
import { workersOf } from '../../jobs/plan/resources.ts';
import { checkShard } from '../../jobs/plan/shard.ts';
import type { Run } from '../../jobs/results/run.ts';
import { SessionPool } from '../../jobs/runner/runner.ts';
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
  if (options.shard && options.overwrite) {
    throw new InputError('A shard that overwrites would remove what the others have done. Use a new folder.');
  }
  // The threads start while the rest of the code, the job and the model are loaded.
  const pool = new SessionPool(workersOf(options));
  try {
    const { runJob } = await import('./run-job.ts');
    return await runJob(job, options, pool);
  } finally {
    await pool.close();
  }
}
