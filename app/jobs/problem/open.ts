import { statSync } from 'node:fs';
import { type Complex, mul, ONE } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatCount, roundTo } from '../../../engine/format.ts';
import { chooseGrid } from '../../../engine/grid/choose.ts';
import type { Boundaries, Domain } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import type { EarthModel } from '../../../engine/grid/property.ts';
import type { Refinement } from '../../../engine/grid/request.ts';
import type { Terrain } from '../../../engine/grid/terrain.ts';
import type { SolverSettings } from '../../../engine/methods/settings.ts';
import { discretise } from '../../../engine/session/discretise.ts';
import type { Problem, Shot } from '../../../engine/session/protocol.ts';
import { chooseSweep, type Sweep } from '../../../engine/signal/sweep.ts';
import type { Wavelet } from '../../../engine/signal/wavelets.ts';
import { resolveBoundaries } from '../schema/domain.ts';
import { listFrequencies } from '../schema/frequencies.ts';
import type { Job } from '../schema/job.ts';
import { solverSettings } from '../schema/solver.ts';
import { isClearOfShear, sidewaysWarnings } from './anisotropy.ts';
import { resolveDomain } from './geometry.ts';
import { takeJob } from './load.ts';
import { interruptible, summariseAndDigest } from './model-reads.ts';
import { refineForOffset } from './near-field.ts';
import { type OpenedModel, openModel } from './open-model.ts';
import { isVelocity } from './spreads.ts';
import { openSurvey, type Survey } from './survey.ts';
import { checkTerrain } from './terrain-checks.ts';
import { scaleSlips, valueSlips } from './unit-slips.ts';
import { openWavelet } from './wavelet.ts';

export interface Accuracy {
  frequency: number;
  /** The expected relative L2 error of the receiver values, or of the field without receivers. null if there is none. */
  estimate: number | null;
  /** How it was found, in words. */
  method: string;
  /** Where receivers lie in the near field of a source, the estimate for those at least `distance` metres from it. */
  beyond?: { distance: number; estimate: number };
}

/** A job that has passed every check, with its files open. */
export interface OpenJob extends Survey {
  /** With absolute paths. */
  job: Job;
  opened: OpenedModel;
  model: EarthModel;
  /** Of the model's values inside the domain. */
  modelDigest: string;
  domain: Domain;
  boundaries: Boundaries;
  /** That of `model.surface`. */
  terrain?: Terrain;
  summary: ModelSummary;
  frequencies: number[];
  damping: number;
  wavelet?: Wavelet;
  /** A 2D record whose points lie outside anelliptic rock may keep its shear wave, where short offsets need a fine grid. */
  mayKeepShear?: boolean;
  settings: SolverSettings;
  /** What the error estimate has found and decided, once it has been made. */
  accuracy?: Accuracy[];
  /** The most memory that one of its solves takes, with the process, and the time of them all. */
  trials?: { memoryBytes: number; seconds: number };
  refinementAt?(frequency: number): Refinement;
  /** Throws if a file of the model has been written to since it was opened. */
  checkUnchanged(): void;
  close(): void;
}

interface OpenOptions {
  baseDir?: string;
  signal?: AbortSignal;
  /** A surface then bounds the ground, and need not be free. Nothing is said of wavelengths or amplitudes. */
  raysOnly?: boolean;
}

export async function openJob(input: Job | string, { baseDir, signal, raysOnly }: OpenOptions = {}): Promise<OpenJob> {
  signal?.throwIfAborted();
  const job = await takeJob(input, baseDir);
  const opened = await openModel(job.model, '.', { domain: job.domain });
  try {
    return await placeSurvey(job, opened, { signal, raysOnly });
  } catch (cause) {
    opened.close();
    throw cause;
  }
}

/** Holds a job's files open while `work` runs. */
export async function withJob<T>(
  input: Job | string,
  options: Parameters<typeof openJob>[1],
  work: (open: OpenJob) => T | Promise<T>,
): Promise<T> {
  const open = await openJob(input, options);
  try {
    return await work(open);
  } finally {
    open.close();
  }
}

