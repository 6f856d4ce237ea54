import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';
import { type PhaseHistogram, phaseHistogram } from '../../../engine/inversion/fit-checks.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import { difference } from '../../../engine/inversion/vectors.ts';
import { withJob } from '../../jobs/problem/open.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { asDrawn } from '../../workflows/inversion/attenuation.ts';
import { exportInversion } from '../../workflows/inversion/export.ts';
import { alongTheLine, fitPanel } from '../../workflows/inversion/fit-panel.ts';
import { type Inversion, openInversion } from '../../workflows/inversion/open-inversion.ts';
import { type InversionPlan, planInversion } from '../../workflows/inversion/plan.ts';
import type { InversionRecord } from '../../workflows/inversion/record.ts';
import { propertiesAt, startOf } from '../../workflows/inversion/start.ts';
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
  /** Of the models. */
  range: Interval;
}

export interface Preview {
  lattice: Lattice;
  given: Samples;
  start: Samples;
  /** The start, with NaN where the mask fixes it. */
  free: Samples;
  range: Interval;
}

export type Phases = PhaseHistogram & { frequency: number };

async function previewOf(job: Job, cut: Cut, parameter: ParameterName): Promise<Preview> {
  const begun = await withJob(job, {}, startOf);
  const { lattice, mask } = begun;
  const values = propertiesAt(begun, begun.model)[parameter];
  if (!values) throw new InputError(`This inversion does not change ${parameter}.`);
  const [given, start] = [begun.given[parameter] ?? { lattice, values }, { lattice, values }].map((one) =>
    asDrawn(one, parameter),
  );
  const free = { lattice, values: start.values.map((value, i) => (mask[i] ? value : Number.NaN)) };
  return {
    lattice,
    given: planeOf(given, cut),
    start: planeOf(start, cut),
    free: planeOf(free, cut),
    range: rangeOf(given),
  };
}

async function sectionsOf(inversion: Inversion, step: number, cut: Cut, parameter: ParameterName): Promise<Sections> {
  const modelAt = async (at: number): Promise<ModelValues> => asDrawn(await inversion.model(at, parameter), parameter);
  const [start, before, model] = [await modelAt(0), await modelAt(Math.max(0, step - 1)), await modelAt(step)];
  const known = await inversion.trueModel(parameter);
  const truth = known && asDrawn(known, parameter);
  const gradient = await inversion.gradient(step, parameter);
  // By 1000 / Q, as the model is drawn.
  if (parameter === 'q') gradient.values = gradient.values.map((one, i) => one && (-1000 * one) / model.values[i] ** 2);
  return {
    start: planeOf(start, cut),
    model: planeOf(model, cut),
    update: planeOf({ ...model, values: difference(model.values, before.values) }, cut),
    gradient: planeOf(gradient, cut),
    range: truth ? rangeOf(truth) : rangeOf(start, model),
    truth: truth && planeOf(truth, cut),
  };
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
    { job, cut, parameter }: { job: Job; cut: Cut; parameter: ParameterName },
    access: Access,
  ): Promise<Preview> => previewOf(await checkInversionJob(job, access), cut, parameter),

  /** It reads the observed data, and checks them against the job, if the job names them. */
  'inversion.plan': async (job: Job, access: Access): Promise<InversionPlan> =>
    withJob(await checkInversionJob(job, access), {}, (opened) => planInversion(opened, {})),

  /** There is no record until the inversion has begun to write. */
  'inversion.open': async (folder: string, access: Access): Promise<{ folder: string; record?: InversionRecord }> => ({
    folder,
    record: existsSync(access.check(join(folder, RECORD))) ? (await open(folder, access)).record : undefined,
  }),

  'inversion.sections': async (
    { folder, step, cut, parameter }: StepRequest & { cut: Cut; parameter: ParameterName },
    access: Access,
  ): Promise<Sections> => sectionsOf(await open(folder, access), step, cut, parameter),

  /** At the frequency of the step's group that is nearest to the one asked for, or else at its highest. */
  'inversion.fit': async (
    { folder, step, near }: StepRequest & { near?: number },
    access: Access,
  ): Promise<ReturnType<typeof alongTheLine>> => {
    const inversion = await open(folder, access);
    return alongTheLine(inversion, await fitPanel(inversion, step, near));
  },

  /** Of the start at its lowest frequency, and of a step at its highest. */
  'inversion.phases': async ({ folder, step }: StepRequest, access: Access): Promise<Phases[]> => {
    const inversion = await open(folder, access);
    const panels = [await fitPanel(inversion, 0, 0), await fitPanel(inversion, step)];
    return panels.map((panel) => ({ ...phaseHistogram(panel), frequency: panel.frequency }));
  },

  'inversion.export': async (
    {
      folder,
      path,
      ...options
    }: StepRequest & { path: string; what: 'model' | 'update' | 'gradient'; parameter?: ParameterName },
    access: Access,
  ): Promise<void> => {
    await exportInversion(await open(folder, access), access.check(path), options);
  },
};
