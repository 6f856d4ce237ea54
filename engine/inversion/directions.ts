// Search directions: L-BFGS (Nocedal 1980) and truncated Newton (Metivier et al. 2013).
// Needs: a gradient, a symmetric preconditioner, and curvature pairs or Hessian products. Stores: a few work arrays.
// Stops: Newton's inner iteration ends at the forcing term, at its limit of products, or where curvature is not positive.
import { addScaled, dot } from './vectors.ts';

export type LinearMap = (values: Float64Array) => Float64Array;

/** A step of the model, and the change of the gradient over it. */
export interface CurvaturePair {
  s: Float64Array;
  y: Float64Array;
}

export const isConvex = ({ s, y }: CurvaturePair): boolean => dot(s, y) > 1e-10 * Math.sqrt(dot(s, s) * dot(y, y));

/** The two-loop recursion of L-BFGS, on convex pairs from the oldest to the newest. */
export function lbfgsDirection(gradient: Float64Array, pairs: CurvaturePair[], precondition: LinearMap): Float64Array {
  const remainder = gradient.map((value) => -value);
  const shares = new Float64Array(pairs.length);
  for (let i = pairs.length - 1; i >= 0; i--) {
    const { s, y } = pairs[i];
    shares[i] = dot(s, remainder) / dot(s, y);
    addScaled(remainder, -shares[i], y);
  }
  const newest = pairs.at(-1);
  const size = newest ? dot(newest.s, newest.y) / dot(newest.y, precondition(newest.y)) : 1;
  const direction = precondition(remainder).map((value) => size * value);
  for (const [i, { s, y }] of pairs.entries()) addScaled(direction, shares[i] - dot(y, direction) / dot(s, y), s);
  return direction;
}

/** The inner iteration ends once its preconditioned residual has fallen to this share. */
const FORCING = 0.1;

/** Preconditioned conjugate gradients on H d = -g, cut short. Zero if H has no curvature. */
export async function newtonDirection(
  gradient: Float64Array,
  hessian: (change: Float64Array) => Promise<Float64Array>,
  precondition: LinearMap,
  mostProducts: number,
): Promise<Float64Array> {
  const direction = new Float64Array(gradient.length);
  const residual = gradient.map((value) => -value);
  let search = precondition(residual);
  let size = dot(residual, search);
  const enough = FORCING ** 2 * size;
  for (let products = 0; products < mostProducts && size > enough; products++) {
    const product = await hessian(search);
    const curvature = dot(search, product);
    if (!(curvature > 0)) break;
    addScaled(direction, size / curvature, search);
    addScaled(residual, -size / curvature, product);
    const next = precondition(residual);
    const nextSize = dot(residual, next);
    addScaled(next, nextSize / size, search);
    [search, size] = [next, nextSize];
  }
  return direction;
}
