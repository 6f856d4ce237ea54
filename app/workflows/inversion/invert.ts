import { InputError } from '../../../engine/errors.ts';
import { countOf } from '../../../engine/format.ts';
import type { Regulariser } from '../../../engine/inversion/regularisers.ts';
import { withSteeredJob } from '../../jobs/accuracy/steer.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { FolderOptions, Identity } from '../../jobs/store/folder.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { throughReciprocalQ, withReciprocalQ } from './attenuation.ts';
import { digestOfValues } from './data-misfit.ts';
import { evaluate } from './evaluation.ts';
import { type Evaluator, Exchange } from './exchange.ts';
import { inFolder } from './fitting.ts';
import { tiedModel } from './gardner.ts';
import { continuedGroups } from './groups.ts';
import { InversionStore } from './inversion-store.ts';
import { type IterationContext, Iterations } from './iterations.ts';
import type { FitOptions } from './observed.ts';
import { type Inversion, inversionOf, readRecord } from './open-inversion.ts';
import { type Preparation, withPreparation } from './preparation.ts';
import { type InversionEvent, InversionProgress } from './progress.ts';
import { type InversionRecord, PRODUCTS } from './record.ts';

export interface InvertOptions extends FitOptions, FolderOptions {
  /** A penalty on vp, added to the job's `inversion.regularisation`. */
  regulariser?: Regulariser;
  /** Pauses after so many more iterations. */
  steps?: number;
  onProgress?: (event: InversionEvent) => void;
}

/** The number of iterations and the groups still to come may change between runs, and so may the true model. */
function identityOf({ fitting: { open }, start }: Preparation, { regulariser }: InvertOptions): Identity {
  const { lattice, model, free, bounds, space } = start;
  const { method, memory, innerIterations, illumination, regularisation, batch } = open.job.inversion ?? {};
  return {
    command: 'invert',
    'starting model': digestOf([lattice, digestOfValues(model)]),
    ...space.identity,
    mask: digestOfValues(free),
    bounds: digestOf(bounds),
    optimiser: digestOf({ method, memory, innerIterations, illumination, batch }),
    regularisation: digestOf([regularisation, regulariser?.toString()]),
  };
}

function evaluatorOf({ fitting, start: { space } }: Preparation, onShot?: () => void): Evaluator {
  return async ({ model: at, change, ...question }) => {
    const evaluation = await evaluate(fitting.modelling, fitting.data, {
      ...question,
      model: space.at(withReciprocalQ(space, at)),
      change: change && throughReciprocalQ(space, at, change),
      onShot,
    });
    return { ...evaluation, image: throughReciprocalQ(space, at, evaluation.image) };
  };
}

function earlierSchemeWarnings(steps: InversionRecord['steps']): string[] {
  const released = steps.filter(({ schemeVersion }) => schemeVersion === 1).length;
  if (released === 0) return [];
  return [
    `The first ${countOf(released, 'step')} came from the earlier scheme (schemeVersion 1), whose misfits do not compare with later ones.`,
  ];
}

async function continuedRecord(blank: InversionRecord, dir: string): Promise<InversionRecord> {
  const earlier = await readRecord(dir);
  if (!earlier) return blank;
  const groups = continuedGroups(blank.groups, earlier, dir);
  const isDone = earlier.status === 'complete' && groups.every(({ ending }) => ending);
  const steps = earlier.steps.map((step) => ({ ...step, schemeVersion: step.schemeVersion ?? 1 }));
  const warnings = [...new Set([...earlier.warnings, ...blank.warnings, ...earlierSchemeWarnings(steps)])];
  return {
    ...blank,
    status: isDone ? 'complete' : 'incomplete',
    groups,
    steps,
    warnings,
    verdict: isDone ? earlier.verdict : undefined,
  };
}

async function runIn(dir: string, prepared: Preparation, options: InvertOptions): Promise<Inversion> {
  const { fitting, start, summary, groups, blank } = prepared;
  const { shard, signal } = options;
  const evaluator = (onShot?: () => void): Evaluator => evaluatorOf(prepared, onShot);
  const costs = groups.map(({ frequencyIndices }) =>
    frequencyIndices.reduce((sum, at) => sum + fitting.modelling.gridAt(summary, at).unknowns, 0),
  );
  const release = shard && (await new Exchange(dir, shard, evaluator(), signal).becomeCoordinator());
  try {
    const record = await continuedRecord(blank, dir);
    const store = new InversionStore(dir, record, start);
    await store.writeReferences(fitting.data);
    await store.writeRecord();
    const progress = new InversionProgress(record, costs, options.onProgress);
    progress.emit({ type: 'started', record: structuredClone(record) });
    for (const message of [...blank.warnings, ...earlierSchemeWarnings(record.steps)])
      progress.emit({ type: 'warning', message });
    const evaluatorFor: IterationContext['evaluatorFor'] = (onShot) => (question) =>
      shard ? new Exchange(dir, shard, evaluator(onShot), signal).ask(question) : evaluator(onShot)(question);
    await new Iterations({ ...prepared, store, progress, evaluatorFor, signal }).run(options.steps);
    return inversionOf(dir, record);
  } finally {
    await release?.();
  }
}

/**
 * Inverts for the job's parameters, and stores every iteration in a folder. An abort rejects with the signal's reason, and the same call
 * resumes. A solve that misses its tolerance ends the inversion without rejecting: see `record.status`.
 */
export async function invert(job: Job | string, options: InvertOptions): Promise<Inversion> {
  const { steps, shard } = options;
  if (steps !== undefined && !(Number.isInteger(steps) && steps >= 0)) {
    throw new InputError(`The number of steps must be a whole number, 0 or more, not ${steps}.`);
  }
  if (steps !== undefined && shard) {
    throw new InputError(
      'A shard that pauses is relieved by another. Leave the steps out, and lower inversion.iterations.',
    );
  }
  return withSteeredJob(job, { ...options, solved: tiedModel }, async (open) => {
    const earlier = options.out && !options.overwrite ? await readRecord(options.out) : undefined;
    return withPreparation(open, options, earlier, (prepared) => {
      const claim = { identity: identityOf(prepared, options), products: PRODUCTS };
      return inFolder(prepared.fitting, options, claim, ({ dir }) => runIn(dir, prepared, options));
    });
  });
}
