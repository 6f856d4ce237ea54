// One iteration of L-BFGS or truncated Gauss-Newton within bounds, by two-metric projection (Bertsekas 1982).
// Needs: an objective with its gradient, and a preconditioner. Stores: at most `memory` curvature pairs.
// Stops: at the point that the line search accepts, or with nothing when steepest descent too finds no lower one.
import { type CurvaturePair, isConvex, type LinearMap, lbfgsDirection, newtonDirection } from './directions.ts';
import { type Iterate, searchLine } from './line-search.ts';
import { sketchedPreconditioner } from './sketch.ts';
import { difference, dot, largestSize } from './vectors.ts';

export interface Objective<T extends Iterate> {
  evaluate(model: Float64Array): Promise<T>;
  /** The Gauss-Newton Hessian at a model, times a change of it. */
  hessian(model: Float64Array, change: Float64Array): Promise<Float64Array>;
}

export interface Bounds {
  min: number;
  max: number;
}

/** One parameter's stretch of the model. All are of one length. */
export interface Part {
  bounds: Bounds;
  /** What a change is measured against; each sample's own value unless given. */
  size?: number;
}

export interface DescentSettings {
  method: 'lbfgs' | 'gauss-newton';
  memory: number;
  innerIterations: number;
  /** Further Hessian products, which improve the preconditioner of each Gauss-Newton step. */
  nystromRank?: number;
  parts: Part[];
  /** 0 where the model is fixed. */
  free: Uint8Array;
  /** Symmetric and positive semi-definite. */
  precondition: LinearMap;
}

/** As shares of each sample's size: the first trial when no curvature is known, and the most that one iteration may do. */
const FIRST_CHANGE = 0.02;
const MOST_CHANGE = 0.25;

export const within = ({ min, max }: Bounds, value: number): number => Math.min(max, Math.max(min, value));

/** Samples that the gradient presses against a bound sit the iteration out. */
export async function descend<T extends Iterate>(
  objective: Objective<T>,
  from: Iterate,
  pairs: CurvaturePair[],
  { method, memory, innerIterations, nystromRank, parts, free, precondition }: DescentSettings,
): Promise<{ reached: T; pairs: CurvaturePair[] } | undefined> {
  const { model } = from;
  const partAt = (i: number): Part => parts[Math.floor((i * parts.length) / model.length)];
  const isPressed = (i: number): boolean =>
    from.gradient[i] > 0 ? model[i] <= partAt(i).bounds.min : model[i] >= partAt(i).bounds.max;
  const moves = free.map((isFree, i) => Number(isFree && !isPressed(i)));
  const restrict: LinearMap = (values) => values.map((value, i) => (moves[i] ? value : 0));
  const scaled: LinearMap = (values) => restrict(precondition(restrict(values)));
  const gradient = restrict(from.gradient);

  const search = async (direction: Float64Array, isScaled: boolean): Promise<T | undefined> => {
    if (!(dot(direction, gradient) < 0)) return undefined;
    const size = largestSize(direction.map((value, i) => value && value / (partAt(i).size ?? model[i])));
    return searchLine({
      from: { ...from, gradient },
      direction,
      step: isScaled ? 1 : FIRST_CHANGE / size,
      longest: MOST_CHANGE / size,
      project: (trial) => trial.map((value, i) => (moves[i] ? within(partAt(i).bounds, value) : model[i])),
      evaluate: (trial) => objective.evaluate(trial),
    });
  };

  const usable = pairs.map(({ s, y }) => ({ s: restrict(s), y: restrict(y) })).filter(isConvex);
  let reached: T | undefined;
  if (method === 'gauss-newton') {
    const hessian = async (change: Float64Array): Promise<Float64Array> =>
      restrict(await objective.hessian(model, change));
    const improved = nystromRank ? await sketchedPreconditioner(hessian, scaled, model.length, nystromRank) : scaled;
    reached = await search(await newtonDirection(gradient, hessian, improved, innerIterations), true);
  } else if (usable.length > 0) {
    reached = await search(lbfgsDirection(gradient, usable, scaled), true);
  }
  const trusted = reached ? pairs : [];
  reached ??= await search(lbfgsDirection(gradient, [], scaled), false);
  if (!reached) return undefined;
  if (method === 'gauss-newton') return { reached, pairs: [] };
  const pair = { s: difference(reached.model, model), y: difference(reached.gradient, from.gradient) };
  return { reached, pairs: (isConvex(pair) ? [...trusted, pair] : trusted).slice(-memory) };
}
