import { join } from 'node:path';
import { withMovedFiles } from '../../jobs/results/moved-files.ts';
import { openRun } from '../../jobs/results/open-run.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import { receiverSpectrum, surveyPanel } from '../../jobs/results/views.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import { exportRun, exportWarnings, writeReceiversCsv } from '../../workflows/files/export-run.ts';
import { shotGather } from '../../workflows/gathers/gather.ts';
import { writeGathers } from '../../workflows/gathers/write-gathers.ts';
import { type Access, checkFiles } from '../access/access.ts';
import { withModel } from './open-models.ts';

type ExportOptions = NonNullable<Parameters<typeof exportRun>[1]>;

/** A record could name any file, so those it names must be allowed too. */
export async function openAllowedRun(folder: string, access: Access): Promise<Run> {
  access.check(join(folder, 'run.json'));
  const run = await openRun(access.check(folder));
  for (const { files } of [run.record, ...run.record.solves]) {
    if (files?.npy) access.check(join(folder, files.npy));
    if (files?.receivers) access.check(join(folder, files.receivers));
  }
  return run;
}

export async function openForGathers(folder: string, wavelet: WaveletSpec | undefined, access: Access): Promise<Run> {
  const run = await openAllowedRun(folder, access);
  checkFiles([wavelet, run.record.job.wavelet], access);
  return run;
}

export const RUN_METHODS = {
  'run.open': async (folder: string, access: Access): Promise<RunRecord> => {
    const { record } = await openAllowedRun(folder, access);
    return {
      ...record,
      reciprocalSolves: undefined,
      solves: record.solves.map((solve) => ({ ...solve, history: [] })),
    };
  },

  /** Interleaved complex values, one for each receiver. */
  'run.receivers': async (
    { folder, ...only }: { folder: string; frequencyIndex: number; source: number },
    access: Access,
  ): Promise<Float64Array> => (await (await openAllowedRun(folder, access)).receivers(only)).data,

  'run.panel': async (
    { folder, frequencyIndex }: { folder: string; frequencyIndex: number },
    access: Access,
  ): ReturnType<typeof surveyPanel> => surveyPanel(await openAllowedRun(folder, access), frequencyIndex),

  'run.spectrum': async (
    { folder, source, receiver }: { folder: string; source: number; receiver: number },
    access: Access,
  ): ReturnType<typeof receiverSpectrum> => receiverSpectrum(await openAllowedRun(folder, access), source, receiver),

  'run.gather': async (
    { folder, source, wavelet }: { folder: string; source: number; wavelet?: WaveletSpec },
    access: Access,
  ): ReturnType<typeof shotGather> => shotGather(await openForGathers(folder, wavelet, access), source, { wavelet }),

  /** Gives the warnings. */
  'run.exportReceivers': async (
    { folder, path }: { folder: string; path: string },
    access: Access,
  ): Promise<string[]> => {
    const run = await openAllowedRun(folder, access);
    await writeReceiversCsv(run, access.check(path));
    return exportWarnings(run, run.record.solves);
  },

  'run.exportGathers': async (
    { folder, path, wavelet }: { folder: string; path: string; wavelet?: WaveletSpec },
    access: Access,
  ): ReturnType<typeof writeGathers> =>
    writeGathers(await openForGathers(folder, wavelet, access), access.check(path), { wavelet }),

  'run.export': async (
    { folder, out, ...options }: ExportOptions & { folder: string; out: string },
    access: Access,
  ): ReturnType<typeof exportRun> => {
    const { job, modelLattice } = (await openAllowedRun(folder, access)).record;
    if (options.modelGrid && !modelLattice) {
      const model = withMovedFiles({ vp: job.model.vp }, access.check(folder));
      await withModel({ ...job, model }, access, () => {});
    }
    return exportRun(access.check(folder), { ...options, out: access.check(out) });
  },
};
