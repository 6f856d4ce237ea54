// What an inversion would take, without solving.

import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { hasColumns, mediumSize } from '../../../engine/grid/medium.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { DEFAULT_INNER_ITERATIONS, DEFAULT_MEMORY } from '../../../engine/inversion/optimiser.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { checkDifferentiable } from '../../../engine/session/adjoint-state.ts';
import { steer } from '../../jobs/accuracy/steer.ts';
import { describePlan, type Plan, peakWithTrials } from '../../jobs/plan/describe.ts';
import { type PlanOptions, resourcesOf } from '../../jobs/plan/resources.ts';
import { scheduleOf } from '../../jobs/plan/schedule.ts';
import { type OpenJob, withJob } from '../../jobs/problem/open.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { summaryOf } from './frequency-group.ts';
import { tiedModel } from './gardner.ts';
import { groupsOf } from './groups.ts';
import { Modelling, tasksOf } from './modelling.ts';
import type { FitOptions } from './observed.ts';
import { withPreparation } from './preparation.ts';
import type { InversionGroup, ModelBounds } from './record.ts';
import { type Start, startOf } from './start.ts';

export interface GroupPlan extends Pick<InversionGroup, 'frequencies' | 'iterations'> {
  /** Of its finest grid. */
  unknowns: number;
  peakMemoryBytes: number;
  solves: number;
  seconds: number;
}

/** If every group takes all its iterations, on the grids of the starting model. */
export interface InversionPlan {
  peakMemoryBytes: number;
  diskBytes: number;
  seconds: number;
  solves: number;
  parameters: ParameterName[];
  /** Of each parameter, and those of them that the mask leaves free. */
  samples: number;
  freeSamples: number;
  bounds: ModelBounds;
  groups: GroupPlan[];
  /** These two tell of the observed data only where those were given. */
  warnings: string[];
  assumptions: string[];
}

/** Gradients for each iteration that the line search accepts. */
const TRIALS = 1.15;
/** The work of an evaluation beside its solves, roughly as the command takes on one thread. */
const SECONDS = {
  startUp: 1.5,
  perSample: 5e-7,
  perTrace: 2e-6,
  perMovingTrace: 1e-4,
  perColumn: 4e-3,
  perFieldValue: 2e-8,
};
const PICTURES_BYTES = 1.5e6;

function planGroup(modelling: Modelling, start: Start, summary: ModelSummary, group: InversionGroup): GroupPlan {
  const { job, frequencies, shots, spreads } = modelling.open;
  const { method, batch, innerIterations = DEFAULT_INNER_ITERATIONS } = job.inversion ?? {};
  const indices = group.frequencies.map((frequency) => frequencies.indexOf(frequency));
  const products = method === 'gauss-newton' ? innerIterations : 0;
  const drawn = Math.min(shots.length, batch?.size ?? Infinity);
  const gradients = TRIALS + Number(drawn < shots.length);
  const phases = [
    { count: shots.length, passes: 1, solvesEach: 2 },
    { count: drawn, passes: group.iterations * gradients, solvesEach: 2 },
    { count: drawn, passes: group.iterations * products, solvesEach: 3 },
  ];
  const plan = {
    frequencies: group.frequencies,
    iterations: group.iterations,
    unknowns: 0,
    peakMemoryBytes: 0,
    solves: 0,
    seconds: 0,
  };
  for (const { count, passes, solvesEach } of phases) {
    const tasks = tasksOf(indices, [...shots.keys()].slice(0, count));
    for (const { layout, grid, shots: fired } of modelling.plansOf(summary, tasks)) {
      checkDifferentiable(grid);
      const solving = solvesEach * (layout.seconds + SECONDS.perFieldValue * fired * grid.unknowns);
      const columns = hasColumns(grid) ? mediumSize(grid) / grid.lattice.shape.z : 0;
      const perTrace = spreads.fixed ? SECONDS.perTrace : SECONDS.perMovingTrace;
      const rest =
        SECONDS.perSample * start.model.length + SECONDS.perColumn * columns + perTrace * count * spreads.channels;
      plan.unknowns = Math.max(plan.unknowns, grid.unknowns);
      plan.peakMemoryBytes = Math.max(plan.peakMemoryBytes, layout.memoryBytes);
      plan.solves += Math.round(passes * solvesEach * fired);
      plan.seconds += passes * (solving + rest);
    }
  }
  return plan;
}

