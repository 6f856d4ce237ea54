import { gridAt, openJob } from '../../jobs/problem/open.ts';
import type { Run } from '../../jobs/results/run.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { SolveOptions } from '../solve/run-job.ts';
import { solve } from '../solve/solve.ts';

const REFINEMENT = 1.5;

/** Synthetic data from a job's own model, on a finer grid than an inversion of them uses, so that it cannot fit them by sharing their errors. */
export async function modelObserved(job: Job | string, options: SolveOptions = {}): Promise<Run> {
  const open = await openJob(job, options);
  open.close();
  const { grid = {} } = open.job;
  const finer = grid.spacing
    ? { spacing: grid.spacing / REFINEMENT }
    : { pointsPerWavelength: REFINEMENT * gridAt(open, Math.max(...open.frequencies)).pointsPerWavelength };
  return solve({ ...open.job, inversion: undefined, grid: { ...grid, ...finer }, output: { wavefield: [] } }, options);
}
