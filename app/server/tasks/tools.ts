import { join } from 'node:path';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { writeJson } from '../../jobs/store/files.ts';
import { type ResolutionOptions, resolution } from '../../workflows/inversion/resolution.ts';
import { writeResolution } from '../../workflows/inversion/resolution-folder.ts';
import { LINSOLVE_FILES, RANKING_FILES } from '../../workflows/matrices/files.ts';
import { type LinsolveOptions, linsolve, type SystemOptions } from '../../workflows/matrices/linsolve.ts';
import { rankMethods } from '../../workflows/matrices/rank-methods.ts';
import { writeResonances } from '../../workflows/resonances/folder.ts';
import { type ResonanceOptions, resonances } from '../../workflows/resonances/resonances.ts';
import type { Access } from '../access/access.ts';
import { checkJob } from '../reader/open-models.ts';
import type { TaskContext, TaskOutcome } from './task.ts';

export interface SystemParams extends Pick<LinsolveOptions, 'method' | 'tolerance'> {
  matrix: string;
  rhs?: string;
}
export type ResonanceParams = Pick<ResonanceOptions, 'below' | 'pointsPerWavelength' | 'method'>;
export type ResolutionParams = Pick<ResolutionOptions, 'rank' | 'damping'>;

const systemOptions = ({ rhs, tolerance }: SystemParams, access: Access): SystemOptions => ({
  rhs: rhs === undefined ? undefined : access.check(rhs),
  tolerance,
});

export async function linsolveTask(
  params: SystemParams,
  { access, folder, report }: TaskContext,
): Promise<TaskOutcome> {
  report({ label: 'Solving' });
  const options = { ...systemOptions(params, access), method: params.method };
  const { solution, ...record } = await linsolve(access.check(params.matrix), options);
  if (solution) await writeNpy(join(folder, LINSOLVE_FILES.values), solution);
  await writeJson(join(folder, LINSOLVE_FILES.record), { formatVersion: 1, ...record });
  const outcome = solution ? 'met' : 'missed';
  const message = `${record.method} ${outcome} the tolerance in ${countOf(record.iterations, 'iteration')}.`;
  return { message, warning: !solution };
}

export async function rankingTask(params: SystemParams, { access, folder, report }: TaskContext): Promise<TaskOutcome> {
  report({ label: 'Reading the matrix' });
  const ranking = await rankMethods(access.check(params.matrix), {
    ...systemOptions(params, access),
    onStart: (name) => report({ label: `Running ${name}` }),
  });
  await writeJson(join(folder, RANKING_FILES.record), ranking);
  const [best] = ranking.methods;
  return best?.converged
    ? { message: `${best.name} was the quickest.` }
    : { message: 'No method met the tolerance.', warning: true };
}

export async function resonancesTask(
  { job, below, pointsPerWavelength, method }: ResonanceParams & { job: Job },
  { access, folder, report }: TaskContext,
): Promise<TaskOutcome> {
  report({ label: 'Finding the modes' });
  const found = await resonances(await checkJob(job, access), { below, pointsPerWavelength, method });
  await writeResonances(folder, found);
  const message = `${countOf(found.frequencies.length, 'resonance')} below ${formatHertz(found.below)}.`;
  return found.converged ? { message } : { message: `${message} Some missed their tolerance.`, warning: true };
}

export async function resolutionTask(
  { job, rank, damping }: ResolutionParams & { job: Job },
  { access, folder, signal, report }: TaskContext,
): Promise<TaskOutcome> {
  const label = 'Taking Hessian products';
  report({ label });
  const found = await resolution(await checkJob(job, access), {
    rank,
    damping,
    signal,
    onProgress: ({ done, total }) => report({ label, fraction: done / total }),
  });
  await writeResolution(folder, found);
  return { message: `The data resolve at least ${roundTo(found.resolved)} numbers of ${found.parameter}.` };
}
