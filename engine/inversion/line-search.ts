// A projected line search for the weak Wolfe conditions (Nocedal and Wright 2006).
// Needs: a descent direction, and the value and gradient at each trial. Stores: the best trial so far.
// Stops: when the conditions hold, at the longest step, or after MOST_TRIALS trials.
import { difference, dot } from './vectors.ts';

export interface Iterate {
  model: Float64Array;
  value: number;
  gradient: Float64Array;
}

export interface SearchRequest<T extends Iterate> {
  from: Iterate;
  direction: Float64Array;
  /** The first step to try, and the longest allowed. */
  step: number;
  longest: number;
  /** Brings a model within its bounds. */
  project(model: Float64Array): Float64Array;
  evaluate(model: Float64Array): Promise<T>;
}

const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const MOST_TRIALS = 8;
const GROWTH = 4;

/** Once a step has been too long, sufficient decrease alone will do. Undefined when no trial was lower. */
export async function searchLine<T extends Iterate>(request: SearchRequest<T>): Promise<T | undefined> {
  const { from, direction, longest, project, evaluate } = request;
  let step = Math.min(request.step, longest);
  let best: T | undefined;
  let overshot = false;
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const model = project(from.model.map((value, i) => value + step * direction[i]));
    const move = difference(model, from.model);
    const promised = dot(from.gradient, move);
    const reached = promised < 0 ? await evaluate(model) : undefined;
    if (reached && reached.value <= from.value + SUFFICIENT_DECREASE * promised) {
      if (best && best.value <= reached.value) return best;
      const isFlatter = dot(reached.gradient, move) >= SUFFICIENT_FLATTENING * promised;
      if (isFlatter || overshot || step === longest) return reached;
      best = reached;
      step = Math.min(GROWTH * step, longest);
      continue;
    }
    if (best) return best;
    overshot = true;
    const parabola = reached ? -promised / (2 * (reached.value - from.value - promised)) : 0;
    step *= parabola > 0.1 ? Math.min(0.5, parabola) : 0.1;
  }
  return best;
}
