import { AXES } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Lattice } from '../grid/geometry.ts';
import type { ModelValues } from './smoothing.ts';
import { addScaled, difference, dot } from './vectors.ts';

export interface Penalty {
  value: number;
  /** By each sample of the model. */
  gradient: Float64Array;
  /** A positive semi-definite second derivative times a change of the model, for Gauss-Newton. */
  hessian?: (change: Float64Array) => Float64Array;
}

/** A penalty on a model, which is added to the misfit relative to its first value. */
export type Regulariser = (model: ModelValues, start: ModelValues) => Penalty;

/** Visits each pair of neighbouring samples, with the inverse of their distance. */
function eachLink({ shape, spacing }: Lattice, visit: (from: number, to: number, inverse: number) => void): void {
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  for (const axis of AXES) {
    const [stride, inverse] = [strides[axis], 1 / spacing[axis]];
    const period = stride * shape[axis];
    for (let first = 0; first < strides.z * shape.z; first += period) {
      for (let from = first; from < first + period - stride; from++) visit(from, from + stride, inverse);
    }
  }
}

/** The square of the size of the gradient in space at each sample, by forward differences, in 1/s^2. */
function gradientSquares(lattice: Lattice, values: FloatArray): Float64Array {
  const squares = new Float64Array(values.length);
  eachLink(lattice, (from, to, inverse) => {
    squares[from] += ((values[to] - values[from]) * inverse) ** 2;
  });
  return squares;
}

/** Minus the divergence of `conductance` times the gradient in space. */
function diffusion(lattice: Lattice, conductance: (sample: number) => number): (values: FloatArray) => Float64Array {
  return (values) => {
    const result = new Float64Array(values.length);
    eachLink(lattice, (from, to, inverse) => {
      const flux = conductance(from) * (values[to] - values[from]) * inverse * inverse;
      result[from] -= flux;
      result[to] += flux;
    });
    return result;
  };
}

function quadratic(change: Float64Array, hessian: (values: Float64Array) => Float64Array): Penalty {
  const gradient = hessian(change);
  return { value: dot(change, gradient) / 2, gradient, hessian };
}

/** Half the mean square of the slope of the change from the start, in 1/s^2. */
export const tikhonov =
  (weight: number): Regulariser =>
  ({ lattice, values }, start) =>
    quadratic(
      difference(values, start.values),
      diffusion(lattice, () => weight / values.length),
    );

/** Half the mean square of the relative change from the start. */
export const damping =
  (weight: number): Regulariser =>
  ({ values }, start) =>
    quadratic(difference(values, start.values), (change) =>
      change.map((value, i) => (weight * value) / (values.length * start.values[i] ** 2)),
    );

/** In 1/s: a tenth of the rise of velocity with depth in ordinary sediments. Gentler slopes are penalised as squares. */
const ROUNDING = 0.05;

/** The mean size of the model's slope, in 1/s. Its Hessian is the lagged diffusivity of Vogel and Oman (1996). */
export const totalVariation =
  (weight: number): Regulariser =>
  ({ lattice, values }) => {
    const sizes = gradientSquares(lattice, values).map((square) => Math.sqrt(square + ROUNDING ** 2));
    const share = weight / values.length;
    const hessian = diffusion(lattice, (sample) => share / sizes[sample]);
    return {
      value: share * sizes.reduce((sum, size) => sum + (size - ROUNDING), 0),
      gradient: hessian(values),
      hessian,
    };
  };

const BUILT_IN = { tikhonov, damping, totalVariation };

export const regularisersOf = (weights: Partial<Record<keyof typeof BUILT_IN, number>> = {}): Regulariser[] =>
  Object.entries(BUILT_IN).flatMap(([name, make]) => {
    const weight = weights[name as keyof typeof BUILT_IN];
    return weight ? [make(weight)] : [];
  });

/** A penalty on velocities, put on another parameter by way of the velocities `offset + slope * value`. */
export function rescaled(regulariser: Regulariser, offset: number, slope: number): Regulariser {
  const asVelocities = ({ lattice, values }: ModelValues): ModelValues => ({
    lattice,
    values: Float64Array.from(values, (value) => offset + slope * value),
  });
  return (model, start) => {
    const { value, gradient, hessian } = regulariser(asVelocities(model), asVelocities(start));
    return {
      value,
      gradient: gradient.map((one) => slope * one),
      hessian: hessian && ((change) => hessian(change).map((one) => slope * slope * one)),
    };
  };
}

export function sumOfPenalties(penalties: Penalty[], samples: number): Required<Penalty> {
  const total = (part: (penalty: Penalty) => Float64Array | undefined): Float64Array => {
    const sum = new Float64Array(samples);
    for (const values of penalties.map(part)) if (values) addScaled(sum, 1, values);
    return sum;
  };
  return {
    value: penalties.reduce((sum, { value }) => sum + value, 0),
    gradient: total(({ gradient }) => gradient),
    hessian: (change) => total(({ hessian }) => hessian?.(change)),
  };
}
