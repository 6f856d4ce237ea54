import { join } from 'node:path';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { Bounds } from '../../../engine/inversion/descent.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { Smoothing } from '../../../engine/inversion/smoothing.ts';
import type { MapPlacement } from '../../../models/common/map-placement.ts';
import type { Accuracy } from '../../jobs/problem/open.ts';
import type { ResolvedJob } from '../../jobs/problem/resolved.ts';

/** What a step did to one parameter. For Q, both are of 1 / Q. */
export interface ParameterChange {
  largestUpdate: number;
  modelError?: number;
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
  /** The largest change of a sample of vp, in m/s. */
  largestUpdate: number;
  /** Gradients and Hessian products. */
  evaluations: number;
  seconds: number;
  /** As in a solve's record: 1 for the steps that the first release made. */
  schemeVersion?: number;
  /** The RMS difference from the true model over the samples that may change, in m/s. */
  modelError?: number;
  /** Where they are inverted for. */
  density?: ParameterChange;
  q?: ParameterChange;
  /** The misfit of the traces that take no part in the fit, and that over its value at the group's iteration 0. */
  heldOut?: { misfit: number; relativeMisfit: number };
}

export interface InversionGroup {
  frequencies: number[];
  /** The most iterations that it may take. */
  iterations: number;
  smoothing: Smoothing;
  /** Why it ended; absent until it has. `stalled`: the line search found no lower point. */
  ending?: 'iterations' | 'tolerance' | 'stalled';
}

/** What an inversion chose when it began, where its job was silent. It keeps these for as long as it goes on. */
export interface InversionChoices {
  /** Laplace damping in 1/s, for records that end before the waves do. */
  damping?: number;
  /** In metres from the source. Traces beyond it are left out, as their records end too early. */
  longestOffset?: number;
  /** Of gathers that the job does not damp: when they end, in seconds. */
  recordEnd?: number;
  /** The depth from below which no echo returns by then, where the start has many free samples deeper than that. */
  reach?: number;
  /** For each frequency, the distance in metres from a source within which values are left out. */
  nearField?: number[];
  sourceEstimation?: boolean;
  holdOut?: number;
}

/** How far the result can be trusted, judged from the data. */
export interface Verdict {
  grade: 'good' | 'doubtful' | 'poor';
  text: string;
}

export type ModelBounds = Bounds & { density?: Bounds; q?: Bounds };

/** The inversion.json of an inversion's folder. */
export interface InversionRecord {
  /** A folder of format 1 inverts for vp, and made no choices. */
  formatVersion: 1 | 2;
  /** `incomplete`: running, paused or interrupted. `unconverged`: stopped by a solve that missed its tolerance. */
  status: 'complete' | 'incomplete' | 'unconverged';
  job: ResolvedJob;
  frequencies: number[];
  /** For each shot, the indices in `job.sources` that fire. */
  shots: number[][];
  lattice: Lattice;
  map?: MapPlacement;
  parameters: ParameterName[];
  choices: InversionChoices;
  /** `min` and `max` are those of vp. */
  bounds: ModelBounds;
  hasTrueModel: boolean;
  groups: InversionGroup[];
  steps: InversionStep[];
  /** The error of the modelling at each frequency, estimated on the starting model. */
  accuracy?: Accuracy[];
  warnings: string[];
  assumptions: string[];
  /** Why an unconverged inversion stopped. */
  error?: string;
  /** Given once the inversion is complete. */
  verdict?: Verdict;
}

/** The names in an inversion's folder. */
export const FILES = {
  record: 'inversion.json',
  misfitPicture: 'misfit.png',
  dataPicture: 'data-fit.png',
  phasePicture: 'phase-residual.png',
  steps: 'iterations',
  state: '.inversion',
} as const;

export const PARAMETERS: ParameterName[] = ['vp', 'density', 'q'];

/** The files of vp have plain names, such as model.npy, and the others such as model-density.npy. */
export const named = (stem: string, parameter: ParameterName): string =>
  parameter === 'vp' ? stem : `${stem}-${parameter}`;

export const PRODUCTS = [
  ...Object.values(FILES),
  ...PARAMETERS.flatMap((name) => ['npy', 'npy.json', 'png'].map((ending) => `${named('model', name)}.${ending}`)),
];

export const stepFile = (
  dir: string,
  step: number,
  name: 'model' | 'gradient' | 'predicted',
  parameter: ParameterName = 'vp',
): string => join(dir, FILES.steps, `${String(step).padStart(4, '0')}-${named(name, parameter)}.npy`);

/** The arrays that every step is compared with. */
export const referenceFile = (
  dir: string,
  name: 'observed' | 'held-out' | 'free' | 'true-model',
  parameter: ParameterName = 'vp',
): string => join(dir, FILES.steps, `${named(name, parameter)}.npy`);

export const stateFolder = (dir: string, name: 'checkpoints' | 'exchange' | 'locks'): string =>
  join(dir, FILES.state, name);

const UNITS: Record<ParameterName, string> = { vp: ' m/s', density: ' kg/m3', q: '' };

export const withUnit = (value: number, name: ParameterName): string => `${value}${UNITS[name]}`;
