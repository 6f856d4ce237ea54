import { nodeCount } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { summariseModel } from '../../../engine/grid/model-summary.ts';
import { sampleShape } from '../../../engine/inversion/parameterisation.ts';
import type { ShotData } from '../../../engine/session/adjoint-state.ts';
import { type OpenJob, openJob } from '../../jobs/problem/open.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { DataMisfit } from './data-misfit.ts';
import { type Evaluation, evaluate } from './evaluation.ts';
import { Modelling, type Pass, refuseMisses, tasksOf } from './modelling.ts';
import { dataShape, type FitOptions, loadObserved } from './observed.ts';
import { arrayShape, propertyOf, readSamples, samplesOfVp } from './samples.ts';

/** Indices into the job's frequencies and shots; all of them unless given. Data then hold these alone, in this order. */
export interface Selection {
  frequencyIndices?: number[];
  shots?: number[];
  /** Cancels this call alone. */
  signal?: AbortSignal;
  /** Counts shots at a frequency. */
  onProgress?: (event: { done: number; total: number }) => void;
}

/**
 * A job's data as a function of its samples of vp, in m/s and indexed [z, y, x]. The grids and their layers are those of
 * the job's own model, whatever model is given, so every derivative is exact. Calls run one after another. A solve that
 * misses its tolerance rejects with an UnconvergedError.
 */
export interface Operators {
  /** A copy of the job's samples, with the water of its bathymetry in place. */
  model: Float64Array;
  /** [z, y, x], or [z, x] for a section. */
  shape: number[];
  /** Absent when vp is a number or flat layers. */
  lattice?: Lattice;
  frequencies: number[];
  /** Of the data of all the frequencies and shots. */
  dataShape: ReceiverValues['shape'];
  warnings: string[];
  forward(model: FloatArray, only?: Selection): Promise<ReceiverValues>;
  /** The change of the data for a change of the model, to first order. */
  born(model: FloatArray, change: FloatArray, only?: Selection): Promise<ReceiverValues>;
  /** The transpose of `born`, with real and imaginary parts taken as separate numbers. NaN counts as 0. */
  adjoint(model: FloatArray, data: ReceiverValues, only?: Selection): Promise<Float64Array>;
  /** For each sample, the energy that a change of 1 m/s would scatter: an estimate of the Hessian's diagonal. */
  illumination(model: FloatArray, only?: Selection): Promise<Float64Array>;
  /** These three need observed data. */
  misfit(model: FloatArray, only?: Selection): Promise<number>;
  gradient(model: FloatArray, only?: Selection): Promise<{ misfit: number; gradient: Float64Array }>;
  /** The misfit's Gauss-Newton Hessian times a change of the model. */
  hessian(model: FloatArray, change: FloatArray, only?: Selection): Promise<Float64Array>;
  close(): Promise<void>;
}

function selected(name: string, count: number, given = Array.from({ length: count }, (_, index) => index)): number[] {
  const isSound = given.every((index) => Number.isInteger(index) && index >= 0 && index < count);
  if (isSound && given.length > 0 && new Set(given).size === given.length) return given;
  throw new InputError(`Give ${name} as one or more different indices from 0 to ${count - 1}.`);
}

function checkLength(name: string, values: FloatArray, length: number): FloatArray {
  if (!(values instanceof Float64Array || values instanceof Float32Array) || values.length !== length) {
    throw new InputError(`The ${name} must be a Float64Array or a Float32Array of ${length} numbers.`);
  }
  return values;
}

type Request = Pick<Pass, 'vp' | 'summary' | 'tasks' | 'change' | 'signal' | 'onShot'> & {
  shape: ReceiverValues['shape'];
};