async function placeSurvey(job: Job, opened: OpenedModel, { signal, raysOnly }: OpenOptions): Promise<OpenJob> {
  const checkUnchanged = watchFiles(opened.files);
  const domain = resolveDomain(job.domain, opened.extent);
  const boundaries = resolveBoundaries(job.boundaries);
  const terrain = opened.surface?.terrain;
  if (terrain) checkTerrain(terrain, domain, raysOnly || boundaries.top === 'free');
  const survey = await openSurvey(job, opened, domain, boundaries, raysOnly);
  const wavelet = job.wavelet && (await openWavelet(job.wavelet));
  const sweep = sweepOf(job, wavelet);

  const model = interruptible(opened.model, signal);
  const { summary, modelDigest } = await summariseAndDigest(model, domain, terrain);
  const slips = scaleSlips(domain, summary.slowest, sweep.frequencies, {
    sources: survey.sources.map(({ position }) => position),
    receivers: survey.spreads.of(0),
  });
  if (survey.spreads.of(0).some(isVelocity)) slips.push(...valueSlips(job.model, true));
  if (summary.anisotropy) slips.push(...(await sidewaysWarnings(model, survey)));
  const isDirect = !domain.y && ['auto', 'direct'].includes(job.solver?.method ?? 'auto');
  const mayKeepShear = Boolean(summary.anisotropy && job.time && isDirect && !job.grid?.shearWave);
  if (job.time) refuseEndlessRecord(job.time.length, sweep, domain, summary);
  return {
    ...survey,
    job,
    opened,
    model,
    modelDigest,
    domain,
    boundaries,
    terrain,
    summary,
    frequencies: sweep.frequencies,
    damping: sweep.damping,
    wavelet,
    mayKeepShear: mayKeepShear && (await isClearOfShear(model, survey)),
    settings: solverSettings(job.solver, job.grid?.accuracy),
    warnings: [...new Set([...opened.warnings, ...survey.warnings, ...sweep.warnings, ...(raysOnly ? [] : slips)])],
    assumptions: [...opened.assumptions, ...survey.assumptions],
    checkUnchanged,
    close: () => opened.close(),
  };
}

/** A record is a slip for milliseconds if it passes all of these: seconds, crossings of the domain, and frequencies. */
const ENDLESS = { seconds: 30, crossings: 20, frequencies: 1000 };

function refuseEndlessRecord(length: number, { frequencies }: Sweep, domain: Domain, { slowest }: ModelSummary): void {
  const crossing = Math.hypot(...[domain.x, domain.y ?? [0, 0], domain.z].map(([from, to]) => to - from)) / slowest;
  const isLong = length > ENDLESS.seconds && length > ENDLESS.crossings * crossing;
  if (!isLong || frequencies.length <= ENDLESS.frequencies) return;
  throw new InputError(
    `A record of ${length} s needs ${formatCount(frequencies.length)} frequencies, though the slowest wave crosses the domain in ` +
      `${roundTo(crossing, 2)} s. time.length is in seconds: for ${length} milliseconds, give ${length / 1000}.`,
  );
}

function sweepOf({ time, frequencies = [], damping }: Job, wavelet?: Wavelet): Sweep {
  if (time && wavelet) return chooseSweep(time, wavelet, damping);
  return { frequencies: listFrequencies(frequencies), damping: damping ?? 0, warnings: [] };
}

function watchFiles(paths: string[]): () => void {
  const stamp = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  const stamps = paths.map(stamp);
  return () => {
    const changed = paths.find((path, index) => (stamp(path) ?? stamps[index]) !== stamps[index]);
    if (changed) throw new InputError(`${changed} changed while the job was running. Run the job again.`);
  };
}

export function gridAt(open: OpenJob, frequency: number): Grid {
  const { job, domain, boundaries, terrain, summary, damping, frequencies } = open;
  const choose = (
    hertz: number,
    pointsPerWavelength = job.grid?.pointsPerWavelength,
    shearWave = job.grid?.shearWave,
  ): Grid => {
    // A damped field varies as fast as the size of its complex frequency says.
    const size = damping ? roundTo(Math.hypot(hertz, damping / (2 * Math.PI)), 4) : hertz;
    const refinement = open.refinementAt?.(hertz);
    return chooseGrid({
      ...job.grid,
      refinement,
      pointsPerWavelength,
      shearWave,
      domain,
      boundaries,
      terrain,
      summary,
      frequency: size,
    });
  };
  const usual = choose(frequency);
  if (!job.time || job.grid?.spacing) return usual;
  const finest = choose(frequencies[frequencies.length - 1]);
  const least = usual.anisotropy?.finestStep ?? 0;
  return refineForOffset(usual, finest, open.nearestOffset, (sampling) => {
    const isSmoothed = (usual.pointsPerWavelength * usual.step) / sampling >= least;
    if (isSmoothed) return choose(frequency, sampling);
    return open.mayKeepShear ? choose(frequency, sampling, 'keep') : undefined;
  });
}

/** For the workflows that know no anisotropy. `what` begins the message. */
export function refuseAnisotropy({ summary }: OpenJob, what: string): void {
  if (summary.anisotropy)
    throw new InputError(`${what} for isotropic models only. Leave out model.epsilon and model.delta.`);
}

/** The factor by which the wavelet multiplies every source at a frequency. */
export const strengthAt = ({ wavelet, damping }: OpenJob, frequency: number): Complex =>
  wavelet?.spectrum(frequency, damping) ?? ONE;

export function shotAt(open: OpenJob, frequency: number, shot: number): Shot {
  const strength = strengthAt(open, frequency);
  const sources = open.shots[shot].map((index) => open.sources[index]);
  return { sources: sources.map((source) => ({ ...source, weight: mul(source.weight, strength) })) };
}

/** The set-up that all the shots of one frequency share. */
export async function setUp(
  open: OpenJob,
  grid: Grid,
  frequency: number,
  shots: number,
  options?: Parameters<typeof discretise>[2],
): Promise<Problem> {
  const { model, settings, damping } = open;
  const problem = await discretise(model, { grid, frequency, damping, settings, shots }, options);
  open.checkUnchanged();
  return problem;
}
