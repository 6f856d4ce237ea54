import { join } from 'node:path';
import { countOf, roundTo } from '../../../engine/format.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { stationFilesOf } from '../../../models/picks/table.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { TomographySpec } from '../../workflows/tomography/options.ts';
import { tomography } from '../../workflows/tomography/tomography.ts';
import { traveltimes } from '../../workflows/tomography/traveltimes.ts';
import { checkJob } from '../reader/open-models.ts';
import { TIMES_FILES } from '../reader/tomography-methods.ts';
import type { TaskContext, TaskOutcome } from './task.ts';

export async function tomographyTask(
  { file, settings }: { file: string; settings: TomographySpec },
  { access, folder, signal, report }: TaskContext,
): Promise<TaskOutcome> {
  report({ label: 'Reading the picks' });
  const path = access.check(file);
  const stationFiles = /\.sgt$/i.test(path) ? {} : stationFilesOf(path, settings);
  for (const list of Object.values(stationFiles)) if (list) access.check(list);
  let first: number | undefined;
  const { record } = await tomography(path, {
    ...settings,
    out: folder,
    overwrite: true,
    signal,
    onProgress({ iteration, rmsSeconds, chiSquared }): void {
      first ??= chiSquared;
      const fraction = Math.max(0, Math.min(1, Math.log(first / chiSquared) / Math.log(2 * first))) || 0;
      report({ label: `Iteration ${iteration}: RMS ${roundTo(1000 * rmsSeconds)} ms`, fraction });
    },
  });
  const message = `${countOf(record.picks, 'pick')}, to an RMS of ${roundTo(1000 * record.rmsSeconds)} ms`;
  return record.fitted ? { message } : { message: `${message}, which is above their errors.`, warning: true };
}

export async function traveltimesTask(job: Job, { access, folder, signal, report }: TaskContext): Promise<TaskOutcome> {
  const label = 'Computing first arrivals';
  report({ label });
  const { shape, data, warnings } = await traveltimes(await checkJob(job, access), {
    out: join(folder, TIMES_FILES.sgt),
    overwrite: true,
    signal,
    onProgress: (fraction) => report({ label, fraction }),
  });
  await writeNpy(join(folder, TIMES_FILES.npy), { shape, values: data });
  return {
    message: [`First arrivals from ${countOf(shape[0], 'source')}.`, ...warnings].join(' '),
    warning: warnings.length > 0,
  };
}
