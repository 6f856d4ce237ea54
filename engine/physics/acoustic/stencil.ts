import { add, type Complex, mul, ONE, scale, sub } from '../../complex.ts';
import type { SchemeName } from '../../grid/grid.ts';

/** K = e1 - a e2 + b e3 and M = 1 - m1 e1 + m2 e2 - m3 e3, in the symmetric polynomials of Dx, Dy and Dz. */
export interface Stencil {
  scheme: SchemeName;
  a: number;
  b: number;
  m1: number;
  m2: number;
  m3: number;
}

/** Fitted down to 4 points per wavelength for the finest level, and 3 for the others: see scripts/fit-stencil.ts. */
export const STENCILS = {
  fine: { scheme: 'compact', a: 0.1654501, b: 0.0417309, m1: 0.09, m2: 0.0226048, m3: 0.0014993 },
  coarse: { scheme: 'compact', a: 0.1620032, b: 0.052299, m1: 0.09, m2: 0.0248032, m3: 0.0008353 },
  secondOrder: { scheme: 'second-order', a: 0, b: 0, m1: 0, m2: 0, m3: 0 },
} as const satisfies Record<string, Stencil>;

export const finestStencil = (scheme: SchemeName): Stencil =>
  scheme === 'compact' ? STENCILS.fine : STENCILS.secondOrder;

/** K and M on a mode whose second differences have these eigenvalues. */
export function symbol(stencil: Stencil, x: Complex, y: Complex, z: Complex): { stiffness: Complex; mass: Complex } {
  const xy = mul(x, y);
  const [e1, e2, e3] = [add(add(x, y), z), add(xy, mul(add(x, y), z)), mul(xy, z)];
  return {
    stiffness: add(sub(e1, scale(e2, stencil.a)), scale(e3, stencil.b)),
    mass: add(sub(ONE, scale(e1, stencil.m1)), sub(scale(e2, stencil.m2), scale(e3, stencil.m3))),
  };
}
