import { add, type Complex, mul, ONE, scale, sub } from '../../complex.ts';
import type { Grid } from '../../grid/grid.ts';

import type { Stencil } from './kernels/stencil-weights.ts';

export type { Stencil };

/** Each is fitted to the waves that it will carry, down to 6, 4 and 3 points per wavelength: see scripts/fit-stencil.ts. */
export const STENCILS = {
  fine: { scheme: 'compact', a: 0.1664416, b: 0.0366443, m1: 0.09, m2: 0.0214086, m3: 0.001742 },
  sparse: { scheme: 'compact', a: 0.1654501, b: 0.0417309, m1: 0.09, m2: 0.0226048, m3: 0.0014993 },
  coarse: { scheme: 'compact', a: 0.1620032, b: 0.052299, m1: 0.09, m2: 0.0248032, m3: 0.0008353 },
  secondOrder: { scheme: 'second-order', a: 0, b: 0, m1: 0, m2: 0, m3: 0 },
} as const satisfies Record<string, Stencil>;

/** Below this sampling the stencil that is fitted down to 4 points has the smaller error. */
const LEAST_FINE_SAMPLING = 5.3;

export function finestStencil({ scheme, pointsPerWavelength }: Grid): Stencil {
  if (scheme !== 'compact') return STENCILS.secondOrder;
  return pointsPerWavelength < LEAST_FINE_SAMPLING ? STENCILS.sparse : STENCILS.fine;
}

/** K and M on a mode whose second differences have these eigenvalues. */
export function symbol(stencil: Stencil, x: Complex, y: Complex, z: Complex): { stiffness: Complex; mass: Complex } {
  const xy = mul(x, y);
  const [e1, e2, e3] = [add(add(x, y), z), add(xy, mul(add(x, y), z)), mul(xy, z)];
  return {
    stiffness: add(sub(e1, scale(e2, stencil.a)), scale(e3, stencil.b)),
    mass: add(sub(ONE, scale(e1, stencil.m1)), sub(scale(e2, stencil.m2), scale(e3, stencil.m3))),
  };
}
