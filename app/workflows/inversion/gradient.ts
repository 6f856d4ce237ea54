import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { sampleShape } from '../../../engine/inversion/parameterisation.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { withSteeredJob } from '../../jobs/accuracy/steer.ts';
import { shardRange } from '../../jobs/plan/resources.ts';
import { describeMiss, type RunRecord, runFacts } from '../../jobs/results/record.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { marked, RECEIVERS_FILE, RECORD_FILE, readJson, UNCONVERGED_FILE, writeJson } from '../../jobs/store/files.ts';
import type { FolderOptions, ResultFolder } from '../../jobs/store/folder.ts';
import { hasBundle, listBundles } from './bundle.ts';
import { DataMisfit } from './data-misfit.ts';
import { type Evaluation, evaluate, release, sumEvaluations, writeEvaluation } from './evaluation.ts';
import { dataWarnings, type Fitting, inFolder, withModelling } from './fitting.ts';
import { tiedModel } from './gardner.ts';
import { type Candidate, type ModelSpace, ownSpace, parametersOf } from './model-space.ts';
import { allTasks } from './modelling.ts';
import { dataShape, type FitOptions, loadObserved } from './observed.ts';
import { named, PARAMETERS } from './record.ts';
import { truncationOf } from './record-ends.ts';
import { arrayShape, zeroInWater } from './samples.ts';

export interface GradientOptions extends FitOptions, FolderOptions {
  /** Writes illumination.npy too. */
  illumination?: boolean;
  onProgress?: (event: { type: 'shots'; done: number; total: number } | { type: 'warning'; message: string }) => void;
}

/** The run.json of `gradient`. While shards are still to do, its status is `incomplete` and it has no misfit. */
export interface GradientRecord extends RunRecord {
  misfit?: number;
  /** Each is the worse of a shot's forward and adjoint solves. */
  solves: RunRecord['solves'];
}

/** Holds the sums over stretches of the tasks, each named "from-to", until they cover them all. */
const PARTS_FOLDER = '.gradient-parts';
const ILLUMINATION_FILE = 'illumination.npy';
const STRENGTHS_FILE = 'strengths.npy';
const gradientFile = (name: ParameterName, converged: boolean): string =>
  `${marked(named('gradient', name), converged)}.npy`;
const gradientFiles = (converged: boolean): string[] => PARAMETERS.map((name) => gradientFile(name, converged));
const PRODUCTS = [...gradientFiles(true), ...gradientFiles(false), ILLUMINATION_FILE, STRENGTHS_FILE, PARTS_FOLDER];

/** The job's own model, and the data that it is to fit. */
interface Subject extends Fitting {
  space: ModelSpace;
  model: Candidate;
  summary: ModelSummary;
}

/** Parts that lie end to end from task 0 to `total`. Those of different numbers of shards may overlap. */
function coverOf(names: string[], total: number): string[] | undefined {
  const chains = new Map<number, string[]>([[0, []]]);
  for (const [from, to] of names.map((name) => name.split('-').map(Number)).sort((a, b) => a[0] - b[0])) {
    const chain = chains.get(from);
    if (chain) chains.set(to, [...chain, `${from}-${to}`]);
  }
  return chains.get(total);
}

async function computeParts(subject: Subject, dir: string, options: GradientOptions): Promise<void> {
  const { open, modelling, data, model, summary } = subject;
  const tasks = allTasks(open);
  const [first, end] = shardRange(tasks.length, options.shard);
  let done = 0;
  const advance = (shots = 1): void => {
    done += shots;
    options.onProgress?.({ type: 'shots', done, total: end - first });
  };
  for (let from = first, to = first; from < end; from = to) {
    to = Math.min(end, (tasks[from][0] + 1) * open.shots.length);
    const stem = join(dir, PARTS_FOLDER, `${from}-${to}`);
    if (hasBundle(stem)) {
      advance(to - from);
      continue;
    }
    const request = {
      model,
      summary,
      tasks: tasks.slice(from, to),
      onShot: advance,
      fromSources: options.illumination,
    };
    const evaluation = await evaluate(modelling, data, { ...request, illuminate: options.illumination });
    await writeEvaluation(stem, evaluation);
    release(evaluation.image, evaluation.illumination);
  }
}

