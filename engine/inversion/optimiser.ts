// Minimises a misfit, relative to its first value, plus penalties. Batches of shots follow Schraudolph, Yu and Gunter
// (2007): curvature is measured within one batch, so each new batch costs one more gradient.
// Needs: the misfit's gradient, and for Gauss-Newton its Hessian times a change. It knows nothing of waves.
// Stores: nothing between calls. The state that it hands back is a whole checkpoint, with two arrays for each pair.
// Stops: after one iteration. It gives nothing when no lower point is found; any other rule is the caller's.
import { InputError } from '../errors.ts';
import type { Lattice } from '../grid/geometry.ts';
import { once } from '../once.ts';
import { type DescentSettings, descend } from './descent.ts';
import type { CurvaturePair, LinearMap } from './directions.ts';
import type { Iterate } from './line-search.ts';
import { balancingFactors, byParts, illuminationScaling, preconditioner, scaledBy } from './preconditioner.ts';
import { misfitCurvature, regularisedScaling } from './regularised-scaling.ts';
import { type Penalty, type Regulariser, sumOfPenalties } from './regularisers.ts';
import { halfFilter, type Smoother, type Smoothing } from './smoothing.ts';
import { joined, stretches } from './vectors.ts';

export const DEFAULT_MEMORY = 8;
export const DEFAULT_INNER_ITERATIONS = 5;
const DEFAULT_ILLUMINATION_FLOOR = 0.05;

/** The starting model, and what holds it. A model is the samples of each part in turn, all on one lattice. */
export interface Constraints extends Pick<DescentSettings, 'parts' | 'free'> {
  lattice: Lattice;
  model: Float64Array;
}

export interface OptimiserSettings
  extends Partial<Pick<DescentSettings, 'method' | 'memory' | 'innerIterations' | 'nystromRank'>> {
  /** Whether to scale by the illumination, or the floor to scale with. */
  illumination?: boolean | number;
  smoothing: Smoothing;
  smoother?: Smoother;
  /** Those of each part. */
  regularisers: Regulariser[][];
}

export interface MisfitImage {
  misfit: number;
  /** The gradient; with a `change`, the Gauss-Newton Hessian times it. */
  image: Float64Array;
  /** One value for each node of the lattice. Empty unless asked for. */
  illumination: Float64Array;
}

/** The misfit of all the data, or of a batch. */
export interface DataTerm<E extends MisfitImage> {
  /** What makes a batch's sum an estimate of the whole; 1 for all the data. */
  upscaling: number;
  /** The state in hand was measured in another way, as by an earlier release. */
  isNew?: boolean;
  evaluate(request: { model: Float64Array; change?: Float64Array; illuminate?: boolean }): Promise<E>;
}

export interface OptimiserState extends Iterate {
  firstMisfit: number;
  /** From the illumination, and the balance between the parts; absent where there is neither. */
  scaling?: Float64Array;
  pairs: CurvaturePair[];
}

export interface Reached<E> {
  state: OptimiserState;
  misfit: number;
  penalty: number;
  evaluation: E;
}

type Measured<E> = Iterate & { terms: Omit<Reached<E>, 'state'> };

export class Optimiser {
  readonly #start: Constraints;
  readonly #settings: OptimiserSettings;
  readonly #filters: () => LinearMap[];

  constructor(start: Constraints, settings: OptimiserSettings) {
    this.#start = start;
    this.#settings = settings;
    const filterOf = (free: Uint8Array): LinearMap =>
      halfFilter(start.lattice, settings.smoothing, free, settings.smoother);
    this.#filters = once(() => stretches(start.free, start.parts.length).map(filterOf));
  }

  /** Measures a model to start from. The illumination is blurred over `blur` metres. */
  async begin<E extends MisfitImage>(model: Float64Array, data: DataTerm<E>, blur: number): Promise<Reached<E>> {
    const { illumination = true } = this.#settings;
    const { lattice, parts, free } = this.#start;
    const evaluation = await data.evaluate({ model, illuminate: illumination !== false });
    const firstMisfit = evaluation.misfit || 1;
    const floor = typeof illumination === 'number' ? illumination : DEFAULT_ILLUMINATION_FLOOR;
    const scalingOf = (moves: Uint8Array): Float64Array =>
      illuminationScaling(lattice, evaluation.illumination, moves, { floor, blur });
    const lit = illumination ? joined(stretches(free, parts.length).map(scalingOf)) : undefined;
    const { terms, ...iterate } = this.#measure(model, evaluation, data.upscaling, firstMisfit);
    const scaling = parts.length > 1 ? this.#balanced(iterate, lit) : lit;
    return { ...terms, state: { ...iterate, firstMisfit, scaling, pairs: [] } };
  }

