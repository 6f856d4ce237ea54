import { nodeCount } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatHertz, roundTo } from '../../../engine/format.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { sampleShape } from '../../../engine/inversion/parameterisation.ts';
import type { ShotData } from '../../../engine/session/adjoint-state.ts';
import { steer } from '../../jobs/accuracy/steer.ts';
import { resourcesOf } from '../../jobs/plan/resources.ts';
import { gridAt, type OpenJob, openJob } from '../../jobs/problem/open.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { DataMisfit } from './data-misfit.ts';
import { type Evaluation, evaluate } from './evaluation.ts';
import { dataWarnings } from './fitting.ts';
import { tiedModel } from './gardner.ts';
import { type ModelSpace, ownSpace, parametersOf } from './model-space.ts';
import { Modelling, type Pass, refuseMisses, tasksOf, tooFewPoints } from './modelling.ts';
import { dataShape, type FitOptions, loadObserved } from './observed.ts';
import { arrayShape } from './samples.ts';

/** Indices into the job's frequencies and shots; all of them unless given. Data then hold these alone, in this order. */
export interface Selection {
  frequencyIndices?: number[];
  shots?: number[];
  /** Cancels this call alone. */
  signal?: AbortSignal;
  /** Counts shots at a frequency. */
  onProgress?: (event: { done: number; total: number }) => void;
}

/** The samples of one parameter within a model, in SI units. */
export interface ParameterSamples {
  name: ParameterName;
  /** The index in a model of its first sample. */
  offset: number;
  /** [z, y, x], or [z, x] for a section. */
  shape: number[];
  /** Absent for flat layers, and where vp too is a number. */
  lattice?: Lattice;
}

/**
 * A job's data as a function of a model: the samples of each of its `inversion.parameters` in turn, which is vp alone
 * unless it names others. The grids and their layers are those of the job's own model, whatever model is given, so every
 * derivative is exact; a model that is too slow for them is refused. Calls run one after another. A solve that misses
 * its tolerance rejects with an UnconvergedError.
 */
export interface Operators {
  /** A copy of the job's samples, with the water of its bathymetry in place. */
  model: Float64Array;
  parameters: ParameterSamples[];
  /** These two are those of the first parameter. */
  shape: number[];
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
  /** For each sample of vp, the energy that a change of 1 m/s would scatter: an estimate of the Hessian's diagonal. */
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

type Request = Pick<Pass, 'model' | 'summary' | 'tasks' | 'change' | 'signal' | 'onShot'> & {
  shape: ReceiverValues['shape'];
};

/** A job, with the summary that fixes its grids. */
interface Subject {
  open: OpenJob;
  space: ModelSpace;
  summary: ModelSummary;
}

function refuseTooSlow({ open, summary }: Subject, now: ModelSummary, frequencyIndices: number[]): void {
  for (const frequency of frequencyIndices.map((index) => open.frequencies[index]).sort((a, b) => b - a)) {
    const left = tooFewPoints(gridAt({ ...open, summary }, frequency), summary, now);
    if (left === undefined) continue;
    throw new InputError(
      `The model is as slow as ${roundTo(now.slowest)} m/s, which leaves ${roundTo(left, 2)} points per wavelength at ` +
        `${formatHertz(frequency)}: too few, as the grid was chosen for the job's ${roundTo(summary.slowest)} m/s. Bound the ` +
        'model, or open the operators with a finer grid.spacing.',
    );
  }
}

async function requestOf(
  subject: Subject,
  values: FloatArray,
  only: Selection = {},
  change?: FloatArray,
): Promise<Request> {
  const { open, space, summary } = subject;
  const model = space.at(checkLength('model', values, space.length));
  const now = await space.summarise(model);
  if (change && checkLength('change', change, space.length).some((value) => !Number.isFinite(value))) {
    throw new InputError('The change of the model must be finite in every sample.');
  }
  const frequencyIndices = selected('frequencyIndices', open.frequencies.length, only.frequencyIndices);
  const shots = selected('shots', open.shots.length, only.shots);
  refuseTooSlow(subject, now, frequencyIndices);
  const shape: Request['shape'] = [frequencyIndices.length, shots.length, open.spreads.channels];
  const tasks = tasksOf(frequencyIndices, shots);
  let done = 0;
  const onShot = (): void => only.onProgress?.({ done: ++done, total: tasks.length });
  return { model, summary, tasks, change, shape, signal: only.signal, onShot };
}

function describeParameters(space: ModelSpace): ParameterSamples[] {
  let next = 0;
  return space.parameters.map(({ name, property, lattice }) => {
    const [shape, offset] = [arrayShape(sampleShape(property)), next];
    next += shape.reduce((product, count) => product * count);
    return { name, offset, shape, lattice };
  });
}

async function operatorsOf(open: OpenJob, options: FitOptions): Promise<Operators> {
  const space = await ownSpace(open, parametersOf(open));
  const own = await space.read();
  const subject = { open, space, summary: await space.summariseOwn(space.at(own)) };
  const parameters = describeParameters(space);
  const hasData = (options.observed ?? open.job.inversion?.observed) !== undefined;
  const data = hasData ? new DataMisfit(open, await loadObserved(open, options), options.misfit) : undefined;
  const modelling = new Modelling(open, options);
  modelling.modelBytes = 24 * space.length;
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
    parameters,
    shape: parameters[0].shape,
    lattice: parameters[0].lattice,
    frequencies: open.frequencies,
    dataShape: dataShape(open),
    warnings: [
      ...new Set([
        ...open.warnings,
        ...(data ? dataWarnings({ open, modelling, data }) : []),
        ...open.frequencies.flatMap((_, index) => modelling.gridAt(subject.summary, index).warnings),
      ]),
    ],
    forward: (model, only) => inTurn([subject, model, only], record),
    born: (model, change, only) => inTurn([subject, model, only, change], record),
    adjoint: (model, given, only) =>
      inTurn([subject, model, only], async (request) => {
        const values = Float64Array.from(
          checkLength('data', given.data, row * request.tasks.length),
          (one) => one || 0,
        );
        const respond = (position: number): Float64Array => values.subarray(position * row, (position + 1) * row);
        return request.model.imageOf((images) => run({ ...request, images, respond }));
      }),
    illumination: (model, only) =>
      inTurn([subject, model, only], async (request) => {
        const illumination = new Float64Array(nodeCount(sampleShape(request.model.illuminated)));
        await run({ ...request, illumination, fromSources: true, respond: () => undefined });
        return illumination;
      }),
    misfit: (model, only) =>
      inTurn([subject, model, only], async (request) => {
        const misfit = needData();
        const { data: values } = await record(request);
        return request.tasks.reduce(
          (sum, task, i) => sum + misfit.fit(task, values.subarray(i * row, (i + 1) * row)).value,
          0,
        );
      }),
    gradient: (model, only) =>
      inTurn([subject, model, only], fit).then(({ misfit, image }) => ({ misfit, gradient: image })),
    hessian: (model, change, only) => inTurn([subject, model, only, change], fit).then(({ image }) => image),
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
  const steered = async (): ReturnType<typeof operatorsOf> =>
    operatorsOf(await steer(open, resourcesOf(options, open.settings), { ...options, solved: tiedModel }), options);
  return steered().catch((cause) => {
    open.close();
    throw cause;
  });
}