async function writeResults(
  { open, space }: Subject,
  dir: string,
  blank: GradientRecord,
  sum: Evaluation,
): Promise<GradientRecord> {
  const missed = sum.solves.filter(({ converged }) => !converged);
  const shape = arrayShape(sampleShape(open.model.vp));
  const files: GradientRecord['files'] = {};
  const write = async (key: string, name: string, array: Parameters<typeof writeNpy>[1]): Promise<void> => {
    await writeNpy(join(dir, name), array);
    files[key] = name;
  };
  for (const { name, property } of space.parameters) {
    const values = space.split(sum.image)[name] as Float64Array;
    await zeroInWater(open, name, name === 'vp' ? [values, sum.illumination] : [values]);
    const own = arrayShape(sampleShape(property));
    await write(named('gradient', name), gradientFile(name, missed.length === 0), { shape: own, values });
  }
  await write('receivers', RECEIVERS_FILE, { shape: dataShape(open), complex: true, values: sum.modelled });
  if (sum.illumination.length > 0) await write('illumination', ILLUMINATION_FILE, { shape, values: sum.illumination });
  if (open.job.inversion?.sourceEstimation) {
    await write('strengths', STRENGTHS_FILE, {
      shape: dataShape(open).slice(0, 2),
      complex: true,
      values: sum.strengths,
    });
  }
  const status = missed.length > 0 ? 'unconverged' : 'complete';
  const record: GradientRecord = { ...blank, status, misfit: sum.misfit, files, solves: sum.solves };
  const misses = missed.map((solve) => `${describeMiss(solve, record)}\n`);
  if (misses.length > 0) await writeAtomically(join(dir, UNCONVERGED_FILE), misses);
  else for (const stale of [UNCONVERGED_FILE, ...gradientFiles(false)]) await rm(join(dir, stale), { force: true });
  return record;
}

async function finishedRecord(dir: string): Promise<GradientRecord | undefined> {
  const record = await readJson<GradientRecord>(join(dir, RECORD_FILE));
  const isWhole =
    record?.status === 'complete' && Object.values(record.files).every((name) => existsSync(join(dir, name)));
  return isWhole ? record : undefined;
}

/** Whichever process finds the parts complete writes the results. */
async function merge(fitting: Subject, { dir }: ResultFolder, warnings: string[]): Promise<GradientRecord> {
  const { open, modelling } = fitting;
  let record: GradientRecord = {
    formatVersion: 1,
    status: 'incomplete',
    ...runFacts(open, modelling.backend, modelling.resources.threads),
    files: {},
    solves: [],
    warnings,
    assumptions: open.assumptions,
  };
  const parts = join(dir, PARTS_FOLDER);
  const cover = coverOf(await listBundles(parts), allTasks(open).length);
  if (cover)
    record = await writeResults(fitting, dir, record, await sumEvaluations(cover.map((name) => join(parts, name))));
  await writeJson(join(dir, RECORD_FILE), record);
  if (cover) await rm(parts, { recursive: true, force: true });
  return record;
}

/** A gradient fits the data as they are, so it only says what an inversion would do about it. */
async function truncationWarnings({ open, data }: Fitting): Promise<string[]> {
  const { job, frequencies } = open;
  const found = job.time || job.damping !== undefined ? undefined : await truncationOf(data.observed.path, frequencies);
  if (!found?.damping) return [];
  return [
    `The records end before the waves do, which puts the data about ${Math.round(100 * found.error)}% off. ` +
      `Allow for it with "damping": ${found.damping}.`,
  ];
}

async function gradientOf(fitting: Fitting, options: GradientOptions): Promise<GradientRecord> {
  const { open, modelling } = fitting;
  const others = parametersOf(open).filter((name) => name !== 'vp');
  const space = await ownSpace(open, ['vp', ...others]);
  const model = await space.own();
  const subject = { ...fitting, space, model, summary: await space.summariseOwn(model) };
  // The sum and the part that is added to it; a tie holds vp, density and the slope between them too.
  modelling.modelBytes = (16 + (options.illumination ? 16 : 0) + (space.tie ? 32 : 0)) * space.length;
  const gridWarnings = modelling.check(subject.summary, [...open.frequencies.keys()]);
  const warnings = [
    ...open.warnings,
    ...dataWarnings(fitting),
    ...(await truncationWarnings(fitting)),
    ...gridWarnings,
  ];
  const identity = { command: `gradient${options.illumination ? ' and illumination' : ''}`, ...space.identity };
  return inFolder(fitting, options, { identity, products: PRODUCTS }, async (folder) => {
    for (const message of warnings) options.onProgress?.({ type: 'warning', message });
    if (!(await finishedRecord(folder.dir))) await computeParts(subject, folder.dir, options);
    return folder.exclusively(
      async () => (await finishedRecord(folder.dir)) ?? merge(subject, folder, warnings),
      options.signal,
    );
  });
}

/**
 * Writes the misfit, and its derivative by each sample of vp and of the job's other `inversion.parameters`, into a
 * folder. A solve that misses its tolerance does not reject: see `status`. The same call resumes, a frequency at a time.
 */
export const gradient = (job: Job | string, options: GradientOptions): Promise<GradientRecord> =>
  withSteeredJob(job, { ...options, solved: tiedModel }, (open) =>
    withModelling(open, options, async (modelling) => {
      const data = new DataMisfit(open, await loadObserved(open, options), options.misfit);
      return gradientOf({ open, modelling, data }, options);
    }),
  );
