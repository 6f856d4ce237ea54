import { type FloatArray, realBytes } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { ForcingStore } from '../../../engine/inversion/field-memory.ts';
import { type ByParameter, Parameterisation } from '../../../engine/inversion/parameterisation.ts';
import { needsStoredMatrix } from '../../../engine/physics/second-order/variants.ts';
import type { ShotData } from '../../../engine/session/adjoint-state.ts';
import { planGradient } from '../../jobs/plan/gradient.ts';
import { type PlanOptions, type Resources, resourcesOf } from '../../jobs/plan/resources.ts';
import type { FrequencyPlan } from '../../jobs/plan/schedule.ts';
import { gridAt, type OpenJob } from '../../jobs/problem/open.ts';
import { reciprocalStations } from '../../jobs/problem/shots.ts';
import type { Stations } from '../../jobs/problem/stations.ts';
import { describeOutcome, nameSolve, type SolveRecord } from '../../jobs/results/record.ts';
import { type FrequencyRun, Runner } from '../../jobs/runner/runner.ts';
import { type Firing, fireSources, fireStations } from './firing.ts';
import type { Candidate } from './model-space.ts';

/** One shot at one frequency, by their indices in the job. */
export type Task = readonly [frequencyIndex: number, shot: number];

export const tasksOf = (frequencyIndices: number[], shots: number[]): Task[] =>
  frequencyIndices.flatMap((frequencyIndex) => shots.map((shot): Task => [frequencyIndex, shot]));

export const allTasks = ({ frequencies, shots }: OpenJob): Task[] =>
  tasksOf([...frequencies.keys()], [...shots.keys()]);

export interface Pass {
  model: Candidate;
  /** What the grids are chosen from. They stay as they are for as long as it does. */
  summary: ModelSummary;
  tasks: Task[];
  change?: FloatArray;
  /**
   * `position` is the task's place in `tasks`. Rows have one value for each of `open.spreads.channels`: beyond the shot's
   * own spread `predicted` is NaN, `scattered` is 0, and the response is ignored.
   */
  respond(position: number, data: ShotData): Float64Array | undefined;
  images?: ByParameter<Float64Array>;
  /** By the samples of the model's `illuminated`. */
  illumination?: Float64Array;
  /** Rules out reciprocity, under which the illumination is that of the receivers. */
  fromSources?: boolean;
  onShot?(): void;
  /** Cancels this pass alone. */
  signal?: AbortSignal;
}

interface FiringPlan extends FrequencyPlan {
  /** Present under reciprocity. */
  stations?: Stations;
  /** Whether there is room for the fields of all the stations. */
  holdsFields: boolean;
}

/** A solve missed its tolerance, so there is no result to give. */
export class UnconvergedError extends Error {
  override name = 'UnconvergedError';
}

export function refuseMisses(solves: SolveRecord[]): void {
  const missed = solves.find(({ converged }) => !converged);
  if (!missed) return;
  throw new UnconvergedError(
    `A solve missed its tolerance (${nameSolve(missed, false)}: ${describeOutcome(missed)}). Raise ` +
      'solver.maxIterations; below 1e-6, set solver.precision to "double".',
  );
}

/** A grid stays as it is while a model changes. It is outrun once the model is slower than both of these allow. */
const TOLERATED = { share: 0.9, compact: 4.5, 'second-order': 10 };

/** The points per wavelength that are left to a model on a grid chosen for another, if they are too few. */
export function tooFewPoints(grid: Grid, chosenFor: ModelSummary, now: ModelSummary): number | undefined {
  const share = now.slowest / chosenFor.slowest;
  const left = share * grid.pointsPerWavelength;
  return share < TOLERATED.share && left < TOLERATED[grid.scheme] ? left : undefined;
}

/** A job's data and their derivatives, for any number of models. */
export class Modelling {
  readonly open: OpenJob;
  readonly resources: Resources;
  /** The back end that the latest solve ran on. */
  backend = 'none';
  /** What the caller holds of models and their derivatives while solves run. Set it before the first plan. */
  modelBytes = 0;
  readonly #signal?: AbortSignal;
  #runner?: Runner;
  readonly #forcings: ForcingStore;
  readonly #plans = new WeakMap<ModelSummary, Map<string, FrequencyPlan>>();

