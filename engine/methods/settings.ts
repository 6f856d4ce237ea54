import type { BackendChoice } from '../compute/backends.ts';
import type { Precision } from '../compute/precision.ts';

/** The algebraic preconditioners that solve a job, on its assembled matrix. */
export const ASSEMBLED_METHODS = ['gemslr', 'mclr', 'schur-ilu', 'lowrank-update', 'ddlr1'] as const;
export type AssembledName = (typeof ASSEMBLED_METHODS)[number];

/** Those that smooth a model by diffusion. */
export const DIFFUSION_SOLVERS = [
  'jacobi',
  'amg-greedy',
  'amg-qr',
  'ngilu',
  'mflr',
  'nystrom-schur',
  'poly-schur',
] as const;
export type DiffusionSolver = (typeof DIFFUSION_SOLVERS)[number];

export type MethodName = AssembledName | 'deflation' | 'lean' | 'leanest' | 'madp' | 'cslp' | 'direct';

/** Each method reads its own further settings from the same record. */
export interface SolverSettings {
  method: 'auto' | MethodName;
  /** On the true relative residual. */
  tolerance: number;
  maxIterations?: number;
  precision: Precision;
  maxMemoryBytes?: number;
}

export interface Resources {
  threads: number;
  backend: BackendChoice;
  /** How many shots will share one set-up. */
  shots: number;
}
