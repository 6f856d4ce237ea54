import type { Job } from '../../jobs/schema/job.ts';
import type { Access } from '../access.ts';
import { checkJob, withModel } from '../reader/open-models.ts';

/** A sound job, all of whose files are allowed, those behind its true model's header included. */
export async function checkInversionJob(value: unknown, access: Access): Promise<Job> {
  const job = await checkJob(value, access);
  const vp = job.inversion?.trueModel;
  return vp === undefined || vp === 'job' ? job : withModel({ model: { vp } }, access, () => job);
}
