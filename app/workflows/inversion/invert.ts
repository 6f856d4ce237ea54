import { InputError } from '../../../engine/errors.ts';
import { countOf, formatHertz } from '../../../engine/format.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import type { Regulariser } from '../../../engine/inversion/regularisers.ts';
import { resolvedJob } from '../../jobs/problem/resolved.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { FolderOptions, Identity } from '../../jobs/store/folder.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { digestOfValues } from './data-misfit.ts';
import { evaluate } from './evaluation.ts';
import { type Evaluator, Exchange } from './exchange.ts';
import { type Fitting, inFolder, withFitting } from './fitting.ts';
import { FrequencyGroup, summaryOf, velocityOf } from './frequency-group.ts';
import { continuedGroups, groupsOf } from './groups.ts';
import { InversionStore } from './inversion-store.ts';
import { type IterationContext, Iterations } from './iterations.ts';
import type { FitOptions } from './observed.ts';
import { type Inversion, inversionOf, readRecord } from './open-inversion.ts';
import { type InversionEvent, InversionProgress } from './progress.ts';
import { type InversionRecord, PRODUCTS } from './record.ts';
import { type Start, startOf } from './start.ts';

export interface InvertOptions extends FitOptions, FolderOptions {
  /** Added to the job's `inversion.regularisation`. */
  regulariser?: Regulariser;
  /** Pauses after so many more iterations. */
  steps?: number;
  onProgress?: (event: InversionEvent) => void;
}

/** The number of iterations and the groups still to come may change between runs, and so may the true model. */
function identityOf({ open }: Fitting, { model, free, bounds }: Start, { regulariser }: InvertOptions): Identity {
  const { method, memory, innerIterations, illumination, regularisation, batch } = open.job.inversion ?? {};
  return {
    command: 'invert',
    'starting model': digestOf([model.lattice, digestOfValues(model.values)]),
    mask: digestOfValues(free),
    bounds: digestOf(bounds),
    optimiser: digestOf({ method, memory, innerIterations, illumination, batch }),
    regularisation: digestOf([regularisation, regulariser?.toString()]),
  };
}

/** Within two cells of a source the field is that of the grid, and it is strong enough to outweigh the rest. */
function nearFieldWarnings({ open, modelling, data }: Fitting, summary: ModelSummary, used: number[]): string[] {
  const lowest = used.reduce((a, b) => (open.frequencies[b] < open.frequencies[a] ? b : a));
  const distance = Math.ceil(2 * modelling.gridAt(summary, lowest).step);
  const count = open.shots.reduce((sum, _, shot) => sum + data.countWithin([lowest, shot], distance), 0);
  if (count === 0) return [];
  return [
    `${countOf(count, 'value is', 'values are')} recorded within ${distance} m of the source, which the grid of ` +
      `${formatHertz(open.frequencies[lowest])} cannot model. Leave them out with "offsets": {"min": ${distance}} in "inversion".`,
  ];
}

interface Preparation extends Pick<IterationContext, 'fitting' | 'start' | 'groups'> {
  /** The record of an inversion that has yet to take a step. */
  blank: InversionRecord;
  /** The unknowns of each group's grids. */
  costs: number[];
}

async function prepare(fitting: Fitting, options: InvertOptions): Promise<Preparation> {
  const { open, modelling, data } = fitting;
  const [wanted, start] = [groupsOf(open), await startOf(open)];
  const groups = wanted.map((group) => new FrequencyGroup(fitting, start, group, options.regulariser));
  const summary = await summaryOf(fitting, start, new Float64Array(start.model.values));
  const used = groups.map(({ frequencyIndices }) => frequencyIndices);
  const blank: InversionRecord = {
    formatVersion: 1,
    status: 'incomplete',
    job: resolvedJob(open),
    frequencies: open.frequencies,
    shots: open.shots,
    lattice: start.model.lattice,
    map: open.opened.map,
    bounds: start.bounds,
    hasTrueModel: start.trueModel !== undefined,
    groups: wanted,
    steps: [],
    assumptions: open.assumptions,
    warnings: [
      ...open.warnings,
      ...data.observed.warnings,
      ...modelling.check(summary, used.flat(), start.bytes),
      ...nearFieldWarnings(fitting, summary, used.flat()),
    ],
  };
  const costs = used.map((indices) => indices.reduce((sum, at) => sum + modelling.gridAt(summary, at).unknowns, 0));
  return { fitting, start, groups, blank, costs };
}

async function continuedRecord(blank: InversionRecord, dir: string): Promise<InversionRecord> {
  const earlier = await readRecord(dir);
  if (!earlier) return blank;
  const groups = continuedGroups(blank.groups, earlier, dir);
  const isDone = earlier.status === 'complete' && groups.every(({ ending }) => ending);
  const warnings = [...new Set([...earlier.warnings, ...blank.warnings])];
  return { ...blank, status: isDone ? 'complete' : 'incomplete', groups, steps: earlier.steps, warnings };
}

async function runIn(dir: string, prepared: Preparation, options: InvertOptions): Promise<Inversion> {
  const { fitting, start, blank, costs } = prepared;
  const { shard, signal } = options;
  const evaluator: IterationContext['evaluatorFor'] = (onShot) => (question) =>
    evaluate(fitting.modelling, fitting.data, { ...question, vp: velocityOf(start, question.model), onShot });
  const silent: Evaluator = evaluator(() => {});
  const release = shard && (await new Exchange(dir, shard, silent, signal).becomeCoordinator());
  try {
    const record = await continuedRecord(blank, dir);
    const store = new InversionStore(dir, record);
    await store.writeReferences(start, fitting.data.fitted);
    await store.writeRecord();
    const progress = new InversionProgress(record, costs, options.onProgress);
    progress.emit({ type: 'started', record: structuredClone(record) });
    for (const message of blank.warnings) progress.emit({ type: 'warning', message });
    const evaluatorFor: IterationContext['evaluatorFor'] = (onShot) => (question) =>
      shard ? new Exchange(dir, shard, evaluator(onShot), signal).ask(question) : evaluator(onShot)(question);
    await new Iterations({ ...prepared, store, progress, evaluatorFor, signal }).run(options.steps);
    return inversionOf(dir, record);
  } finally {
    await release?.();
  }
}

/**
 * Inverts for vp, and stores every iteration in a folder. An abort rejects with the signal's reason, and the same call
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
  return withFitting(job, options, async (fitting) => {
    const prepared = await prepare(fitting, options);
    const claim = { identity: identityOf(fitting, prepared.start, options), products: PRODUCTS };
    return inFolder(fitting, options, claim, ({ dir }) => runIn(dir, prepared, options));
  });
}
