import type { Lattice, Point } from '../../../engine/grid/geometry.ts';
import type { TomographyIteration } from '../../../engine/tomography/gauss-newton.ts';
import type { TomographySpec } from './options.ts';

/** The names in a tomography's folder. */
export const FILES = {
  record: 'tomography.json',
  model: 'model.npy',
  coverage: 'coverage.npy',
  surface: 'surface.npy',
  fit: 'fit.csv',
  job: 'fwi.job.json',
  modelPicture: 'model.png',
  fitPicture: 'fit.png',
} as const;

export const PRODUCTS = [...Object.values(FILES), `${FILES.model}.json`, `${FILES.coverage}.json`];

/** The tomography.json of a tomography's folder. */
export interface TomographyRecord {
  formatVersion: 1;
  /** The file of picks, and the settings that were given. */
  file: string;
  settings: TomographySpec;
  picks: number;
  /** Over all picks, unweighted. */
  rmsSeconds: number;
  /** The mean of the squared residuals, each in units of its pick's error. */
  chiSquared: number;
  /** Whether the picks, outliers apart, are fitted to their errors. */
  fitted: boolean;
  outliers: number;
  /** The weight of the roughness in the last iteration. */
  smoothing: number;
  dimensions: 2 | 3;
  lattice: Lattice;
  sources: Point[];
  receivers: Point[];
  history: TomographyIteration[];
  warnings: string[];
  assumptions: string[];
}

/** Each pick's indices in the record's `sources` and `receivers`, and its times in seconds. */
export interface PickFit {
  source: Int32Array;
  receiver: Int32Array;
  observed: Float64Array;
  errors: Float64Array;
  predicted: Float64Array;
}

export interface Tomography {
  record: TomographyRecord;
  /** vp in m/s on the record's lattice, indexed [z, y, x]. */
  model: Float32Array;
  /** The number of rays in the cell of each node. */
  coverage: Float32Array;
  /** The depth z of the ground, indexed [y, x]. */
  surface: Float64Array;
  fit: PickFit;
}
