import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { type DataTerm, Optimiser, type OptimiserState, type Reached } from '../../../engine/inversion/optimiser.ts';
import { type Regulariser, regularisersOf, rescaled } from '../../../engine/inversion/regularisers.ts';
import { entry, stretches, timesComplex } from '../../../engine/inversion/vectors.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { withReciprocalQ } from './attenuation.ts';
import type { Evaluation } from './evaluation.ts';
import type { Evaluator } from './exchange.ts';
import type { Fitting } from './fitting.ts';
import { refuseMisses, type Task, tasksOf } from './modelling.ts';
import { listHertz } from './observed.ts';
import type { InversionGroup } from './record.ts';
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
  /** With batches, an estimate from the batch. */
  heldOutMisfit: number;
}

/** Of a model in the optimiser's units. */
export const summaryOf = ({ space }: Start, model: Float64Array): Promise<ModelSummary> =>
  space.summarise(space.at(withReciprocalQ(space, model)));

const meanOf = (values: FloatArray): number => new Float64Array(values).reduce((sum, one) => sum + one) / values.length;

/** The job's weights hold density and Q as they would hold a like change of vp. The user's own regulariser is of vp. */
function regularisersFor(start: Start, { regularisation }: InversionSpec, custom?: Regulariser): Regulariser[][] {
  const { space, parts, model, given } = start;
  if (custom && !space.split(model).vp) {
    throw new InputError(
      'A regulariser of your own acts on vp, which inversion.parameters leaves out. Remove one of the two.',
    );
  }
  const builtIn = regularisersOf(regularisation);
  return space.parameters.map(({ name }, part) => {
    if (name === 'vp') return custom ? [...builtIn, custom] : builtIn;
    const [velocity, mean] = [given.vp.values, stretches(model, parts.length)[part]].map(meanOf);
    const slope = velocity / (parts[part].size ?? mean);
    return builtIn.map((regulariser) => rescaled(regulariser, parts[part].size ? velocity : 0, slope));
  });
}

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
    const regularisers = regularisersFor(start, this.#spec, custom);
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
    const summary = await summaryOf(this.#start, model);
    const tasks = tasksOf(this.frequencyIndices, this.#shots);
    const blur = this.#fitting.modelling.gridAt(summary, this.frequencyIndices[0]).step;
    const reached = await this.#optimiser.begin(model, this.#dataTerm(summary, tasks, ask), blur);
    return this.#advance(reached, summary, tasks);
  }

  /** One iteration; undefined when no lower point is found. `draw` names it, and with the seed decides its batch. */
  async iterate(state: GroupState, draw: number[], ask: Evaluator, isNew = false): Promise<Advance | undefined> {
    const tasks = tasksOf(this.frequencyIndices, this.#batch(draw));
    const reached = await this.#optimiser.iterate(state, { ...this.#dataTerm(state.summary, tasks, ask), isNew });
    return reached && this.#advance(reached, state.summary, tasks);
  }

  #batch(draw: number[]): number[] {
    const { size = Infinity, seed = 0 } = this.#spec.batch ?? {};
    const lots = this.#shots.map((shot) => ({ shot, lot: digestOf([seed, draw, shot]) }));
    const drawn = lots.sort((a, b) => (a.lot < b.lot ? -1 : 1)).slice(0, size);
    return drawn.map(({ shot }) => shot).sort((a, b) => a - b);
  }

  #upscaling(tasks: Task[]): number {
    return (this.#shots.length * this.frequencyIndices.length) / tasks.length;
  }

  #dataTerm(summary: ModelSummary, tasks: Task[], ask: Evaluator): DataTerm<Evaluation> {
    return {
      upscaling: this.#upscaling(tasks),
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
    let heldOutMisfit = 0;
    for (const [i, [frequencyIndex, shot]] of tasks.entries()) {
      const values = timesComplex(modelled.subarray(i * row, (i + 1) * row), entry(strengths, i));
      predicted.set(values, (this.frequencyIndices.indexOf(frequencyIndex) * shots.length + shot) * row);
      heldOutMisfit += this.#upscaling(tasks) * this.#fitting.data.heldOutMisfit(tasks[i], values);
    }
    return { ...reached, state: { ...reached.state, summary }, predicted, heldOutMisfit };
  }
}
