import { bicgstab } from './bicgstab.ts';
import { dqgmres } from './dqgmres.ts';
import { gcr } from './gcr.ts';
import { fgmres, gmres, leftGmres } from './gmres.ts';
import { idr } from './idr.ts';
import type { KrylovMethod } from './method.ts';

/** The methods that take any preconditioner. CG needs a positive definite one, or its own deflation. */
export const KRYLOV_METHODS = {
  gmres,
  'left-gmres': leftGmres,
  fgmres,
  gcr,
  dqgmres,
  bicgstab,
  idr,
} satisfies Record<string, KrylovMethod>;