  constructor(open: OpenJob, options: PlanOptions) {
    if (open.spreads.traces === 0) {
      throw new InputError('The job has no receivers, so there are no data to fit. Give some in "receivers".');
    }
    if (needsStoredMatrix(open.job.grid) || open.job.grid?.dirichlet) {
      throw new InputError(
        'Gradients are not available with grid.stencil, grid.radiation or grid.dirichlet. Leave those out.',
      );
    }
    this.open = open;
    this.resources = resourcesOf(options, open.settings);
    this.#signal = options.signal;
    this.#forcings = new ForcingStore(open.settings.precision);
  }

  gridAt(summary: ModelSummary, frequencyIndex: number): Grid {
    return gridAt({ ...this.open, summary }, this.open.frequencies[frequencyIndex]);
  }

  /** Refuses a frequency that cannot fit, before any work is done. Gives the grids' warnings. */
  check(summary: ModelSummary, frequencyIndices: number[]): string[] {
    const plans = frequencyIndices.map((frequencyIndex) => this.#plan(summary, frequencyIndex, 1));
    return [...new Set(plans.flatMap(({ grid }) => grid.warnings))];
  }

  /** One for each frequency of the tasks. */
  plansOf(summary: ModelSummary, tasks: Task[], fromSources = false): FiringPlan[] {
    const shots = new Map<number, number[]>(tasks.map(([index]) => [index, []]));
    for (const [index, shot] of tasks) shots.get(index)?.push(shot);
    return [...shots].map(([index, fired]) => this.#planFiring(summary, index, fired, fromSources));
  }

  /** Gives a record of each task, which is that of the worst of its solves. */
  async run(pass: Pass): Promise<SolveRecord[]> {
    const { model, summary, tasks, images, illumination } = pass;
    const open = { ...this.open, model: model.earth };
    const changes = pass.change && model.changesOf(pass.change);
    const positions: Map<number, number>[] = [];
    for (const [position, [frequencyIndex, shot]] of tasks.entries()) {
      positions[frequencyIndex] ??= new Map();
      positions[frequencyIndex].set(shot, position);
    }
    const plans = this.plansOf(summary, tasks, pass.fromSources);
    const records = new Array<SolveRecord>(tasks.length);
    const run = async (frequency: FrequencyRun<FiringPlan>): Promise<void> => {
      const { plan, problem } = frequency;
      const ofShots = positions[plan.frequencyIndex];
      const parameterisation = new Parameterisation(open.model, plan.grid);
      const firing: Firing = {
        open,
        run: frequency,
        shots: [...ofShots.keys()],
        state: {
          problem,
          changes,
          images,
          illumination,
          parameterisation,
          illuminated: new Parameterisation({ ...open.model, vp: model.illuminated }, plan.grid),
          forcings: this.#forcings,
        },
        respond: (data) => pass.respond(ofShots.get(data.shot) as number, data),
        onShot: () => pass.onShot?.(),
      };
      const made = await (plan.stations ? fireStations(firing, plan.stations, plan.holdsFields) : fireSources(firing));
      for (const record of made) records[ofShots.get(record.source) as number] = record;
      this.backend = plan.layout.solver.backend;
    };
    this.#runner ??= new Runner(this.resources, this.#signal);
    await this.#runner.sweep(open, plans, { run, signal: pass.signal });
    return records;
  }

  async close(): Promise<void> {
    await this.#runner?.close();
  }

  #planFiring(summary: ModelSummary, frequencyIndex: number, shots: number[], fromSources: boolean): FiringPlan {
    const { job, spreads, settings } = this.open;
    const stations = fromSources ? undefined : reciprocalStations(job, spreads, shots);
    const solves = stations?.receivers.length || shots.length;
    const plan = this.#plan(summary, frequencyIndex, solves);
    if (!stations?.receivers.length) return { ...plan, holdsFields: false };
    const heldBytes = solves * 2 * realBytes(settings.precision) * plan.grid.unknowns;
    try {
      return { ...this.#plan(summary, frequencyIndex, solves, heldBytes), stations, holdsFields: true };
    } catch (cause) {
      if (cause instanceof InputError) return { ...plan, stations, holdsFields: false };
      throw cause;
    }
  }

  /** Made once for all the passes that share a summary. */
  #plan(summary: ModelSummary, frequencyIndex: number, shots: number, heldBytes = 0): FrequencyPlan {
    const modelBytes = this.modelBytes + heldBytes;
    const known = this.#plans.get(summary) ?? new Map<string, FrequencyPlan>();
    const key = [frequencyIndex, shots, heldBytes].join();
    const plan =
      known.get(key) ?? planGradient({ ...this.open, summary }, this.resources, { frequencyIndex, shots, modelBytes });
    this.#plans.set(summary, known.set(key, plan));
    return plan;
  }
}
