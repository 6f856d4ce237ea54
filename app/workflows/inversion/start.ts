import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatBytes } from '../../../engine/format.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { summariseModel } from '../../../engine/grid/model-summary.ts';
import { firstGroundOf } from '../../../engine/grid/underground.ts';
import { type Bounds, type Part, within } from '../../../engine/inversion/descent.ts';
import { type Constraints, DEFAULT_MEMORY } from '../../../engine/inversion/optimiser.ts';
import type { ByParameter, ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { type ModelValues, smoothModel } from '../../../engine/inversion/smoothing.ts';
import { joined } from '../../../engine/inversion/vectors.ts';
import { FASTEST_WATER } from '../../../models/bathymetry.ts';
import { latticeInterfaces } from '../../../models/common/properties.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { type PlanOptions, resourcesOf } from '../../jobs/plan/resources.ts';
import { type OpenJob, withJob } from '../../jobs/problem/open.ts';
import { openModel } from '../../jobs/problem/open-model.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { withReciprocalQ } from './attenuation.ts';
import { boundsOf } from './bounds.ts';
import { tieOf } from './gardner.ts';
import { ModelSpace, parametersOf } from './model-space.ts';
import type { ModelBounds } from './record.ts';
import { arrayShape, belowWater, inversionLattice, propertyOf, sampleOnto } from './samples.ts';

/** Arrays of the model's size in an iteration, beside the pairs of L-BFGS and their copies. */
const WORKING_ARRAYS = 24;
/** A change of 1% in vp or density goes with 1% of this in 1 / Q. Any more, and Q takes up the errors of vp. */
const ATTENUATION_SIZE = 0.2;

/** For the checks and the pictures. */
const CHECKS_BYTES = 40 * 2 ** 20;

/** The model that an inversion starts from, and what holds it. `model` and `parts` are in the optimiser's units. */
export interface Start extends Constraints {
  space: ModelSpace;
  /** Before smoothing. vp is here even where it is not inverted for. */
  given: ByParameter<ModelValues> & { vp: ModelValues };
  /** 0 where the job's mask fixes a sample. */
  mask: Uint8Array;
  bounds: ModelBounds;
  trueModels: ByParameter<ModelValues>;
  /** What the inversion will hold in memory besides its solves. */
  bytes: number;
}

async function freeSamples({ lattice, values }: ModelValues, mask: InversionSpec['mask'] = {}): Promise<Uint8Array> {
  const plane = lattice.shape.x * lattice.shape.y;
  const free = belowWater(values, plane, mask.water === true ? FASTEST_WATER : mask.water || 0);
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

async function trueModelsOf({ job, domain }: OpenJob, given: Start['given']): Promise<Start['trueModels']> {
  const vp = job.inversion?.trueModel;
  if (vp === undefined || vp === 'job') return vp ? given : {};
  try {
    const opened = await openModel({ vp, surface: job.model.surface }, '.', { domain: job.domain });
    try {
      await summariseModel(opened.model, domain);
      return { vp: await sampleOnto(opened.model, 'vp', given.vp.lattice, domain) };
    } finally {
      opened.close();
    }
  } catch (cause) {
    throw cause instanceof InputError ? new InputError(`In inversion.trueModel: ${cause.message}`, { cause }) : cause;
  }
}

/** What the optimiser holds in memory. */
function optimiserBytes(open: OpenJob, lattice: Lattice): number {
  const { memory = DEFAULT_MEMORY, gardner } = open.job.inversion ?? {};
  const arrays = parametersOf(open).length * (WORKING_ARRAYS + 4 * memory) + (gardner ? 4 : 0);
  return 8 * nodeCount(lattice.shape) * arrays;
}

function refuseTooManySamples(open: OpenJob, lattice: Lattice): void {
  const [bytes, { budgetBytes }] = [optimiserBytes(open, lattice), resourcesOf({}, open.settings)];
  if (bytes <= budgetBytes) return;
  throw new InputError(
    `Inverting for ${countOf(nodeCount(lattice.shape), 'sample')} needs ${formatBytes(bytes)} of memory, but ` +
      `${formatBytes(budgetBytes)} is available. Give a coarser inversion.spacing, or crop the domain.`,
  );
}

interface ParameterStart extends ModelValues {
  name: ParameterName;
  free: Uint8Array;
  bounds: Bounds;
}

function parameterStart(
  name: ParameterName,
  given: ModelValues,
  mask: Uint8Array,
  spec: InversionSpec,
): ParameterStart {
  const free = mask.map((isFree, i) => (Number.isFinite(given.values[i]) ? isFree : 0));
  const smoothed = spec.smoothStart ? smoothModel(given, spec.smoothStart, free, spec.smoother) : given;
  const bounds = boundsOf(name, smoothed, free, name === 'vp' ? spec.bounds : spec.bounds?.[name]);
  const values = smoothed.values.map((value, i) => (free[i] ? within(bounds, value) : value));
  return { name, lattice: given.lattice, values, free, bounds };
}

const partOf = ({ name, bounds }: ParameterStart): Part =>
  name === 'q' ? { bounds: { min: 1 / bounds.max, max: 1 / bounds.min }, size: ATTENUATION_SIZE } : { bounds };

export async function startOf(open: OpenJob): Promise<Start> {
  const { job, model, domain } = open;
  const [spec, names, lattice] = [job.inversion ?? {}, parametersOf(open), inversionLattice(open)];
  refuseTooManySamples(open, lattice);
  const given: Start['given'] = { vp: await sampleOnto(model, 'vp', lattice, domain) };
  for (const name of names) given[name] ??= await sampleOnto(model, name, lattice, domain);
  const interfaces = latticeInterfaces(lattice);
  const firstGround = open.terrain && firstGroundOf({ interfaces }, open.terrain, true);
  const isGround = (sample: number): boolean =>
    !firstGround || sample >= firstGround[sample % firstGround.length] * firstGround.length;
  const mask = (await freeSamples(given.vp, spec.mask)).map((isFree, sample) => (isGround(sample) ? isFree : 0));
  const starts = names.map((name) => parameterStart(name, given[name] as ModelValues, mask, spec));
  const sampled = starts.map(({ name, values }) => ({ name, lattice, property: propertyOf(interfaces, values) }));
  const tie = await tieOf(open, interfaces, given.vp.values);
  const space = new ModelSpace(open, sampled, tie, propertyOf(interfaces, given.vp.values));
  const { vp = boundsOf('vp', given.vp, mask), ...others } = Object.fromEntries(
    starts.map(({ name, bounds }) => [name, bounds]),
  );
  return {
    ...{ lattice, space, given, mask },
    model: withReciprocalQ(space, joined(starts.map(({ values }) => values))),
    free: new Uint8Array(joined(starts.map(({ free }) => free))),
    parts: starts.map(partOf),
    bounds: { ...vp, ...others },
    trueModels: await trueModelsOf(open, given),
    bytes: optimiserBytes(open, lattice) + CHECKS_BYTES,
  };
}

/** The properties that a model of the optimiser's stands for, in the user's units. vp is always among them. */
export function propertiesAt({ space, given }: Start, model: Float64Array): ByParameter<Float64Array> {
  const { vp = new Float64Array(given.vp.values), ...others } = space.split(withReciprocalQ(space, model));
  return { vp, ...others, ...(space.tie && { density: space.tie(vp).density }) };
}

/**
 * The model that `invert` would start from: model.vp, or another `parameter` that it changes, with `inversion.spacing`,
 * `.mask` and `.smoothStart` applied.
 */
export const startingModel = (
  job: Job | string,
  { parameter = 'vp', ...options }: PlanOptions & { parameter?: ParameterName } = {},
): Promise<ModelValues> =>
  withJob(job, options, async (open) => {
    const start = await startOf(open);
    const values = propertiesAt(start, start.model)[parameter];
    if (values) return { lattice: start.lattice, values };
    throw new InputError(`This inversion does not change ${parameter}. Name it in inversion.parameters.`);
  });
