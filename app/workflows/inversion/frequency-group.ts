import { InputError } from '../../../engine/errors.ts';
import { type ModelSummary, summariseModel } from '../../../engine/grid/model-summary.ts';
import type { Property } from '../../../engine/grid/property.ts';
import { type DataTerm, Optimiser, type OptimiserState, type Reached } from '../../../engine/inversion/optimiser.ts';
import { type Regulariser, regularisersOf } from '../../../engine/inversion/regularisers.ts';
import { entry, timesComplex } from '../../../engine/inversion/vectors.ts';
import { latticeInterfaces } from '../../../models/common/properties.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import type { Evaluation } from './evaluation.ts';
import type { Evaluator } from './exchange.ts';
import type { Fitting } from './fitting.ts';
import { refuseMisses, type Task, tasksOf } from './modelling.ts';
import { listHertz } from './observed.ts';
import type { InversionGroup } from './record.ts';
import { propertyOf } from './samples.ts';
import type { Start } from './start.ts';

/** All that the next iteration of a group needs. */
export interface GroupState extends OptimiserState {
  /** Of the model that the group began with. Its grids stay fixed, so that the misfit is smooth. */
  summary: ModelSummary;
}

export interface Advance extends Reached<Evaluation> {
  state: GroupState;
  /** Indexed [frequency of the group, shot, receiver], and NaN for shots that were left out. */
  predicted: Float32Array;
}

export const velocityOf = ({ model }: Start, values: Float64Array): Property =>
  propertyOf(latticeInterfaces(model.lattice), values);

export const summaryOf = ({ open }: Fitting, start: Start, values: Float64Array): Promise<ModelSummary> =>
  summariseModel({ ...open.model, vp: velocityOf(start, values) }, open.domain);

/** The data of one group of frequencies, as the optimiser sees them. */
export class FrequencyGroup {
  readonly frequencyIndices: number[];
  readonly #fitting: Fitting;
  readonly #start: Start;
  readonly #spec: InversionSpec;
  readonly #optimiser: Optimiser;
  /** Those that have data at some frequency of the group. */
  readonly #shots: number[];

  constructor(fitting: Fitting, start: Start, group: InversionGroup, custom?: Regulariser) {
    const { open, data } = fitting;
    this.#fitting = fitting;
    this.#start = start;
    this.#spec = open.job.inversion ?? {};
    const regularisers = [...regularisersOf(this.#spec.regularisation), ...(custom ? [custom] : [])];
    this.#optimiser = new Optimiser(start, { ...this.#spec, smoothing: group.smoothing, regularisers });
    this.frequencyIndices = group.frequencies.map((frequency) => open.frequencies.indexOf(frequency));
    this.#shots = [...open.shots.keys()].filter((shot) => this.frequencyIndices.some((at) => data.hasData([at, shot])));
    if (this.#shots.length === 0) {
      throw new InputError(
        `The observed data are all gaps at ${listHertz(group.frequencies)}. Leave that out of inversion.groups.`,
      );
    }
  }

  get usesBatches(): boolean {
    return (this.#spec.batch?.size ?? Infinity) < this.#shots.length;
  }

  /** Measures the model that the group starts from, with every shot. */
  async begin(model: Float64Array, ask: Evaluator): Promise<Advance> {
    const summary = await summaryOf(this.#fitting, this.#start, model);
    const tasks = tasksOf(this.frequencyIndices, this.#shots);
    const blur = this.#fitting.modelling.gridAt(summary, this.frequencyIndices[0]).step;
    const reached = await this.#optimiser.begin(model, this.#dataTerm(summary, tasks, ask), blur);
    return this.#advance(reached, summary, tasks);
  }

  /** One iteration; undefined when no lower point is found. `draw` names it, and with the seed decides its batch. */
  async iterate(state: GroupState, draw: number[], ask: Evaluator): Promise<Advance | undefined> {
    const tasks = tasksOf(this.frequencyIndices, this.#batch(draw));
    const reached = await this.#optimiser.iterate(state, this.#dataTerm(state.summary, tasks, ask));
    return reached && this.#advance(reached, state.summary, tasks);
  }

  #batch(draw: number[]): number[] {
    const { size = Infinity, seed = 0 } = this.#spec.batch ?? {};
    const lots = this.#shots.map((shot) => ({ shot, lot: digestOf([seed, draw, shot]) }));
    const drawn = lots.sort((a, b) => (a.lot < b.lot ? -1 : 1)).slice(0, size);
    return drawn.map(({ shot }) => shot).sort((a, b) => a - b);
  }

  #dataTerm(summary: ModelSummary, tasks: Task[], ask: Evaluator): DataTerm<Evaluation> {
    return {
      upscaling: (this.#shots.length * this.frequencyIndices.length) / tasks.length,
      async evaluate(request): Promise<Evaluation> {
        const evaluation = await ask({ ...request, summary, tasks });
        refuseMisses(evaluation.solves);
        return evaluation;
      },
    };
  }

  #advance(reached: Reached<Evaluation>, summary: ModelSummary, tasks: Task[]): Advance {
    const { shots, spreads } = this.#fitting.open;
    const [{ modelled, strengths }, row] = [reached.evaluation, 2 * spreads.channels];
    const predicted = new Float32Array(this.frequencyIndices.length * shots.length * row).fill(Number.NaN);
    for (const [i, [frequencyIndex, shot]] of tasks.entries()) {
      const values = timesComplex(modelled.subarray(i * row, (i + 1) * row), entry(strengths, i));
      predicted.set(values, (this.frequencyIndices.indexOf(frequencyIndex) * shots.length + shot) * row);
    }
    return { ...reached, state: { ...reached.state, summary }, predicted };
  }
}
