import type { SchemeName } from '../../../grid/grid.ts';

/** K = e1 - a e2 + b e3 and M = 1 - m1 e1 + m2 e2 - m3 e3, in the symmetric polynomials of Dx, Dy and Dz. */
export interface Stencil {
  scheme: SchemeName;
  a: number;
  b: number;
  m1: number;
  m2: number;
  m3: number;
}
