// The optimiser works on 1 / Q, in which the data are nearly linear. Models, bounds and gradients are in Q.

import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import type { ModelSpace } from './model-space.ts';

/** A property as its errors are measured. Those of Q would be ruled by rocks that hardly attenuate. */
export const asMeasured = (model: ModelValues, parameter?: ParameterName): ModelValues =>
  parameter === 'q' ? { ...model, values: model.values.map((value) => 1 / value) } : model;

/** Q is drawn as 1000 / Q, in which the rocks that attenuate stand out. */
export const asDrawn = (model: ModelValues, parameter: ParameterName): ModelValues =>
  parameter === 'q' ? { ...model, values: model.values.map((value) => 1000 / value) } : model;

/** A model with the reciprocal of its Q: from the user's units to the optimiser's, and back. */
export function withReciprocalQ(space: ModelSpace, model: Float64Array): Float64Array {
  if (!space.split(model).q) return model;
  const result = model.slice();
  const { q = [] } = space.split(result);
  for (let i = 0; i < q.length; i++) q[i] = 1 / q[i];
  return result;
}

/** A change or a gradient, times the derivative of `withReciprocalQ` at a model. Lossless samples stay so. */
export function throughReciprocalQ(space: ModelSpace, model: Float64Array, values: Float64Array): Float64Array {
  const at = space.split(model).q;
  if (!at) return values;
  const result = values.slice();
  const { q = [] } = space.split(result);
  for (let i = 0; i < q.length; i++) q[i] = at[i] ? -q[i] / at[i] ** 2 : 0;
  return result;
}
