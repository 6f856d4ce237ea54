import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { exportInversion } from '../../workflows/inversion/export.ts';
import { type Inversion, openInversion } from '../../workflows/inversion/open-inversion.ts';
import type { InversionRecord } from '../../workflows/inversion/record.ts';
import { startingModel } from '../../workflows/inversion/start.ts';
import type { Access } from '../access/access.ts';
import { type Cut, planeOf, rangeOf } from '../sampling/planes.ts';
import type { Samples } from '../sampling/samples.ts';
import { checkInversionJob } from './inversion-job.ts';

const RECORD = 'inversion.json';

export interface StepRequest {
  folder: string;
  step: number;
}

export interface Sections {
  start: Samples;
  model: Samples;
  /** Since the step before. */
  update: Samples;
  gradient: Samples;
  truth?: Samples;
  /** Of the velocities. */
  range: Interval;
}

/** Complex, interleaved and indexed [shot, receiver]. */
export interface FitPanels {
  frequency: number;
  shots: number;
  receivers: number;
  observed: Float64Array;
  predicted: Float64Array;
}

function open(folder: string, access: Access): Promise<Inversion> {
  access.check(join(folder, RECORD));
  return openInversion(access.check(folder));
}

export const INVERSION_METHODS = {
  /** The inversion's folder that a path stands for, if it does. */
  'inversion.find': (path: string, access: Access): string | null => {
    const folder = basename(path) === RECORD ? dirname(path) : path;
    return access.permits(folder) && existsSync(join(folder, RECORD)) ? access.check(folder) : null;
  },

  /** The job's model on the inversion's samples, before and after smoothing. */
  'inversion.preview': async (
    { job, cut }: { job: Job; cut: Cut },
    access: Access,
  ): Promise<{ lattice: Lattice; given: Samples; start: Samples; range: Interval }> => {
    const checked = await checkInversionJob(job, access);
    const start = await startingModel(checked);
    const given = await startingModel({ ...checked, inversion: { ...checked.inversion, smoothStart: undefined } });
    return { lattice: start.lattice, given: planeOf(given, cut), start: planeOf(start, cut), range: rangeOf(given) };
  },

  /** There is no record until the inversion has begun to write. */
  'inversion.open': async (folder: string, access: Access): Promise<{ folder: string; record?: InversionRecord }> => ({
    folder,
    record: existsSync(access.check(join(folder, RECORD))) ? (await open(folder, access)).record : undefined,
  }),

  'inversion.sections': async (
    { folder, step, cut }: StepRequest & { cut: Cut },
    access: Access,
  ): Promise<Sections> => {
    const inversion = await open(folder, access);
    const [start, model, truth] = [await inversion.model(0), await inversion.model(step), await inversion.trueModel()];
    return {
      start: planeOf(start, cut),
      model: planeOf(model, cut),
      update: planeOf(await inversion.update(step), cut),
      gradient: planeOf(await inversion.gradient(step), cut),
      range: truth ? rangeOf(truth) : rangeOf(start, model),
      truth: truth && planeOf(truth, cut),
    };
  },

  /** At the frequency of the step's group that is nearest to the one asked for, or else at its highest. */
  'inversion.fit': async (
    { folder, step, near }: StepRequest & { near?: number },
    access: Access,
  ): Promise<FitPanels> => {
    const { frequencies, observed, predicted } = await (await open(folder, access)).dataFit(step);
    const distances = frequencies.map((frequency) => Math.abs(frequency - (near ?? Math.max(...frequencies))));
    const index = distances.indexOf(Math.min(...distances));
    const [, shots, receivers] = observed.shape;
    const panel = ({ data }: ReceiverValues): Float64Array =>
      data.slice(2 * index * shots * receivers, 2 * (index + 1) * shots * receivers);
    return { frequency: frequencies[index], shots, receivers, observed: panel(observed), predicted: panel(predicted) };
  },

  'inversion.export': async (
    { folder, path, ...options }: StepRequest & { path: string; what: 'model' | 'update' | 'gradient' },
    access: Access,
  ): Promise<void> => {
    await exportInversion(await open(folder, access), access.check(path), options);
  },
};
