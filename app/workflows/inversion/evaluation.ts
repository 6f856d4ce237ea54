import { nodeCount } from '../../../engine/axes.ts';
import { discard } from '../../../engine/inversion/field-memory.ts';
import type { MisfitImage } from '../../../engine/inversion/optimiser.ts';
import { sampleShape } from '../../../engine/inversion/parameterisation.ts';
import { addEntry, addScaled, joined } from '../../../engine/inversion/vectors.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import { readBundle, writeBundle } from './bundle.ts';
import type { DataMisfit } from './data-misfit.ts';
import type { Modelling, Pass } from './modelling.ts';

export interface EvaluationRequest
  extends Pick<Pass, 'model' | 'summary' | 'tasks' | 'change' | 'onShot' | 'fromSources'> {
  illuminate?: boolean;
}

export interface Evaluation extends MisfitImage {
  /** By task, then receiver; and the source strength that each task's values are to be multiplied by. */
  modelled: Float64Array;
  strengths: Float64Array;
  solves: SolveRecord[];
}

export async function evaluate(
  modelling: Modelling,
  data: DataMisfit,
  request: EvaluationRequest,
): Promise<Evaluation> {
  const { tasks, model } = request;
  const illumination = request.illuminate ? new Float64Array(nodeCount(sampleShape(model.illuminated))) : undefined;
  const modelled = new Float64Array(2 * tasks.length * modelling.open.spreads.channels);
  const strengths = new Float64Array(2 * tasks.length);
  const misfits = new Float64Array(tasks.length);
  const respond: Pass['respond'] = (position, { predicted, scattered }) => {
    const fit = data.fit(tasks[position], predicted);
    modelled.set(predicted, position * predicted.length);
    addEntry(strengths, position, fit.strength);
    misfits[position] = fit.value;
    return scattered ? fit.hessian(scattered) : fit.gradient;
  };
  let solves: SolveRecord[] = [];
  const image = await model.imageOf(async (images) => {
    solves = await modelling.run({ ...request, images, illumination, respond });
  });
  const misfit = misfits.reduce((sum, value) => sum + value, 0);
  return { misfit, image, illumination: illumination ?? new Float64Array(0), modelled, strengths, solves };
}

export const writeEvaluation = (stem: string, { misfit, solves, ...arrays }: Evaluation): Promise<void> =>
  writeBundle(stem, { solves }, { ...arrays, misfit: Float64Array.of(misfit) });

/** Left to the collector, the images of many frequencies would pile up. Small arrays may share their memory. */
export function release(...images: Float64Array[]): void {
  discard(images.filter(({ byteLength, buffer }) => byteLength > 2 ** 20 && byteLength === buffer.byteLength));
}

/** The evaluation of all the tasks of several stored ones, which are read one at a time. */
export async function sumEvaluations(stems: string[]): Promise<Evaluation> {
  let sums: Record<'misfit' | 'image' | 'illumination', Float64Array> | undefined;
  const parts: Pick<Evaluation, 'modelled' | 'strengths' | 'solves'>[] = [];
  for (const stem of stems) {
    const { facts, arrays } = await readBundle<Pick<Evaluation, 'solves'>>(stem);
    const { misfit, image, illumination, modelled, strengths } = arrays;
    parts.push({ modelled, strengths, solves: facts.solves });
    for (const [name, sum] of Object.entries(sums ?? {})) addScaled(sum, 1, arrays[name]);
    if (sums) release(image, illumination);
    sums ??= { misfit, image, illumination };
  }
  if (!sums) throw new Error('There is no evaluation to sum.');
  return {
    ...sums,
    misfit: sums.misfit[0],
    modelled: joined(parts.map(({ modelled }) => modelled)),
    strengths: joined(parts.map(({ strengths }) => strengths)),
    solves: parts.flatMap(({ solves }) => solves),
  };
}
