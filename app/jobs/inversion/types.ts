import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { Misfit } from '../../../engine/inversion/misfits.ts';
import type { Regulariser } from '../../../engine/inversion/regularisers.ts';
import type { ModelValues, Smoothing } from '../../../engine/inversion/smoothing.ts';
import type { MapPlacement } from '../../../models/common/map-placement.ts';
import type { PlanOptions, ReceiverValues, ResolvedJob, RunRecord, Shard } from '../types.ts';

export type { ModelValues };

/** The path of an NPY array, a run folder or SEG-Y gathers, or values in memory. NaN is a gap. */
export type Observed = string | ReceiverValues;

export interface FitOptions extends PlanOptions {
  /** In place of the job's `inversion.observed`. */
  observed?: Observed;
  /** In place of the job's `inversion.misfit`. */
  misfit?: Misfit;
}

export interface FolderOptions {
  out: string;
  /** Replaces results that the folder holds. Without this the same work resumes, and any other is refused. */
  overwrite?: boolean;
  /** Shares the work with other processes that use the same folder. */
  shard?: Shard;
}

export interface GradientOptions extends FitOptions, FolderOptions {
  /** Writes illumination.npy too. */
  illumination?: boolean;
  onProgress?: (event: { type: 'shots'; done: number; total: number } | { type: 'warning'; message: string }) => void;
}

/** The run.json of `gradient`. While shards are still to do, its status is `incomplete` and it has no misfit. */
export interface GradientRecord extends RunRecord {
  misfit?: number;
  /** Each is the worse of a shot's forward and adjoint solves. */
  solves: RunRecord['solves'];
}

export interface InvertOptions extends FitOptions, FolderOptions {
  /** Added to the job's `inversion.regularisation`. */
  regulariser?: Regulariser;
  /** Pauses after so many more iterations. */
  steps?: number;
  onProgress?: (event: InversionEvent) => void;
}

export interface InversionStep {
  /** Its place in `steps`. */
  index: number;
  group: number;
  /** Within the group. Iteration 0 measures the model that the group starts from, and does not change it. */
  iteration: number;
  /** Of the group's frequencies. With batches, an estimate from the batch. */
  misfit: number;
  /** The misfit over that of the group's iteration 0. */
  relativeMisfit: number;
  /** The regularisers' weighted sum. What is minimised is relativeMisfit + penalty. */
  penalty: number;
  /** The largest change of a sample, in m/s. */
  largestUpdate: number;
  /** Gradients and Hessian products. */
  evaluations: number;
  seconds: number;
  /** The RMS difference from the true model over the samples that may change, in m/s. */
  modelError?: number;
}

export interface InversionGroup {
  frequencies: number[];
  /** The most iterations that it may take. */
  iterations: number;
  smoothing: Smoothing;
  /** Why it ended; absent until it has. `stalled`: the line search found no lower point. */
  ending?: 'iterations' | 'tolerance' | 'stalled';
}

/** The inversion.json of an inversion's folder. */
export interface InversionRecord {
  formatVersion: 1;
  /** `incomplete`: running, paused or interrupted. `unconverged`: stopped by a solve that missed its tolerance. */
  status: 'complete' | 'incomplete' | 'unconverged';
  job: ResolvedJob;
  frequencies: number[];
  /** For each shot, the indices in `job.sources` that fire. */
  shots: number[][];
  lattice: Lattice;
  map?: MapPlacement;
  bounds: { min: number; max: number };
  hasTrueModel: boolean;
  groups: InversionGroup[];
  steps: InversionStep[];
  warnings: string[];
  assumptions: string[];
  /** Why an unconverged inversion stopped. */
  error?: string;
}

/** Plain data. `fraction` is of the whole inversion, and never falls. */
export type InversionEvent = { fraction: number; secondsLeft: number | null } & (
  | { type: 'started'; record: InversionRecord }
  | { type: 'shots'; group: number; iteration: number; done: number; total: number }
  /** The step can now be read from the folder. */
  | { type: 'step'; step: InversionStep }
  | { type: 'warning'; message: string }
);

/** The data of one step's frequencies. NaN marks gaps, offsets that are left out, and shots outside the step's batch. */
export interface DataFit {
  frequencies: number[];
  observed: ReceiverValues;
  /** With the estimated source strengths applied. */
  predicted: ReceiverValues;
}

export interface ModelComparison {
  /** RMS differences from the true model in m/s, over the samples that may change. */
  startError: number;
  error: number;
  /** The model minus the true model. */
  difference: ModelValues;
}

/** An inversion's folder as it was when opened. A step is an index in `record.steps`, the latest unless given. */
export interface Inversion {
  dir: string;
  record: InversionRecord;
  model(step?: number): Promise<ModelValues>;
  /** The model minus that of step `since`, which is the step before unless given. */
  update(step?: number, since?: number): Promise<ModelValues>;
  /** Of what is minimised, and 0 where the model is fixed. */
  gradient(step?: number): Promise<ModelValues>;
  dataFit(step?: number): Promise<DataFit>;
  /** Undefined unless the job gives `inversion.trueModel`. */
  trueModel(): Promise<ModelValues | undefined>;
  /** With the job's true model or another, over the samples down to `maxDepth` metres. */
  compare(step?: number, options?: { trueModel?: ModelValues; maxDepth?: number }): Promise<ModelComparison>;
}
