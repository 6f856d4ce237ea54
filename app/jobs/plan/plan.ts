import { withJob } from '../problem/open.ts';
import type { Job } from '../schema/job.ts';
import { describePlan, type Plan } from './describe.ts';
import { type PlanOptions, resourcesOf } from './resources.ts';
import { scheduleOf } from './schedule.ts';

/** Checks a job, or the file at a path, and says what solving it would take. */
export const plan = (job: Job | string, options: PlanOptions = {}): Promise<Plan> =>
  withJob(job, options, (open) => {
    const resources = resourcesOf(options, open.settings);
    return describePlan(open, resources, scheduleOf(open, resources));
  });