  async iterate<E extends MisfitImage>(state: OptimiserState, data: DataTerm<E>): Promise<Reached<E> | undefined> {
    const { method = 'lbfgs', memory = DEFAULT_MEMORY, innerIterations = DEFAULT_INNER_ITERATIONS } = this.#settings;
    const { free, parts } = this.#start;
    const objective = {
      evaluate: async (model: Float64Array): Promise<Measured<E>> =>
        this.#measure(model, await data.evaluate({ model }), data.upscaling, state.firstMisfit),
      hessian: async (model: Float64Array, change: Float64Array): Promise<Float64Array> => {
        const [{ image }, factor] = [await data.evaluate({ model, change }), data.upscaling / state.firstMisfit];
        const ofPenalty = this.#penalty(model).hessian(change);
        return ofPenalty.map((value, i) => value + factor * image[i]);
      },
    };
    const from = data.upscaling > 1 || data.isNew ? await objective.evaluate(state.model) : state;
    const precondition = preconditioner(this.#filters(), this.#scale(from, state.scaling));
    const settings = {
      method,
      memory,
      innerIterations,
      nystromRank: this.#settings.nystromRank,
      parts,
      free,
      precondition,
    };
    const descent = await descend(objective, from, state.pairs, settings);
    if (!descent) return undefined;
    const { terms, ...iterate } = descent.reached;
    return { ...terms, state: { ...state, ...iterate, pairs: descent.pairs } };
  }

  /** With a solver for a smoother, it also inverts the regularisers' Hessian. */
  #scale({ model, value, gradient }: Iterate, scaling?: Float64Array): LinearMap {
    const { smoother = 'gaussian', regularisers } = this.#settings;
    if (smoother === 'gaussian' || regularisers.flat().length === 0) return scaledBy(scaling);
    const { lattice, parts, free } = this.#start;
    const penalty = this.#penalty(model);
    const ofMisfit = gradient.map((one, i) => (free[i] ? one - penalty.gradient[i] : 0));
    const curvature = misfitCurvature(value - penalty.value, ofMisfit, scaling);
    if (!(curvature > 0 && Number.isFinite(curvature))) return scaledBy(scaling);
    return byParts(
      stretches(model, parts.length).map((values, part) => {
        const { hessian } = this.#penaltyOf(part, values);
        const relative: LinearMap = (change) => hessian(change).map((one) => one / curvature);
        const own = scaling && stretches(scaling, parts.length)[part];
        return regularisedScaling(lattice, stretches(free, parts.length)[part], relative, own, smoother);
      }),
    );
  }

  #balanced({ model, gradient }: Iterate, scaling?: Float64Array): Float64Array {
    const { parts, free } = this.#start;
    const update = preconditioner(this.#filters(), scaledBy(scaling))(gradient).map((one, i) => free[i] * one);
    const factors = balancingFactors(model, update, parts);
    return model.map((_, i) => (scaling?.[i] ?? 1) * factors[Math.floor((i * parts.length) / model.length)]);
  }

  #penalty(model: Float64Array): Required<Penalty> {
    const { length } = this.#start.parts;
    const penalties = stretches(model, length).map((values, part) => this.#penaltyOf(part, values));
    return {
      value: penalties.reduce((sum, { value }) => sum + value, 0),
      gradient: joined(penalties.map(({ gradient }) => gradient)),
      hessian: (change) => joined(stretches(change, length).map((values, part) => penalties[part].hessian(values))),
    };
  }

  #penaltyOf(part: number, values: Float64Array): Required<Penalty> {
    const { lattice, model, parts } = this.#start;
    const first = { lattice, values: stretches(model, parts.length)[part] };
    const penalties = this.#settings.regularisers[part].map((regulariser) => regulariser({ lattice, values }, first));
    const isSound = (penalty: Penalty): boolean =>
      Number.isFinite(penalty?.value) &&
      penalty.gradient?.length === values.length &&
      penalty.gradient.every(Number.isFinite);
    if (penalties.every(isSound)) return sumOfPenalties(penalties, values.length);
    throw new InputError(`A regulariser must give a finite value, and a gradient of ${values.length} finite numbers.`);
  }

  #measure<E extends MisfitImage>(model: Float64Array, evaluation: E, upscaling: number, first: number): Measured<E> {
    const [penalty, misfit, { free }] = [this.#penalty(model), upscaling * evaluation.misfit, this.#start];
    return {
      model,
      value: misfit / first + penalty.value,
      gradient: penalty.gradient.map((value, i) => (free[i] ? value + (upscaling / first) * evaluation.image[i] : 0)),
      terms: { misfit, penalty: penalty.value, evaluation },
    };
  }
}
