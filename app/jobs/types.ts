import type { Complex } from '../../engine/complex.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import type { Boundaries, Domain, Face, Lattice, Point } from '../../engine/grid/geometry.ts';
import type { MapPlacement } from '../../models/common/map-placement.ts';
import type { Job } from './schema/job.ts';

export type Backend = 'auto' | 'wasm' | 'native';

/** A value for each axis; y is absent in 2D. */
export interface Xyz {
  x: number;
  y?: number;
  z: number;
}

export interface PlanOptions {
  /** The folder that the job's paths are relative to; the working directory by default. */
  baseDir?: string;
  /** Every core by default. */
  threads?: number;
  backend?: Backend;
  signal?: AbortSignal;
}

export interface GridPlan {
  frequency: number;
  spacing: Xyz;
  /** Every unknown, the absorbing layers included. */
  shape: Xyz;
  origin: Xyz;
  unknowns: number;
  pointsPerWavelength: number;
  /** How far the grid reaches beyond each face of the domain, in metres. */
  layers: Record<Face, number>;
  method: string;
  /** How many solves run side by side, and the threads that each one has. */
  sessions: number;
  threadsPerSession: number;
  peakMemoryBytes: number;
  /** A rough time for all of this frequency's solves. */
  seconds: number;
}

export interface Plan {
  /** Of the whole process. */
  peakMemoryBytes: number;
  /** `solver.maxMemory`, or what this machine has free. */
  availableMemoryBytes: number;
  /** When false, `solve` refuses the job, and the first warning says why. */
  fits: boolean;
  diskBytes: number;
  seconds: number;
  threads: number;
  domain: Domain;
  boundaries: Boundaries;
  damping: number;
  sources: Point[];
  receivers: Point[];
  /** The length of the results' source axis: fewer than the sources when some fire together. */
  shots: number;
  reciprocity: boolean;
  /** Linear systems to solve, over all frequencies. */
  solves: number;
  grids: GridPlan[];
  warnings: string[];
  /** What was taken for granted in reading the files, such as their units. */
  assumptions: string[];
}

export interface Shard {
  /** From 1 to count. */
  index: number;
  count: number;
}

export interface SolveOptions extends PlanOptions {
  /** The run folder. Without it nothing is written, and the results are held in memory. */
  out?: string;
  /** Replaces a run that the folder holds. Without this the same job resumes, and any other is refused. */
  overwrite?: boolean;
  /** Does one part of the job, in a folder that the parts share. */
  shard?: Shard;
  onProgress?: (event: ProgressEvent) => void;
}

export type Stage = 'reading' | 'preparing' | 'solving' | 'writing';

export type ProgressDetail =
  | { type: 'planned'; plan: Plan }
  | { type: 'stage'; stage: Stage; frequency?: number }
  | { type: 'iteration'; frequency: number; source: number; iteration: number; residual: number }
  | { type: 'solved'; solve: SolveRecord }
  | { type: 'warning'; message: string };

export interface ProgressTotals {
  /** Solves finished, with those of an earlier, interrupted run. */
  done: number;
  total: number;
  /** Of the work, from 0 to 1; it never falls. */
  fraction: number;
  elapsedSeconds: number;
  secondsLeft: number | null;
}

/** Plain data. Under reciprocity, `source` is the index of the receiver that is solved from. */
export type ProgressEvent = ProgressDetail & ProgressTotals;

export interface GridRecord {
  shape: Xyz;
  spacing: Xyz;
  origin: Xyz;
}

export interface SolveRecord {
  frequency: number;
  frequencyIndex: number;
  /** The index on the source axis of the receiver values. */
  source: number;
  converged: boolean;
  iterations: number;
  /** The true relative residual; null when the solve broke down. */
  residual: number | null;
  seconds: number;
  /** The solver's grid cut to the domain, on which the wavefield lies. */
  grid: GridRecord;
  /** From a format to a path in the run folder. `png` is the picture of slices. */
  files: Record<string, string>;
  method: string;
  /** Absent when the solver never started. */
  backend?: string;
  /** Of the whole grid, the absorbing layers included. */
  unknowns: number;
  levels: number;
  sweeps: number;
  history: number[];
  notes: string[];
  /** Why the solve gave no values. Its receivers are NaN. */
  error?: string;
}

/** A job with its defaults filled in, its points and frequencies listed, and its paths absolute. */
export type ResolvedJob = Omit<Job, 'sources' | 'receivers' | 'domain' | 'boundaries'> & {
  domain: { x: [number, number]; y?: [number, number]; z: [number, number] };
  boundaries: Boundaries;
  sources: (Xyz & { name?: string; weight?: Complex })[];
  receivers: (Xyz & { name?: string })[];
};

export interface RunRecord {
  formatVersion: 1;
  /** `unconverged`: every solve was tried and some missed the tolerance. `incomplete`: some are still to do. */
  status: 'complete' | 'unconverged' | 'incomplete';
  job: ResolvedJob;
  backend: string;
  threads: number;
  frequencies: number[];
  damping: number;
  /** For each index on the source axis, the indices in `job.sources` that fire. */
  shots: number[][];
  /** Where the model lies on the map, if its file says. */
  map?: MapPlacement;
  /** By frequency, then source. Solves still to do are left out. */
  solves: SolveRecord[];
  /** Under reciprocity, the solves that were made, with `source` a receiver's index. `solves` gives the worst of them. */
  reciprocalSolves?: SolveRecord[];
  /** Products of the whole run, as paths in the folder: `receivers`, and with `time`, `gathers`. */
  files: Record<string, string>;
  snapshots?: { source: number; time: number; grid: GridRecord; files: Record<string, string> }[];
  warnings: string[];
  assumptions: string[];
}

export interface ReceiverValues {
  shape: [frequencies: number, sources: number, receivers: number];
  /** Real and imaginary parts, interleaved. NaN where there is no result. */
  data: Float64Array;
}

export interface Wavefield {
  lattice: Lattice;
  /** Real and imaginary parts, interleaved, indexed [z, y, x]. */
  data: FloatArray;
  solve: SolveRecord;
}

export interface Run {
  /** Absolute; absent when the results are held in memory. */
  dir?: string;
  record: RunRecord;
  /** Every receiver value, or those of one frequency or one source, whose axis then has length 1. */
  receivers(only?: { frequencyIndex?: number; source?: number }): Promise<ReceiverValues>;
  wavefield(frequencyIndex: number, source: number): Promise<Wavefield>;
}
