import type { FloatArray } from '../../../../engine/compute/precision.ts';
import { takeJob } from '../../../jobs/problem/load.ts';
import type { ReceiverValues } from '../../../jobs/results/run.ts';
import type { InversionSpec } from '../../../jobs/schema/inversion.ts';
import type { Job } from '../../../jobs/schema/job.ts';
import type { FitOptions } from '../../../workflows/inversion/observed.ts';
import { type Operators, openOperators, type Selection } from '../../../workflows/inversion/operators.ts';
import type { Call, JobParams } from './call.ts';
import { type DataLabels, gridOf } from './labels.ts';

interface Params {
  model: FloatArray;
  change: FloatArray;
  data: ReceiverValues;
  only?: Selection;
}

function withProgress(label: string, work: (params: Params) => Promise<unknown>): Call {
  return (params: Params, { signal, progress }) => {
    const began = performance.now();
    const onProgress: Selection['onProgress'] = ({ done, total }) => {
      const secondsLeft = ((performance.now() - began) / 1000) * (total / done - 1);
      progress({ label, fraction: done / total, secondsLeft });
    };
    progress({ label, fraction: 0 });
    return work({ ...params, only: { ...params.only, signal, onProgress } });
  };
}

/** A misfit goes as an array of one, since JSON has no infinity. */
const callsOf = (operators: Operators): Record<string, Call> => ({
  forward: withProgress('Modelling', ({ model, only }) => operators.forward(model, only)),
  born: withProgress('Born modelling', ({ model, change, only }) => operators.born(model, change, only)),
  adjoint: withProgress('Adjoint modelling', ({ model, data, only }) => operators.adjoint(model, data, only)),
  illumination: withProgress('Illumination', ({ model, only }) => operators.illumination(model, only)),
  misfit: withProgress('Misfit', async ({ model, only }) => Float64Array.of(await operators.misfit(model, only))),
  gradient: withProgress('Gradient', async ({ model, only }) => {
    const { misfit, gradient } = await operators.gradient(model, only);
    return { misfit: Float64Array.of(misfit), gradient };
  }),
  hessian: withProgress('Hessian product', ({ model, change, only }) => operators.hessian(model, change, only)),
});

/** `parameters` stands in place of the job's `inversion.parameters`. */
type OpenParams = JobParams<FitOptions> & Pick<InversionSpec, 'parameters'>;

async function jobOf({ job, baseDir, parameters }: OpenParams): Promise<Job | string> {
  if (!parameters) return job;
  const taken = await takeJob(job, baseDir);
  return { ...taken, inversion: { ...taken.inversion, parameters } };
}

export const openOperatorsCall: Call = async (params: OpenParams, context) => {
  context.progress({ label: 'Reading the model and the data' });
  const operators = await openOperators(await jobOf(params), { ...params, signal: context.signal });
  context.hold({ calls: callsOf(operators), close: operators.close });
  context.warn(operators.warnings);
  const { model, frequencies, dataShape } = operators;
  const parameters = operators.parameters.map(({ name, shape, lattice }) => ({
    name,
    shape,
    grid: lattice && gridOf(lattice),
  }));
  const labels: DataLabels = { frequencies, coordinates: {} };
  return { model, parameters, dataShape, labels };
};
