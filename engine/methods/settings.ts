import type { Precision } from '../grid/geometry.ts';

export type MethodName = 'deflation' | 'lean' | 'leanest' | 'madp' | 'cslp' | 'direct';

/** Each method reads its own further settings from the same record. */
export interface SolverSettings {
  method: 'auto' | MethodName;
  /** On the true relative residual. */
  tolerance: number;
  maxIterations?: number;
  precision: Precision;
  maxMemoryBytes?: number;
}

export type Backend = 'wasm' | 'native';
export type BackendChoice = 'auto' | Backend;

export interface Resources {
  threads: number;
  backend: BackendChoice;
  /** How many shots will share one set-up. */
  shots: number;
}
