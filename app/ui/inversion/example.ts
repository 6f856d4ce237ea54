import type { Job } from '../../jobs/schema/job.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';

const well = (x: number, count: number): PointsEntry => ({ line: { from: { x, z: 20 }, to: { x, z: 980 }, count } });

export const EXAMPLE: Job = {
  name: 'Wedge between two wells',
  model: { vp: { builtin: 'wedge' } },
  frequencies: [4, 7, 12, 20],
  sources: [well(20, 25)],
  receivers: [well(580, 65)],
  inversion: { spacing: 10, smoothStart: 100, iterations: 10, smoothing: 15, bounds: { min: 1400, max: 3200 } },
};
