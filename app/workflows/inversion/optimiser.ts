import { InputError } from '../../../engine/errors.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { summariseModel } from '../../../engine/grid/model-summary.ts';
import type { Property } from '../../../engine/grid/property.ts';
import { descend } from '../../../engine/inversion/descent.ts';
import type { CurvaturePair } from '../../../engine/inversion/directions.ts';
import type { Iterate } from '../../../engine/inversion/line-search.ts';
import { illuminationScaling, preconditioner } from '../../../engine/inversion/preconditioner.ts';
import type { Penalty, Regulariser } from '../../../engine/inversion/regularisers.ts';
import { damping, sumOfPenalties, tikhonov, totalVariation } from '../../../engine/inversion/regularisers.ts';
import { entry, timesComplex } from '../../../engine/inversion/vectors.ts';
import { latticeInterfaces } from '../../../models/common/properties.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import type { Evaluation } from './evaluation.ts';
import type { Answerer } from './exchange.ts';
import type { Task } from './experiment.ts';
import { refuseMisses, tasksOf } from './experiment.ts';
import type { Fitting } from './fitting.ts';
import { listHertz } from './observed.ts';
import type { InversionGroup } from './record.ts';
import { propertyOf } from './samples.ts';
import type { Start } from './start.ts';
import { DEFAULT_MEMORY } from './start.ts';

const DEFAULT_INNER_ITERATIONS = 5;
const DEFAULT_ILLUMINATION_FLOOR = 0.05;

/** All that the next iteration of a group needs. */
export interface GroupState extends Iterate {
  /** Of the model that the group began with. Its grids stay fixed, so that the misfit is smooth. */
  summary: ModelSummary;
  firstMisfit: number;
  /** From the illumination; absent when that is off. */
  scaling?: Float64Array;
  pairs: CurvaturePair[];
}

export interface Measures {
  misfit: number;
  penalty: number;
  /** Indexed [frequency of the group, shot, receiver], and NaN for shots that were left out. */
  predicted: Float32Array;
}

export interface Advance extends Measures {
  state: GroupState;
}

export const velocityOf = ({ model }: Start, values: Float64Array): Property =>
  propertyOf(latticeInterfaces(model.lattice), values);

export const summaryOf = ({ open }: Fitting, start: Start, values: Float64Array): Promise<ModelSummary> =>
  summariseModel({ ...open.model, vp: velocityOf(start, values) }, open.domain);

/** Minimises, for one group of frequencies, the misfit relative to its first value plus the penalties. */
export class GroupOptimiser {
  readonly frequencyIndices: number[];
  readonly #fitting: Fitting;
  readonly #start: Start;
  readonly #group: InversionGroup;
  readonly #spec: InversionSpec;
  readonly #regularisers: Regulariser[];
  /** Those that have data at some frequency of the group. */
  readonly #shots: number[];

