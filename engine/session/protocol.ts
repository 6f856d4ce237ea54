import type { Backend } from '../compute/backends.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Grid } from '../grid/grid.ts';
import type { Medium } from '../grid/medium.ts';
import type { DirectedPoint, Source } from '../grid/points.ts';
import type { CompressedRows } from '../linalg/assembled.ts';
import type { Outcome } from '../linalg/krylov/outer.ts';
import type { MethodName, SolverSettings } from '../methods/settings.ts';
import type { ColumnFits } from '../physics/acoustic/column-fit/fits.ts';
import type { SurfaceFit } from '../physics/topography/surface-fit.ts';
import type { SolvePlan } from './plan.ts';

export interface Problem {
  grid: Grid;
  medium: Medium;
  fits?: ColumnFits;
  surface?: SurfaceFit;
  frequency: number;
  /** In 1/s: the angular frequency is 2 pi f + i damping. */
  damping?: number;
  settings: SolverSettings;
  /** How many shots will share this set-up. */
  shots: number;
}

export interface Prepared {
  backend: Backend;
  /** The vector instructions in use. */
  instructions: string;
  threads: number;
  method: MethodName;
  levels: number;
  /** How many shots are best given to one call. */
  batchSize: number;
  memoryBytes: number;
  notes: string[];
}

/** Sources that fire together. */
export interface Shot {
  sources: Source[];
  /** The shot's own, in place of the sampling's. */
  receivers?: DirectedPoint[];
  /** Added as it is to the right-hand side f of (K - kappa M) u = f: complex, interleaved, on the whole lattice. */
  forcing?: FloatArray;
  /** Looser than the problem's. */
  tolerance?: number;
}

export interface Sampling {
  receivers: DirectedPoint[];
  /** `window`: the pressure inside the domain. `lattice`: M u on every node, without the amplitude factor. */
  field?: 'window' | 'lattice';
  /** For a `lattice` field of `forcing` alone: that of the transposed operator, where the two differ. */
  transposed?: boolean;
}

export interface ShotResult extends Outcome {
  seconds: number;
  /** The work done, in applications of the finest stencil. */
  sweeps: number;
  /** Complex, interleaved. */
  receivers: Float64Array;
  /** Complex, interleaved, indexed [z, y, x]. */
  field?: FloatArray;
}

export interface IterationEvent {
  shot: number;
  iteration: number;
  residual: number;
}

/** A question to the bare system A u = f. Vectors are complex, interleaved, and on the whole lattice. */
export type RawCall =
  | { name: 'apply'; values: FloatArray; adjoint: boolean }
  | { name: 'solve'; values: FloatArray; adjoint: boolean }
  | { name: 'pressure'; values: FloatArray }
  | { name: 'source'; shot: Shot }
  | { name: 'matrix' };

export interface RawSolution extends Omit<Outcome, 'coarseIterations'> {
  values: FloatArray;
}

export interface RawResults extends Record<'apply' | 'pressure' | 'source', { values: FloatArray }> {
  solve: RawSolution;
  matrix: CompressedRows;
}

export type Answer = Prepared | ShotResult[] | RawResults[RawCall['name']];

export type Request =
  | { kind: 'prepare'; problem: Problem; plan: SolvePlan; capacity: number }
  | { kind: 'raw'; call: RawCall }
  | { kind: 'solve'; shots: Shot[]; sampling: Sampling };

export type Reply =
  | { kind: 'iteration'; event: IterationEvent }
  | { kind: 'done'; value: Answer }
  | { kind: 'failed'; message: string; stack?: string; badInput: boolean };
