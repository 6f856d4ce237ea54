import { dirname, extname, resolve } from 'node:path';
import { AXES, nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatCount, roundTo } from '../../../engine/format.ts';
import type { Lattice, Point } from '../../../engine/grid/geometry.ts';
import { depthAt } from '../../../engine/grid/terrain.ts';
import { EIKONAL_BYTES_PER_NODE } from '../../../engine/traveltime/eikonal.ts';
import { fansOf, type Pairs, timesByPair } from '../../../engine/traveltime/fans.ts';
import { groundOf } from '../../../engine/traveltime/ground.ts';
import { MarcherPool } from '../../../engine/traveltime/pool.ts';
import { chooseSampling, latticeOf, sampleSlowness } from '../../../engine/traveltime/slowness.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { refuseOverwrite, writeText } from '../../../models/io/output-file.ts';
import { sgtText } from '../../../models/picks/sgt.ts';
import { type PlanOptions, resourcesOf } from '../../jobs/plan/resources.ts';
import { dimensionsOf } from '../../jobs/problem/geometry.ts';
import { type OpenJob, refuseAnisotropy, withJob } from '../../jobs/problem/open.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { readJobFile } from '../../jobs/schema/job-file.ts';
import { checkPositive } from './options.ts';

export interface TraveltimeOptions extends Omit<PlanOptions, 'backend'> {
  /** Also writes the times: to an .npy file as they are, or to an .sgt file as picks. */
  out?: string;
  overwrite?: boolean;
  /** The widest spacing of the lattice, in metres. By default it is no coarser than the model's samples. */
  spacing?: number;
  onProgress?(fraction: number): void;
}

export interface Traveltimes {
  shape: [sources: number, receivers: number];
  /** First arrivals in seconds, indexed [source, receiver]. NaN pads a spread that is shorter than the longest. */
  data: Float64Array;
  /** The nodes that they were computed on. */
  lattice: Lattice;
  warnings: string[];
  assumptions: string[];
}

const MOST_PAIRS = 50_000_000;

/** Times have no frequency, and each source fires alone and may lie on any boundary, so the keys for those are not read. */
function kinematic(job: unknown): Job {
  if (typeof job !== 'object' || job === null || Array.isArray(job)) return job as Job;
  const { time, wavelet, boundaries, survey, ...rest } = job as Job;
  return { ...rest, frequencies: [1] };
}

function pairsOf({ sources, spreads }: OpenJob): Pairs {
  const count = spreads.traces;
  if (count === 0) throw new InputError('The job has no receiver. Give at least one point in "receivers".');
  if (count > MOST_PAIRS) {
    throw new InputError(
      `The job has ${formatCount(count)} pairs of source and receiver, and the limit is ${formatCount(MOST_PAIRS)}. Split its sources among several jobs.`,
    );
  }
  // Spreads that pass over one place share its point.
  const [receivers, places] = [[] as Point[], new Map<string, number>()];
  const indexOf = ({ x, y, z }: Point): number => {
    const key = `${x} ${y} ${z}`;
    if (!places.has(key)) places.set(key, receivers.push({ x, y, z }) - 1);
    return places.get(key) ?? 0;
  };
  const [source, receiver, fixed] = [new Int32Array(count), new Int32Array(count), spreads.fixed?.map(indexOf)];
  for (let shot = 0, first = 0; shot < sources.length; first += spreads.countOf(shot++)) {
    source.fill(shot, first, first + spreads.countOf(shot));
    receiver.set(fixed ?? spreads.of(shot).map(indexOf), first);
  }
  return { sources: sources.map(({ position }) => position), receivers, source, receiver };
}

async function timesOf(open: OpenJob, pairs: Pairs, options: TraveltimeOptions): Promise<[Float64Array, Lattice]> {
  const fans = fansOf(pairs);
  const sampling = chooseSampling(open.domain, fans.length, open.opened.lattice, options.spacing);
  const lattice = latticeOf(sampling);
  const { threads, budgetBytes } = resourcesOf(options, {});
  const fitting = Math.floor(budgetBytes / (EIKONAL_BYTES_PER_NODE * nodeCount(lattice.shape))) - 1;
  const slowness = await sampleSlowness(open.model.vp, open.domain, sampling);
  const { terrain } = open;
  const pool = new MarcherPool(groundOf(lattice, terrain && ((x, y) => depthAt(terrain, x, y))), fans, {
    ...options,
    threads: Math.max(1, Math.min(threads, fitting)),
  });
  try {
    const results = await pool.solve(slowness, (done) => options.onProgress?.(done / fans.length));
    return [timesByPair(fans, results), lattice];
  } finally {
    await pool.close();
  }
}

function coarsenessWarnings({ spacing }: Lattice, samples?: Lattice): string[] {
  const axis = AXES.find((each) => samples && samples.shape[each] > 1 && spacing[each] > 1.01 * samples.spacing[each]);
  return axis
    ? [
        `The times are computed on nodes ${roundTo(spacing[axis])} m apart along ${axis}, which is coarser than the model.`,
      ]
    : [];
}

/** First-arrival times from each of a job's sources to its receivers. */
export async function traveltimes(job: Job | string, options: TraveltimeOptions = {}): Promise<Traveltimes> {
  const { out } = options;
  checkPositive({ spacing: options.spacing });
  const ending = out === undefined ? undefined : extname(out).toLowerCase();
  if (ending !== undefined && ending !== '.npy' && ending !== '.sgt')
    throw new InputError(`${out} must end in .npy, for an array, or in .sgt, for picks.`);
  const path = typeof job === 'string' ? resolve(options.baseDir ?? '.', job) : undefined;
  const given = kinematic(path ? await readJobFile(path) : job);
  const baseDir = path ? dirname(path) : options.baseDir;
  return withJob(given, { ...options, baseDir, raysOnly: true }, async (open) => {
    if (out) refuseOverwrite([out], options.overwrite, open.opened.files);
    refuseAnisotropy(open, 'Traveltimes are computed');
    const { spreads } = open;
    const pairs = pairsOf(open);
    const [times, lattice] = await timesOf(open, pairs, options);
    const shape: Traveltimes['shape'] = [spreads.shots, spreads.channels];
    const data = new Float64Array(shape[0] * shape[1]).fill(Number.NaN);
    for (let shot = 0, first = 0; shot < shape[0]; first += spreads.countOf(shot++))
      data.set(times.subarray(first, first + spreads.countOf(shot)), shot * shape[1]);
    if (out && ending === '.npy') await writeNpy(out, { shape, values: data });
    else if (out) await writeText(out, sgtText({ ...pairs, times, dimensions: dimensionsOf(open.domain) }));
    const warnings = [...open.warnings, ...coarsenessWarnings(lattice, open.opened.lattice)];
    return { shape, data, lattice, warnings, assumptions: open.assumptions };
  });
}
