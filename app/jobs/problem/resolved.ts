import type { Complex } from '../../../engine/complex.ts';
import type { Boundaries } from '../../../engine/grid/geometry.ts';
import type { Job } from '../schema/job.ts';
import { toXyz, type Xyz } from './geometry.ts';
import type { OpenJob } from './open.ts';
import { wavefieldFormats } from './shots.ts';
import type { ListedReceiver } from './spreads.ts';

/** A job with its defaults filled in, its points and frequencies listed, and its paths absolute. */
export type ResolvedJob = Omit<Job, 'sources' | 'receivers' | 'domain' | 'boundaries'> & {
  domain: { x: [number, number]; y?: [number, number]; z: [number, number] };
  boundaries: Boundaries;
  sources: (Xyz & { name?: string; weight?: Complex; force?: Xyz; receivers?: ListedReceiver[] })[];
  receivers: ListedReceiver[];
};

/** The job as a run records it. Arrays given in memory are left out. */
export function resolvedJob(open: OpenJob): ResolvedJob {
  const { job, domain, boundaries, settings } = open;
  const { method, tolerance, precision } = settings;
  const { listed } = open.spreads;
  const recorded = (spread: ListedReceiver[]): ListedReceiver[] =>
    domain.y ? spread : spread.map(({ x, y: _, ...receiver }) => ({ x, ...receiver }));
  const resolved = {
    ...job,
    $schema: undefined,
    domain,
    boundaries,
    frequencies: job.time ? undefined : open.frequencies,
    sources: [],
    receivers: [],
    solver: { ...job.solver, method, tolerance, precision },
    output: { ...job.output, wavefield: wavefieldFormats(job) },
  };
  const sources = open.sources.map(({ position, name, weight }, index) => {
    const { receivers } = listed.sources[index];
    return {
      ...toXyz(position, domain),
      ...(name !== undefined && { name }),
      ...((weight.re !== 1 || weight.im !== 0) && { weight }),
      ...(position.direction && { force: toXyz(position.direction, domain) }),
      // Shared and not copied, since there may be millions.
      ...(receivers && { receivers }),
    };
  });
  const plain = JSON.parse(JSON.stringify(resolved, (_, value) => (ArrayBuffer.isView(value) ? undefined : value)));
  return { ...plain, sources, receivers: recorded(listed.receivers) };
}