async function requestOf(
  open: OpenJob,
  model: FloatArray,
  only: Selection = {},
  change?: FloatArray,
): Promise<Request> {
  const samples = nodeCount(sampleShape(open.model.vp));
  const vp = propertyOf(open.model.vp.interfaces, checkLength('model', model, samples));
  await summariseModel({ vp }, open.domain);
  if (change && checkLength('change', change, samples).some((value) => !Number.isFinite(value))) {
    throw new InputError('The change of the model must be finite in every sample.');
  }
  const frequencyIndices = selected('frequencyIndices', open.frequencies.length, only.frequencyIndices);
  const shots = selected('shots', open.shots.length, only.shots);
  const shape: Request['shape'] = [frequencyIndices.length, shots.length, open.spreads.channels];
  const tasks = tasksOf(frequencyIndices, shots);
  let done = 0;
  const onShot = (): void => only.onProgress?.({ done: ++done, total: tasks.length });
  return { vp, summary: open.summary, tasks, change, shape, signal: only.signal, onShot };
}

async function operatorsOf(open: OpenJob, options: FitOptions): Promise<Operators> {
  const shape = samplesOfVp(open);
  const own = new Float64Array(await readSamples(open.model.vp));
  const hasData = (options.observed ?? open.job.inversion?.observed) !== undefined;
  const data = hasData ? new DataMisfit(open, await loadObserved(open, options), options.misfit) : undefined;
  const modelling = new Modelling(open, options);
  const row = 2 * open.spreads.channels;

  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(asked: Parameters<typeof requestOf>, work: (request: Request) => Promise<T>): Promise<T> => {
    const result = queue.then(async () => work(await requestOf(...asked)));
    queue = result.catch(() => {});
    return result;
  };
  const run = async (pass: Pass): Promise<void> => refuseMisses(await modelling.run(pass));
  const needData = (): DataMisfit => {
    if (data) return data;
    throw new InputError('A misfit needs observed data. Give `observed`, or inversion.observed in the job.');
  };
  const record = async (request: Request): Promise<ReceiverValues> => {
    const values = new Float64Array(row * request.tasks.length);
    const respond = (position: number, { predicted, scattered }: ShotData): undefined => {
      values.set(scattered ?? predicted, position * row);
    };
    await run({ ...request, respond });
    return { shape: request.shape, data: values };
  };
  const fit = async (request: Request): Promise<Evaluation> => {
    const evaluation = await evaluate(modelling, needData(), request);
    refuseMisses(evaluation.solves);
    return evaluation;
  };

  return {
    model: own,
    shape: arrayShape(shape),
    lattice: open.opened.lattice,
    frequencies: open.frequencies,
    dataShape: dataShape(open),
    warnings: [
      ...new Set([
        ...open.warnings,
        ...(data?.observed.warnings ?? []),
        ...open.frequencies.flatMap((_, index) => modelling.gridAt(open.summary, index).warnings),
      ]),
    ],
    forward: (model, only) => inTurn([open, model, only], record),
    born: (model, change, only) => inTurn([open, model, only, change], record),
    adjoint: (model, given, only) =>
      inTurn([open, model, only], async (request) => {
        const values = Float64Array.from(
          checkLength('data', given.data, row * request.tasks.length),
          (one) => one || 0,
        );
        const image = new Float64Array(own.length);
        await run({ ...request, image, respond: (position) => values.subarray(position * row, (position + 1) * row) });
        return image;
      }),
    illumination: (model, only) =>
      inTurn([open, model, only], async (request) => {
        const illumination = new Float64Array(own.length);
        await run({ ...request, illumination, respond: () => undefined });
        return illumination;
      }),
    misfit: (model, only) =>
      inTurn([open, model, only], async (request) => {
        const misfit = needData();
        const { data: values } = await record(request);
        return request.tasks.reduce(
          (sum, task, i) => sum + misfit.fit(task, values.subarray(i * row, (i + 1) * row)).value,
          0,
        );
      }),
    gradient: (model, only) =>
      inTurn([open, model, only], fit).then(({ misfit, image }) => ({ misfit, gradient: image })),
    hessian: (model, change, only) => inTurn([open, model, only, change], fit).then(({ image }) => image),
    async close(): Promise<void> {
      await queue;
      await modelling.close();
      open.close();
    },
  };
}

/** Opens a job for repeated modelling. Call `close` afterwards. */
export async function openOperators(job: Job | string, options: FitOptions = {}): Promise<Operators> {
  const open = await openJob(job, options);
  return operatorsOf(open, options).catch((cause) => {
    open.close();
    throw cause;
  });
}
