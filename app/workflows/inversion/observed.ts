import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import { describePoint } from '../../../engine/grid/geometry.ts';
import type { Misfit } from '../../../engine/inversion/misfits.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import type { PlanOptions } from '../../jobs/plan/resources.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import { openRun } from '../../jobs/results/open-run.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import { RECEIVERS_FILE, RECORD_FILE, readJson } from '../../jobs/store/files.ts';
import { gathersToFrequencies, transformOptionsOf } from '../gathers/from-gathers.ts';

/** The path of an NPY array, a run folder or SEG-Y gathers, or values in memory. NaN is a gap. */
export type Observed = string | ReceiverValues;

export interface FitOptions extends PlanOptions {
  /** In place of the job's `inversion.observed`. */
  observed?: Observed;
  /** In place of the job's `inversion.misfit`. */
  misfit?: Misfit;
}

export interface ObservedData extends ReceiverValues {
  /** The file or folder that they came from. */
  path?: string;
  /** Factors on the traces, observed and modelled alike, indexed [shot, channel]. The data do not include them. */
  weights?: Float64Array;
  warnings: string[];
}

/** In metres: points closer than this are the same point. */
const SAME_PLACE = 0.01;

export const dataShape = ({ frequencies, shots, spreads }: OpenJob): ReceiverValues['shape'] => [
  frequencies.length,
  shots.length,
  spreads.channels,
];

export const isSameFrequency = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-6 * a;

export function listHertz(frequencies: number[]): string {
  const listed = frequencies.slice(0, 8).map((frequency) => roundTo(frequency, 6));
  return `${listed.join(', ')}${frequencies.length > listed.length ? ', ...' : ''} Hz`;
}

export function checkDataShape(name: string, shape: readonly number[], open: OpenJob): void {
  const wanted = dataShape(open);
  if (String(shape) === String(wanted)) return;
  throw new InputError(
    `The shape of ${name} is (${shape.join(', ')}), but the job needs (${wanted.join(', ')}), indexed [frequency, ` +
      'source, receiver]. Match the job to the data, and mark missing values with NaN.',
  );
}

function checkDamping(name: string, damping: number, open: OpenJob): void {
  if (isSameFrequency(damping, open.damping)) return;
  throw new InputError(
    `${name} has a damping of ${roundTo(damping, 7)}/s, but the job has ${open.damping}/s. Set the job's "damping" to match.`,
  );
}

/** An array says nothing of its frequencies, but what `solve` and `spectra` write beside it does. */
async function checkDescription(path: string, open: OpenJob): Promise<void> {
  const beside = basename(path) === RECEIVERS_FILE ? join(dirname(path), RECORD_FILE) : `${path}.json`;
  const about = await readJson<Partial<RunRecord>>(beside).catch(() => undefined);
  const frequencies = about?.frequencies;
  if (!Array.isArray(frequencies) || !frequencies.every(Number.isFinite)) return;
  if (frequencies.some((frequency, i) => !isSameFrequency(frequency, open.frequencies[i]))) {
    throw new InputError(
      `${path} holds ${listHertz(frequencies)}, as ${basename(beside)} says, but the job has ` +
        `${listHertz(open.frequencies)}. Give the job the same frequencies, in the same order.`,
    );
  }
  checkDamping(path, about?.damping ?? 0, open);
  if (about?.status !== 'unconverged') return;
  throw new InputError(
    `Some solves behind ${path} missed their tolerance. Solve them again, or give the run folder to leave them out.`,
  );
}

async function fromNpy(path: string, open: OpenJob): Promise<ObservedData> {
  const { shape, complex, values } = await readNpy(path);
  checkDataShape(path, shape, open);
  if (!complex) {
    throw new InputError(
      `${path} holds real numbers, but observed data are complex. Save them as complex64 or complex128.`,
    );
  }
  await checkDescription(path, open);
  return { shape: dataShape(open), data: new Float64Array(values), warnings: [] };
}

function checkPlaces(dir: string, role: string, theirs: Xyz[], ours: Xyz[], { domain }: OpenJob): void {
  const distance = (a: Xyz, b: Xyz): number => Math.hypot(a.x - b.x, (a.y ?? 0) - (b.y ?? 0), a.z - b.z);
  const remedy = 'Give the job the sources and receivers of the data.';
  if (theirs.length !== ours.length) {
    throw new InputError(`${dir} has ${countOf(theirs.length, role)}, but the job has ${ours.length}. ${remedy}`);
  }
  const moved = theirs.findIndex((point, i) => distance(point, ours[i]) > SAME_PLACE);
  if (moved < 0) return;
  const [there, here] = [theirs[moved], ours[moved]].map(({ x, y = 0, z }) => describePoint({ x, y, z }, domain));
  throw new InputError(`In ${dir}, ${role} ${moved} lies at ${there}, but the job has it at ${here}. ${remedy}`);
}

