import { roundTo } from '../../../../engine/format.ts';
import { type TomographyOptions, tomography } from '../../../workflows/tomography/tomography.ts';
import { type TraveltimeOptions, traveltimes } from '../../../workflows/tomography/traveltimes.ts';
import type { Call, JobParams } from './call.ts';
import { gridOf } from './labels.ts';

export const traveltimesCall: Call = async (
  { job, ...options }: JobParams<TraveltimeOptions>,
  { signal, warn, progress },
) => {
  const onProgress = (fraction: number): void => progress({ label: 'Computing first arrivals', fraction });
  const { shape, data, warnings } = await traveltimes(job, { ...options, signal, onProgress });
  warn(warnings);
  return { shape, data };
};

export const tomographyCall: Call = async (
  { picks, ...options }: TomographyOptions & { picks: string },
  { signal, warn, progress },
) => {
  const { record, model, coverage, surface, fit } = await tomography(picks, {
    ...options,
    signal,
    onProgress: ({ iteration, rmsSeconds }) =>
      progress({ label: `Iteration ${iteration}: RMS ${roundTo(1000 * rmsSeconds)} ms` }),
  });
  warn(record.warnings);
  return { record, grid: gridOf(record.lattice), model, coverage, surface, ...fit };
};