  constructor(fitting: Fitting, start: Start, group: InversionGroup, custom?: Regulariser) {
    const { open, data } = fitting;
    this.#fitting = fitting;
    this.#start = start;
    this.#group = group;
    this.#spec = open.job.inversion ?? {};
    const weights = this.#spec.regularisation ?? {};
    const builtIn = Object.entries({ tikhonov, damping, totalVariation }).flatMap(([name, make]) => {
      const weight = weights[name as keyof typeof weights];
      return weight ? [make(weight)] : [];
    });
    this.#regularisers = custom ? [...builtIn, custom] : builtIn;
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
  async begin(model: Float64Array, ask: Answerer): Promise<Advance> {
    const { illumination = true } = this.#spec;
    const { model: first, free } = this.#start;
    const summary = await summaryOf(this.#fitting, this.#start, model);
    const tasks = tasksOf(this.frequencyIndices, this.#shots);
    const evaluation = await ask({ model, summary, tasks, illuminate: illumination !== false });
    refuseMisses(evaluation.solves);
    const firstMisfit = evaluation.misfit || 1;
    const floor = typeof illumination === 'number' ? illumination : DEFAULT_ILLUMINATION_FLOOR;
    const blur = this.#fitting.experiment.gridAt(summary, this.frequencyIndices[0]).step;
    const scaling = illumination
      ? illuminationScaling(first.lattice, evaluation.illumination, free, { floor, blur })
      : undefined;
    const { measures, ...iterate } = this.#measure(model, evaluation, tasks, firstMisfit);
    return { ...measures, state: { ...iterate, summary, firstMisfit, scaling, pairs: [] } };
  }

  /** One iteration; undefined when no lower point is found. `draw` names it, and with the seed decides its batch. */
  async iterate(state: GroupState, draw: number[], ask: Answerer): Promise<Advance | undefined> {
    const { method = 'lbfgs', memory = DEFAULT_MEMORY, innerIterations = DEFAULT_INNER_ITERATIONS } = this.#spec;
    const { model: first, free, bounds } = this.#start;
    const { summary, firstMisfit, scaling } = state;
    const tasks = tasksOf(this.frequencyIndices, this.#batch(draw));
    const converged = async (model: Float64Array, change?: Float64Array): Promise<Evaluation> => {
      const evaluation = await ask({ model, change, summary, tasks });
      refuseMisses(evaluation.solves);
      return evaluation;
    };
    const objective = {
      evaluate: async (model: Float64Array): Promise<Iterate & { measures: Measures }> =>
        this.#measure(model, await converged(model), tasks, firstMisfit),
      hessian: async (model: Float64Array, change: Float64Array): Promise<Float64Array> => {
        const [{ image }, factor] = [await converged(model, change), this.#upscaling(tasks) / firstMisfit];
        return this.#penalty(model)
          .hessian(change)
          .map((value, i) => value + factor * image[i]);
      },
    };
    // Curvature is measured within one batch, so a new batch needs its own gradient (Schraudolph, Yu and Gunter 2007).
    const from = this.usesBatches ? await objective.evaluate(state.model) : state;
    const precondition = preconditioner(first.lattice, this.#group.smoothing, scaling);
    const settings = { method, memory, innerIterations, bounds, free, precondition };
    const descent = await descend(objective, from, state.pairs, settings);
    if (!descent) return undefined;
    const { measures, ...iterate } = descent.reached;
    return { ...measures, state: { ...state, ...iterate, pairs: descent.pairs } };
  }

  #batch(draw: number[]): number[] {
    const { size = Infinity, seed = 0 } = this.#spec.batch ?? {};
    const lots = this.#shots.map((shot) => ({ shot, lot: digestOf([seed, draw, shot]) }));
    const drawn = lots.sort((a, b) => (a.lot < b.lot ? -1 : 1)).slice(0, size);
    return drawn.map(({ shot }) => shot).sort((a, b) => a - b);
  }

  /** What makes a batch's sum an estimate of the whole. */
  #upscaling(tasks: Task[]): number {
    return (this.#shots.length * this.frequencyIndices.length) / tasks.length;
  }

  #penalty(values: Float64Array): Required<Penalty> {
    const { model: first } = this.#start;
    const penalties = this.#regularisers.map((regulariser) => regulariser({ ...first, values }, first));
    const isSound = (penalty: Penalty): boolean =>
      Number.isFinite(penalty?.value) &&
      penalty.gradient?.length === values.length &&
      penalty.gradient.every(Number.isFinite);
    if (penalties.every(isSound)) return sumOfPenalties(penalties, values.length);
    throw new InputError(`A regulariser must give a finite value, and a gradient of ${values.length} finite numbers.`);
  }

  #measure(
    model: Float64Array,
    evaluation: Evaluation,
    tasks: Task[],
    firstMisfit: number,
  ): Iterate & { measures: Measures } {
    const { shots, receivers } = this.#fitting.open;
    const [upscaling, penalty, row] = [this.#upscaling(tasks), this.#penalty(model), 2 * receivers.length];
    const predicted = new Float32Array(this.frequencyIndices.length * shots.length * row).fill(Number.NaN);
    for (const [i, [frequencyIndex, shot]] of tasks.entries()) {
      const values = timesComplex(evaluation.modelled.subarray(i * row, (i + 1) * row), entry(evaluation.strengths, i));
      predicted.set(values, (this.frequencyIndices.indexOf(frequencyIndex) * shots.length + shot) * row);
    }
    const misfit = upscaling * evaluation.misfit;
    const { free } = this.#start;
    return {
      model,
      value: misfit / firstMisfit + penalty.value,
      gradient: penalty.gradient.map((value, i) =>
        free[i] ? value + (upscaling / firstMisfit) * evaluation.image[i] : 0,
      ),
      measures: { misfit, penalty: penalty.value, predicted },
    };
  }
}
