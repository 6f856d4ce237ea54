/** What a user may choose of the published methods. The job's schema is built from these lists. */

import type { PerAxis } from '../../axes.ts';
import { InputError } from '../../errors.ts';
import type { SolverSettings } from '../settings.ts';

export const CHOICES = {
  krylov: ['gmres', 'left-gmres', 'fgmres', 'gcr', 'dqgmres', 'bicgstab', 'idr', 'cg'],
  variant: ['madp', 'madp-v3', 'small-shift'],
  inverse: ['v-cycle', 'f-cycle', 'w-cycle', 'full-multigrid', 'polynomial', 'none'],
  smoother: ['jacobi', 'line', 'gmres'],
  interpolation: ['linear', 'erlangga', 'chen-cheng'],
  coarseOperator: ['rediscretised', 'derived', 'galerkin'],
} as const;

export type Choice<Key extends keyof typeof CHOICES> = (typeof CHOICES)[Key][number];

export interface PublishedSettings extends SolverSettings {
  krylov?: Choice<'krylov'>;
  /** Iterations between restarts, or DQGMRES's window. */
  restart?: number;
  /** The s of IDR(s). */
  shadowSpace?: number;
  /** CG's deflation boxes along each axis. */
  subdomains?: Partial<PerAxis<number>>;
  /** The preconditioner has (1 + i shift) k^2. */
  shift?: number;
  /** Replaces the 1, for CSLP by multigrid. */
  realShift?: number;
  /** The finest included. */
  levels?: number;
  coarseOperator?: Choice<'coarseOperator'>;
  variant?: Choice<'variant'>;
  /** For levels 2, 3 and so on. A level with null, or beyond the list, takes one step. */
  levelTolerances?: (number | null)[];
  gamma?: number;
  inverse?: Choice<'inverse'>;
  degree?: number;
  smoother?: Choice<'smoother'>;
  relaxation?: number;
  sweeps?: number;
  interpolation?: Choice<'interpolation'>;
}

export function refuseUnused(
  settings: PublishedSettings,
  keys: readonly (keyof PublishedSettings)[],
  when: string,
): void {
  const key = keys.find((name) => settings[name] !== undefined);
  if (key) throw new InputError(`solver.${key} has no effect ${when}. Leave it out.`);
}
