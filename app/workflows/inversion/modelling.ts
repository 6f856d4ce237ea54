import { nodeCount } from '../../../engine/axes.ts';
import { mul } from '../../../engine/complex.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { roundTo } from '../../../engine/format.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import type { Property } from '../../../engine/grid/property.ts';
import { ForcingStore } from '../../../engine/inversion/field-memory.ts';
import { Parameterisation, sampleShape, VP } from '../../../engine/inversion/parameterisation.ts';
import { needsStoredMatrix } from '../../../engine/physics/second-order/variants.ts';
import { type ShotData, solveAdjointState } from '../../../engine/session/adjoint-state.ts';
import type { ShotResult } from '../../../engine/session/protocol.ts';
import { planGradient } from '../../jobs/plan/gradient.ts';
import { type PlanOptions, type Resources, resourcesOf } from '../../jobs/plan/resources.ts';
import type { FrequencyPlan } from '../../jobs/plan/schedule.ts';
import { forwardAcquisition } from '../../jobs/problem/acquisition.ts';
import { gridAt, type OpenJob } from '../../jobs/problem/open.ts';
import { describeOutcome, nameSolve, type SolveRecord } from '../../jobs/results/record.ts';
import { type FrequencyRun, Runner } from '../../jobs/runner/runner.ts';
import { solveRecord } from '../../jobs/runner/solve-record.ts';

/** One shot at one frequency, by their indices in the job. */
export type Task = readonly [frequencyIndex: number, shot: number];

export const tasksOf = (frequencyIndices: number[], shots: number[]): Task[] =>
  frequencyIndices.flatMap((frequencyIndex) => shots.map((shot): Task => [frequencyIndex, shot]));

export const allTasks = ({ frequencies, shots }: OpenJob): Task[] =>
  tasksOf([...frequencies.keys()], [...shots.keys()]);

export interface Pass {
  vp: Property;
  /** What the grids are chosen from. They stay as they are for as long as it does. */
  summary: ModelSummary;
  tasks: Task[];
  change?: FloatArray;
  /**
   * `position` is the task's place in `tasks`. Rows have one value for each of `open.spreads.channels`: beyond the shot's
   * own spread `predicted` is NaN, `scattered` is 0, and the response is ignored.
   */
  respond(position: number, data: ShotData): Float64Array | undefined;
  image?: Float64Array;
  illumination?: Float64Array;
  onShot?(): void;
  /** Cancels this pass alone. */
  signal?: AbortSignal;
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

/** A job's data and their derivatives, for any number of velocity models. */
export class Modelling {
  readonly open: OpenJob;
  readonly resources: Resources;
  /** The back end that the latest solve ran on. */
  backend = 'none';
  readonly #runner: Runner;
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
    this.#runner = new Runner(this.resources, options.signal);
    this.#forcings = new ForcingStore(open.settings.precision);
  }

  gridAt(summary: ModelSummary, frequencyIndex: number): Grid {
    return gridAt({ ...this.open, summary }, this.open.frequencies[frequencyIndex]);
  }

  /** Refuses a frequency that cannot fit, before any work is done. Gives the grids' warnings. */
  check(summary: ModelSummary, frequencyIndices: number[], modelBytes: number): string[] {
    const plans = frequencyIndices.map((frequencyIndex) => this.#plan(summary, frequencyIndex, 1, modelBytes));
    return [...new Set(plans.flatMap(({ grid }) => grid.warnings))];
  }

  /** Gives a record of each task, which is that of the worst of its solves. */
  async run(pass: Pass): Promise<SolveRecord[]> {
    const { vp, summary, tasks, change, image, illumination } = pass;
    const open = { ...this.open, model: { ...this.open.model, vp } };
    const positions: Map<number, number>[] = [];
    for (const [position, [frequencyIndex, shot]] of tasks.entries()) {
      positions[frequencyIndex] ??= new Map();
      positions[frequencyIndex].set(shot, position);
    }
    const plans = [...new Set(tasks.map(([index]) => index))].map((index) =>
      this.#plan(summary, index, positions[index].size, 16 * nodeCount(sampleShape(vp))),
    );
    const records = new Array<SolveRecord>(tasks.length);
    const acquisition = await forwardAcquisition(open);
    const padded = (values: Float64Array, filler: number): Float64Array => {
      const row = new Float64Array(2 * open.spreads.channels).fill(filler, values.length);
      row.set(values);
      return row;
    };
    const run = async (frequency: FrequencyRun): Promise<void> => {
      const { plan, problem } = frequency;
      const ofShots = positions[plan.frequencyIndex];
      await solveAdjointState({
        ...{ problem, change, image, illumination },
        parameterisation: new Parameterisation(open.model, plan.grid, VP),
        forcings: this.#forcings,
        deal: (work) => frequency.deal([...ofShots.keys()], work),
        shotAt: (shot) => {
          const { sources, factor, ...recorded } = acquisition(plan.frequency, shot);
          return { ...recorded, sources: sources.map((source) => ({ ...source, weight: mul(source.weight, factor) })) };
        },
        respond({ shot, predicted, scattered }) {
          const data = { shot, predicted: padded(predicted, Number.NaN), scattered: scattered && padded(scattered, 0) };
          return pass.respond(ofShots.get(shot) as number, data)?.subarray(0, predicted.length);
        },
        onShot(shot, results) {
          records[ofShots.get(shot) as number] = worstOf(frequency, shot, results);
          pass.onShot?.();
        },
      });
      this.backend = plan.layout.solver.backend;
    };
    await this.#runner.sweep(open, plans, { run, signal: pass.signal });
    return records;
  }

  close(): Promise<void> {
    return this.#runner.close();
  }

  /** Made once for all the passes that share a summary. */
  #plan(summary: ModelSummary, frequencyIndex: number, shots: number, modelBytes: number): FrequencyPlan {
    const known = this.#plans.get(summary) ?? new Map<string, FrequencyPlan>();
    const key = [frequencyIndex, shots, modelBytes].join();
    const plan =
      known.get(key) ?? planGradient({ ...this.open, summary }, this.resources, { frequencyIndex, shots, modelBytes });
    this.#plans.set(summary, known.set(key, plan));
    return plan;
  }
}

function worstOf(frequency: FrequencyRun, shot: number, results: ShotResult[]): SolveRecord {
  const badness = ({ converged, residual }: ShotResult): number => (converged ? residual : Infinity);
  const worst = results.reduce((a, b) => (badness(b) > badness(a) ? b : a));
  const total = (key: 'seconds' | 'sweeps'): number => roundTo(results.reduce((sum, one) => sum + one[key], 0));
  const { backend: _, ...record } = solveRecord(frequency, shot, worst);
  const notes = [...new Set(results.flatMap((result) => result.notes))];
  return { ...record, seconds: total('seconds'), sweeps: total('sweeps'), history: [], notes };
}
