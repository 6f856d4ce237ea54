import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../jobs/schema/job.ts';
import type { Access } from '../access/access.ts';
import { checkJob, withModel } from './open-models.ts';
import { RUN_METHODS } from './run-methods.ts';

/** A sound job, all of whose files are allowed, with those that its observed run and its true model name in turn. */
export async function checkInversionJob(value: unknown, access: Access): Promise<Job> {
  const job = await checkJob(value, access);
  const { observed, trueModel } = job.inversion ?? {};
  if (observed && existsSync(join(observed.file, 'run.json'))) await RUN_METHODS['run.open'](observed.file, access);
  if (typeof trueModel === 'object') await withModel({ model: { vp: trueModel } }, access, () => {});
  return job;
}
