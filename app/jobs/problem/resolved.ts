import type { ResolvedJob } from '../types.ts';
import { toXyz } from './geometry.ts';
import type { OpenJob } from './open.ts';
import { wavefieldFormats } from './shots.ts';

/** The job as a run records it. Arrays given in memory are left out. */
export function resolvedJob(open: OpenJob): ResolvedJob {
  const { job, domain, boundaries, settings } = open;
  const { method, tolerance, precision } = settings;
  const resolved = {
    ...job,
    $schema: undefined,
    domain,
    boundaries,
    frequencies: job.time ? undefined : open.frequencies,
    sources: open.sources.map(({ position, name, weight }) => ({
      ...toXyz(position, domain),
      name,
      weight: weight.re === 1 && weight.im === 0 ? undefined : weight,
    })),
    receivers: open.receivers.map((receiver) => ({ ...toXyz(receiver, domain), name: receiver.name })),
    solver: { ...job.solver, method, tolerance, precision },
    output: { ...job.output, wavefield: wavefieldFormats(job) },
  };
  return JSON.parse(JSON.stringify(resolved, (_, value) => (ArrayBuffer.isView(value) ? undefined : value)));
}
