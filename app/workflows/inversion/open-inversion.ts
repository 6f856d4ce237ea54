import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { modelError } from '../../../engine/inversion/samples.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import { difference } from '../../../engine/inversion/vectors.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import { readJson } from '../../jobs/store/files.ts';
import { asMeasured } from './attenuation.ts';
import type { InversionRecord } from './record.ts';
import { FILES, referenceFile, stepFile } from './record.ts';

/** The data of one step's frequencies. NaN marks gaps, offsets that are left out, and shots outside the step's batch. */
export interface DataFit {
  frequencies: number[];
  observed: ReceiverValues;
  /** With the estimated source strengths applied. */
  predicted: ReceiverValues;
  /** 1 for the traces that took no part in the fit, indexed [source, receiver]. */
  heldOut: Uint8Array;
}

export interface ModelComparison {
  /** RMS differences from the true model in SI units, over the samples that may change. For Q, of 1 / Q. */
  startError: number;
  error: number;
  /** The model minus the true model. */
  difference: ModelValues;
}

/** The properties that each step stores: vp, the other parameters, and a density that is tied to vp. */
export const storedProperties = ({ parameters, job }: InversionRecord): ParameterName[] => [
  ...new Set<ParameterName>(['vp', ...parameters, ...(job.inversion?.gardner ? ['density' as const] : [])]),
];

/**
 * An inversion's folder as it was when opened. A step is an index in `record.steps`, the latest unless given. The
 * parameter is vp unless given.
 */
export interface Inversion {
  dir: string;
  record: InversionRecord;
  model(step?: number, parameter?: ParameterName): Promise<ModelValues>;
  /** The model minus that of step `since`, which is the step before unless given. */
  update(step?: number, since?: number, parameter?: ParameterName): Promise<ModelValues>;
  /** Of what is minimised, and 0 where the model is fixed. */
  gradient(step?: number, parameter?: ParameterName): Promise<ModelValues>;
  dataFit(step?: number): Promise<DataFit>;
  /** Undefined unless the job gives `inversion.trueModel`. */
  trueModel(parameter?: ParameterName): Promise<ModelValues | undefined>;
  /** With the job's true model or another, over the samples down to `maxDepth` metres. */
  compare(
    step?: number,
    options?: { trueModel?: ModelValues; maxDepth?: number; parameter?: ParameterName },
  ): Promise<ModelComparison>;
}

export function inversionOf(dir: string, record: InversionRecord): Inversion {
  const { lattice, steps, groups } = record;
  const read = async (path: string): Promise<FloatArray> => (await readNpy(path)).values;
  const checked = (step = steps.length - 1): number => {
    if (steps[step]) return step;
    const range = steps.length ? `Choose one from 0 to ${steps.length - 1}` : 'Run invert on it first';
    throw new InputError(`${dir} has no step${steps.length ? ` ${step}` : ''}. ${range}.`);
  };
  const stored = async (
    name: 'model' | 'gradient',
    step?: number,
    parameter: ParameterName = 'vp',
  ): Promise<ModelValues> => {
    const held = name === 'model' ? storedProperties(record) : record.parameters;
    if (held.includes(parameter)) return { lattice, values: await read(stepFile(dir, checked(step), name, parameter)) };
    throw new InputError(`${dir} has no ${name} of ${parameter}. Choose from ${held.join(', ')}.`);
  };
  const model: Inversion['model'] = (step, parameter) => stored('model', step, parameter);
  const minus = (a: ModelValues, b: ModelValues): ModelValues => ({ lattice, values: difference(a.values, b.values) });
  const trueModel: Inversion['trueModel'] = async (parameter = 'vp') => {
    const isKnown =
      parameter === 'vp' || (record.job.inversion?.trueModel === 'job' && record.parameters.includes(parameter));
    if (!record.hasTrueModel || !isKnown) return undefined;
    return { lattice, values: await read(referenceFile(dir, 'true-model', parameter)) };
  };
  return {
    dir,
    record,
    model,
    trueModel,
    gradient: (step, parameter) => stored('gradient', step, parameter),
    update: async (step, since, parameter) =>
      minus(await model(step, parameter), await model(since ?? Math.max(0, checked(step) - 1), parameter)),
    async dataFit(step): Promise<DataFit> {
      const { frequencies } = groups[steps[checked(step)].group];
      const shape: ReceiverValues['shape'] = [frequencies.length, record.shots.length, spreadsOf(record).channels];
      const panel = 2 * shape[1] * shape[2];
      const all = await read(referenceFile(dir, 'observed'));
      const observed = new Float64Array(frequencies.length * panel);
      for (const [i, frequency] of frequencies.entries()) {
        const first = record.frequencies.indexOf(frequency) * panel;
        observed.set(all.subarray(first, first + panel), i * panel);
      }
      const predicted = new Float64Array(await read(stepFile(dir, checked(step), 'predicted')));
      const held = referenceFile(dir, 'held-out');
      const heldOut = existsSync(held) ? new Uint8Array(await read(held)) : new Uint8Array(panel / 2);
      return { frequencies, observed: { shape, data: observed }, predicted: { shape, data: predicted }, heldOut };
    },
    async compare(step, options = {}): Promise<ModelComparison> {
      const { parameter, maxDepth } = options;
      const truth = options.trueModel ?? (await trueModel(parameter));
      const [start, now] = [await model(0, parameter), await model(step, parameter)];
      if (truth?.values.length !== now.values.length) {
        throw new InputError(
          `There is no true model of ${now.values.length} samples to compare with. Give one, or inversion.trueModel in the job.`,
        );
      }
      const free = await read(referenceFile(dir, 'free'));
      const [startError, error] = [start, now].map((one) =>
        modelError(asMeasured(one, parameter), asMeasured(truth, parameter), free, maxDepth),
      );
      return { startError, error, difference: minus(now, truth) };
    },
  };
}

export async function readRecord(dir: string): Promise<InversionRecord | undefined> {
  const record = await readJson<InversionRecord>(join(dir, FILES.record));
  if (record?.formatVersion === 1) return { ...record, parameters: ['vp'], choices: {} };
  if (record === undefined || record?.formatVersion === 2) return record;
  throw new InputError(`${dir} was made by another version of Helmwave. Use that version, or another folder.`);
}

/** Reads an inversion's folder, whether it is running, paused or finished. */
export async function openInversion(dir: string): Promise<Inversion> {
  const record = await readRecord(dir);
  if (record) return inversionOf(resolve(dir), record);
  throw new InputError(`${dir} holds no inversion. Give the folder that invert wrote with --out.`);
}
