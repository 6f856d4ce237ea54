import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import type { Misfit } from '../../../engine/inversion/misfits.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { holdsRecords, isFolder, shotFilesIn } from '../../../models/records/open.ts';
import type { PlanOptions } from '../../jobs/plan/resources.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { openRun } from '../../jobs/results/open-run.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import { RECEIVERS_FILE, RECORD_FILE, readJson, STATE_FOLDER } from '../../jobs/store/files.ts';
import { gathersOfJob } from '../gathers/from-gathers.ts';
import { checkDescription, type Description, type Findings, waveletOfGathers } from './survey-checks.ts';
import { unweight } from './trace-weights.ts';

/** The path of an NPY array, a run folder, or gathers in SEG-Y, SU or SEG-2 or a folder of them; or values in memory. NaN is a gap. */
export type Observed = string | ReceiverValues;

export interface FitOptions extends PlanOptions {
  /** In place of the job's `inversion.observed`. */
  observed?: Observed;
  /** In place of the job's `inversion.misfit`. */
  misfit?: Misfit;
}

export interface ObservedData extends ReceiverValues, Findings {
  /** The file or folder that they came from. */
  path?: string;
  /** Factors on the traces, observed and modelled alike, indexed [shot, channel]. The data do not include them. */
  weights?: Float64Array;
}

export const dataShape = ({ frequencies, shots, spreads }: OpenJob): ReceiverValues['shape'] => [
  frequencies.length,
  shots.length,
  spreads.channels,
];

/** A run folder may hold gathers too, but its own values are what counts. */
export function isGathers(path: string): boolean {
  if (!isFolder(path)) return existsSync(path) && holdsRecords(path);
  return ![RECORD_FILE, STATE_FOLDER].some((name) => existsSync(join(path, name))) && shotFilesIn(path).length > 0;
}

export function observedPath({ job }: OpenJob, options: FitOptions): string | undefined {
  const given = options.observed ?? job.inversion?.observed?.file;
  return typeof given === 'string' ? resolve(options.baseDir ?? '.', given) : undefined;
}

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

/** An array says nothing of itself, but what `solve` and `spectra` write beside it does. */
async function checkBeside(path: string, open: OpenJob): Promise<Findings> {
  const beside = basename(path) === RECEIVERS_FILE ? join(dirname(path), RECORD_FILE) : `${path}.json`;
  const about = await readJson<Description & { status?: string }>(beside).catch(() => null);
  if (about === null)
    return { warnings: [`${beside} is not JSON, so ${basename(path)} cannot be checked against the job.`] };
  const frequencies = about?.frequencies;
  if (Array.isArray(frequencies) && frequencies.every(Number.isFinite)) {
    if (frequencies.some((frequency, i) => !isSameFrequency(frequency, open.frequencies[i]))) {
      throw new InputError(
        `${path} holds ${listHertz(frequencies)}, as ${basename(beside)} says, but the job has ` +
          `${listHertz(open.frequencies)}. Give the job the same frequencies, in the same order.`,
      );
    }
    checkDamping(path, about?.damping ?? 0, open);
  }
  if (about?.status !== 'unconverged') return checkDescription(path, about ?? {}, open);
  throw new InputError(
    `Some solves behind ${path} missed their tolerance. Solve them again, or give the run folder to leave them out.`,
  );
}

function checkDamping(name: string, damping: number, open: OpenJob): void {
  if (isSameFrequency(damping, open.damping)) return;
  throw new InputError(
    `${name} has a damping of ${roundTo(damping, 7)}/s, but the job has ${open.damping}/s. Set the job's "damping" to match.`,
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
  return { shape: dataShape(open), data: new Float64Array(values), ...(await checkBeside(path, open)) };
}

async function fromRun(dir: string, open: OpenJob): Promise<ObservedData> {
  const run = await openRun(dir);
  const { frequencies, damping, shots, solves } = run.record;
  const picked = open.frequencies.map((frequency) => {
    const index = frequencies.findIndex((theirs) => isSameFrequency(theirs, frequency));
    if (index >= 0) return index;
    throw new InputError(
      `${dir} holds ${listHertz(frequencies)}, and not the job's ${formatHertz(frequency)}. Keep to its frequencies, or model the data again.`,
    );
  });
  checkDamping(dir, damping, open);
  const { warnings, unknownWavelet } = await checkDescription(dir, run.record, open);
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
  if (missed) warnings.push(`${countOf(missed, 'solve')} in ${dir} missed the tolerance: taken as gaps.`);
  if (run.record.status === 'incomplete') warnings.push(`${dir} is unfinished. What it lacks is taken as gaps.`);
  return { shape: dataShape(open), data, warnings, unknownWavelet };
}

async function fromPath(path: string, open: OpenJob, signal?: AbortSignal): Promise<ObservedData> {
  if (!existsSync(path)) throw new InputError(`There are no observed data at ${path}. Check the path.`);
  if (!isGathers(path)) return isFolder(path) ? fromRun(path, open) : fromNpy(path, open);
  const { shape, data, warnings, weights, gates } = await gathersOfJob(path, open, signal);
  return { shape, data, warnings, applied: { weights, gates }, unknownWavelet: waveletOfGathers(basename(path), open) };
}

async function fromMemory(
  { shape, data, ...about }: ReceiverValues & Description,
  open: OpenJob,
): Promise<ObservedData> {
  const name = 'the observed data';
  checkDataShape(name, shape ?? [], open);
  const numbers = 2 * shape[0] * shape[1] * shape[2];
  if (data?.length === numbers)
    return { shape, data: new Float64Array(data), ...(await checkDescription(name, about, open)) };
  throw new InputError(`The shape of ${name} needs ${numbers} numbers, real and imaginary parts interleaved.`);
}

/** The data to fit, in the job's order. Both parts of a gap are NaN. */
export async function loadObserved(open: OpenJob, options: FitOptions): Promise<ObservedData> {
  const given = options.observed ?? open.job.inversion?.observed?.file;
  if (given === undefined) {
    throw new InputError('There are no observed data. Give them with --observed, or in the job as inversion.observed.');
  }
  const path = observedPath(open, options);
  const loaded = path ? await fromPath(path, open, options.signal) : await fromMemory(given as ReceiverValues, open);
  const { shape, data } = loaded;
  for (let row = 0; row < shape[0] * shape[1]; row++)
    data.fill(Number.NaN, 2 * (row * shape[2] + open.spreads.countOf(row % shape[1])), 2 * (row + 1) * shape[2]);
  for (let i = 0; i < data.length; i += 2) {
    if (Number.isNaN(data[i]) || Number.isNaN(data[i + 1])) data.fill(Number.NaN, i, i + 2);
    else if (!Number.isFinite(data[i] ** 2 + data[i + 1] ** 2)) {
      const place = [i / 2 / shape[2] / shape[1], (i / 2 / shape[2]) % shape[1], (i / 2) % shape[2]].map(Math.floor);
      throw new InputError(`The observed value at [${place.join(', ')}] is infinite. Correct it, or mark it with NaN.`);
    }
  }
  return { ...loaded, path, weights: await unweight(open, loaded) };
}
