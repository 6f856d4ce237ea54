import { join } from 'node:path';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { Smoothing } from '../../../engine/inversion/smoothing.ts';
import type { MapPlacement } from '../../../models/common/map-placement.ts';
import type { ResolvedJob } from '../../jobs/problem/resolved.ts';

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

/** The names in an inversion's folder. */
export const FILES = {
  record: 'inversion.json',
  model: 'model.npy',
  modelPicture: 'model.png',
  misfitPicture: 'misfit.png',
  dataPicture: 'data-fit.png',
  steps: 'iterations',
  state: '.inversion',
} as const;

export const PRODUCTS = [...Object.values(FILES), `${FILES.model}.json`];

export const stepFile = (dir: string, step: number, name: 'model' | 'gradient' | 'predicted'): string =>
  join(dir, FILES.steps, `${String(step).padStart(4, '0')}-${name}.npy`);

/** The arrays that every step is compared with. */
export const referenceFile = (dir: string, name: 'observed' | 'free' | 'true-model'): string =>
  join(dir, FILES.steps, `${name}.npy`);

export const stateFolder = (dir: string, name: 'checkpoints' | 'exchange' | 'locks'): string =>
  join(dir, FILES.state, name);
