import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatBytes, roundTo } from '../../../engine/format.ts';
import { summariseModel } from '../../../engine/grid/model-summary.ts';
import { type Constraints, DEFAULT_MEMORY } from '../../../engine/inversion/optimiser.ts';
import { type ModelValues, smoothModel } from '../../../engine/inversion/smoothing.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { type PlanOptions, resourcesOf } from '../../jobs/plan/resources.ts';
import { type OpenJob, withJob } from '../../jobs/problem/open.ts';
import { openModel } from '../../jobs/problem/open-model.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { arrayShape, describeSample, inversionLattice, sampleOnto } from './samples.ts';

/** In m/s. Sea water is seldom faster, and sediment seldom slower. */
const FASTEST_WATER = 1520;
const DEFAULT_BOUNDS = { min: 0.7, max: 1.5 };
/** Arrays of the model's size in an iteration, beside the pairs of L-BFGS and their copies. */
const WORKING_ARRAYS = 24;

/** The model that an inversion starts from, and what holds it. */
export interface Start extends Constraints {
  trueModel?: ModelValues;
  /** What the optimiser will hold in memory. */
  bytes: number;
}

async function freeSamples({ lattice, values }: ModelValues, mask: InversionSpec['mask'] = {}): Promise<Uint8Array> {
  const plane = lattice.shape.x * lattice.shape.y;
  const water = mask.water === true ? FASTEST_WATER : mask.water || 0;
  const free = new Uint8Array(values.length);
  for (let i = 0; i < free.length; i++) free[i] = Number(values[i] > water || (i >= plane && free[i - plane] === 1));
  const rowsAbove = Math.ceil(((mask.above ?? -Infinity) - lattice.origin.z) / lattice.spacing.z - 1e-9);
  free.fill(0, 0, plane * Math.max(0, rowsAbove));
  if (!mask.file) return free;
  const given = await readNpy(mask.file);
  const wanted = arrayShape(lattice.shape);
  if (given.complex || String(given.shape) !== String(wanted)) {
    throw new InputError(
      `The mask ${mask.file} has the shape (${given.shape.join(', ')}), but the model inside the domain has ` +
        `(${wanted.join(', ')}), with depth first. Save real numbers in that shape, 0 where the model is fixed.`,
    );
  }
  return free.map((isFree, i) => (given.values[i] ? isFree : 0));
}

function boundsOf({ lattice, values }: ModelValues, free: Uint8Array, given: InversionSpec['bounds']): Start['bounds'] {
  let [slowest, fastest] = [Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    if (free[i]) [slowest, fastest] = [Math.min(slowest, values[i]), Math.max(fastest, values[i])];
  }
  if (fastest === 0) throw new InputError('inversion.mask fixes every sample of the model. Leave some free.');
  const { min = roundTo(DEFAULT_BOUNDS.min * slowest), max = roundTo(DEFAULT_BOUNDS.max * fastest) } = given ?? {};
  // Smoothing, and storing as float32, may each move a sample that lay on a bound just past it.
  const isOutside = (value: number, i: number): boolean =>
    free[i] === 1 && (value < min * (1 - 1e-7) || value > max * (1 + 1e-7));
  const first = values.findIndex(isOutside);
  if (first < 0) return { min, max };
  throw new InputError(
    `The starting model lies outside inversion.bounds, ${min} to ${max} m/s, at ` +
      `${countOf(values.filter(isOutside).length, 'sample')}: it is ${roundTo(values[first], 7)} m/s at ` +
      `${describeSample(lattice, first)}. Widen the bounds to hold ${Math.floor(slowest)} to ${Math.ceil(fastest)} m/s, ` +
      'or fix those samples with inversion.mask.',
  );
}

async function trueModelOf({ job, domain }: OpenJob, unsmoothed: ModelValues): Promise<ModelValues | undefined> {
  const vp = job.inversion?.trueModel;
  if (vp === undefined || vp === 'job') return vp && unsmoothed;
  try {
    const opened = await openModel({ vp }, '.', { domain: job.domain });
    try {
      await summariseModel(opened.model, domain);
      return await sampleOnto(opened.model.vp, unsmoothed.lattice, domain);
    } finally {
      opened.close();
    }
  } catch (cause) {
    throw cause instanceof InputError ? new InputError(`In inversion.trueModel: ${cause.message}`, { cause }) : cause;
  }
}

export async function startOf(open: OpenJob): Promise<Start> {
  const { mask, smoothStart, bounds: given, memory = DEFAULT_MEMORY } = open.job.inversion ?? {};
  const lattice = inversionLattice(open);
  const samples = nodeCount(lattice.shape);
  const bytes = 8 * samples * (WORKING_ARRAYS + 4 * memory);
  const { budgetBytes } = resourcesOf({}, open.settings);
  if (bytes > budgetBytes) {
    throw new InputError(
      `Inverting for ${countOf(samples, 'sample')} needs ${formatBytes(bytes)} of memory, but ${formatBytes(budgetBytes)} ` +
        'is available. Give a coarser inversion.spacing, or crop the domain.',
    );
  }
  const unsmoothed = await sampleOnto(open.model.vp, lattice, open.domain);
  const free = await freeSamples(unsmoothed, mask);
  const smoothed = smoothStart ? smoothModel(unsmoothed, smoothStart, free) : unsmoothed;
  const bounds = boundsOf(smoothed, free, given);
  const values = smoothed.values.map((value, i) =>
    free[i] ? Math.min(bounds.max, Math.max(bounds.min, value)) : value,
  );
  return { model: { lattice, values }, free, bounds, trueModel: await trueModelOf(open, unsmoothed), bytes };
}

/** The model that `invert` would start from: model.vp with `inversion.spacing`, `.mask` and `.smoothStart` applied. */
export const startingModel = (job: Job | string, options: PlanOptions = {}): Promise<ModelValues> =>
  withJob(job, options, async (open) => (await startOf(open)).model);