async function fromRun(dir: string, open: OpenJob): Promise<ObservedData> {
  const run = await openRun(dir);
  const { frequencies, damping, job, shots, solves } = run.record;
  const picked = open.frequencies.map((frequency) => {
    const index = frequencies.findIndex((theirs) => isSameFrequency(theirs, frequency));
    if (index >= 0) return index;
    throw new InputError(
      `${dir} holds ${listHertz(frequencies)}, and not the job's ${formatHertz(frequency)}. Keep to its frequencies, or model the data again.`,
    );
  });
  checkDamping(dir, damping, open);
  const positions = open.sources.map(({ position }) => position);
  checkPlaces(dir, 'source', job.sources, positions, open);
  if (JSON.stringify(shots) !== JSON.stringify(open.shots)) {
    throw new InputError(
      `The sources of ${dir} fire in other shots than the job's. Give the job its survey.simultaneous.`,
    );
  }
  const spreads = spreadsOf(run.record);
  for (const shot of spreads.fixed && open.spreads.fixed ? [undefined] : shots.keys()) {
    const name = shot === undefined ? dir : `shot ${shot} of ${dir}`;
    checkPlaces(name, 'receiver', spreads.of(shot ?? 0), open.spreads.of(shot ?? 0), open);
  }
  if (!job.domain.y !== !open.domain.y) {
    throw new InputError(
      `One of ${dir} and the job is 2D and the other 3D, so their waves differ. Give both one domain.`,
    );
  }
  const row = 2 * open.spreads.channels;
  const data = new Float64Array(picked.length * shots.length * row);
  let missed = 0;
  for (const [i, frequencyIndex] of picked.entries()) {
    const panel = data.subarray(i * shots.length * row);
    panel.set((await run.receivers({ frequencyIndex })).data);
    for (const solve of solves.filter((one) => one.frequencyIndex === frequencyIndex && !one.converged)) {
      panel.fill(Number.NaN, solve.source * row, (solve.source + 1) * row);
      missed++;
    }
  }
  const warnings = missed ? [`${countOf(missed, 'solve')} in ${dir} missed the tolerance: taken as gaps.`] : [];
  if (run.record.status === 'incomplete') warnings.push(`${dir} is unfinished. What it lacks is taken as gaps.`);
  return { shape: dataShape(open), data, warnings };
}

async function fromPath(path: string, open: OpenJob, signal?: AbortSignal): Promise<ObservedData> {
  if (!existsSync(path)) throw new InputError(`There are no observed data at ${path}. Check the path.`);
  if (statSync(path).isDirectory()) return fromRun(path, open);
  if (!/\.(se?gy|su)(\.gz)?$/i.test(path)) return fromNpy(path, open);
  return gathersToFrequencies(path, { ...transformOptionsOf(open), signal });
}

function fromMemory({ shape, data }: ReceiverValues, open: OpenJob): ObservedData {
  const name = 'the observed data';
  checkDataShape(name, shape ?? [], open);
  const numbers = 2 * shape[0] * shape[1] * shape[2];
  if (data?.length === numbers) return { shape, data: new Float64Array(data), warnings: [] };
  throw new InputError(`The shape of ${name} needs ${numbers} numbers, real and imaginary parts interleaved.`);
}

/** The data to fit, in the job's order. Both parts of a gap are NaN. */
export async function loadObserved(open: OpenJob, options: FitOptions): Promise<ObservedData> {
  const given = options.observed ?? open.job.inversion?.observed?.file;
  if (given === undefined) {
    throw new InputError('There are no observed data. Give them with --observed, or in the job as inversion.observed.');
  }
  const path = typeof given === 'string' ? resolve(options.baseDir ?? '.', given) : undefined;
  const { shape, data, warnings } = path
    ? await fromPath(path, open, options.signal)
    : fromMemory(given as ReceiverValues, open);
  for (let row = 0; row < shape[0] * shape[1]; row++)
    data.fill(Number.NaN, 2 * (row * shape[2] + open.spreads.countOf(row % shape[1])), 2 * (row + 1) * shape[2]);
  for (let i = 0; i < data.length; i += 2) {
    if (Number.isNaN(data[i]) || Number.isNaN(data[i + 1])) data.fill(Number.NaN, i, i + 2);
    else if (!Number.isFinite(data[i] ** 2 + data[i + 1] ** 2)) {
      const place = [i / 2 / shape[2] / shape[1], (i / 2 / shape[2]) % shape[1], (i / 2) % shape[2]].map(Math.floor);
      throw new InputError(`The observed value at [${place.join(', ')}] is infinite. Correct it, or mark it with NaN.`);
    }
  }
  return { shape, data, path, warnings };
}
