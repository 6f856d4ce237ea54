import { openJob } from '../problem/open.ts';
import type { Job } from '../schema/job.ts';
import type { Plan } from './describe.ts';
import { describePlan } from './describe.ts';
import type { PlanOptions } from './resources.ts';
import { resourcesOf } from './resources.ts';
import { scheduleOf } from './schedule.ts';

/** Checks a job, or the file at a path, and says what solving it would take. */
export async function plan(job: Job | string, options: PlanOptions = {}): Promise<Plan> {
  const open = await openJob(job, options);
  try {
    const resources = resourcesOf(options, open.settings);
    return describePlan(open, resources, scheduleOf(open, resources));
  } finally {
    open.close();
  }
}