/** Every step keeps its models, gradients and data; the checkpoint is held twice while it is replaced. */
function diskBytes({ job, frequencies, shots, spreads }: OpenJob, start: Start, groups: InversionGroup[]): number {
  const { memory = DEFAULT_MEMORY, method } = job.inversion ?? {};
  const [samples, traces] = [nodeCount(start.lattice.shape), shots.length * spreads.channels];
  const inverted = start.space.parameters.map(({ name }) => name);
  const stored = new Set(['vp', ...inverted, ...(start.space.tie ? ['density'] : [])]).size;
  const steps = groups.reduce(
    (sum, { iterations, frequencies: own }) =>
      sum + (iterations + 1) * (samples * (8 * stored + 4 * inverted.length) + 8 * own.length * traces),
    0,
  );
  const pairs =
    method === 'gauss-newton' ? 0 : Math.min(memory, Math.max(...groups.map(({ iterations }) => iterations)));
  const checkpoints = 2 * 8 * start.model.length * (3 + 2 * pairs);
  const references =
    (16 * frequencies.length + 4) * traces + samples * (4 + 8 * stored + 8 * Object.keys(start.trueModels).length);
  return steps + checkpoints + references + (job.output?.pictures === 0 ? 0 : PICTURES_BYTES);
}

function planOf(
  modelling: Modelling,
  start: Start,
  summary: ModelSummary,
  notes: Pick<Plan, 'warnings' | 'assumptions'>,
): InversionPlan {
  const { open } = modelling;
  const wanted = groupsOf(open, 2);
  const groups = wanted.map((group) => planGroup(modelling, start, summary, group));
  const total = (key: 'solves' | 'seconds'): number => groups.reduce((sum, group) => sum + group[key], 0);
  return {
    peakMemoryBytes: peakWithTrials(open, Math.max(...groups.map((group) => group.peakMemoryBytes))),
    diskBytes: diskBytes(open, start, wanted),
    seconds: SECONDS.startUp + (open.trials?.seconds ?? 0) + total('seconds'),
    solves: total('solves'),
    parameters: start.space.parameters.map(({ name }) => name),
    samples: start.mask.length,
    freeSamples: start.mask.reduce((sum, isFree) => sum + isFree, 0),
    bounds: start.bounds,
    groups,
    warnings: notes.warnings,
    assumptions: notes.assumptions,
  };
}

/** Refuses what `invert` would refuse. Observed data are read, and checked, if the options or the job name them. */
export async function planInversion(open: OpenJob, options: FitOptions): Promise<InversionPlan> {
  if (options.observed ?? open.job.inversion?.observed) {
    return withPreparation(open, options, undefined, async ({ fitting, start, summary, blank }) =>
      planOf(fitting.modelling, start, summary, blank),
    );
  }
  const start = await startOf(open);
  const modelling = new Modelling(open, options);
  modelling.modelBytes = start.bytes;
  return planOf(modelling, start, await summaryOf(start, start.model), open);
}

/**
 * Checks a job, or the file at a path, and says what solving it would take. With `inversion` in the job, or observed
 * data, it says the same of inverting. A job that can be solved but not inverted gives a warning, unless data are given.
 */
export const plan = (
  job: Job | string,
  options: PlanOptions & Pick<FitOptions, 'observed'> = {},
): Promise<Plan & { inversion?: InversionPlan }> =>
  withJob(job, options, async (given) => {
    const resources = resourcesOf(options, given.settings);
    const open = await steer(given, resources, { ...options, onlyIfCheap: true });
    const solving = describePlan(open, resources, scheduleOf(open, resources));
    if (!open.job.inversion && !options.observed) return solving;
    try {
      // Under Gardner's rule the grids of `invert` are not those of `solve`.
      const tied =
        tiedModel(given) && (await steer(given, resources, { ...options, onlyIfCheap: true, solved: tiedModel }));
      return { ...solving, inversion: await planInversion(tied ?? open, options) };
    } catch (cause) {
      if (options.observed || !(cause instanceof InputError)) throw cause;
      return { ...solving, warnings: [...solving.warnings, `invert would refuse this job. ${cause.message}`] };
    }
  });
