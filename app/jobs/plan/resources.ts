import { freemem, totalmem } from 'node:os';
import { InputError } from '../../../engine/errors.ts';
import { usableCores } from './cores.ts';

export type Backend = 'auto' | 'wasm' | 'native';

export interface PlanOptions {
  /** The folder that the job's paths are relative to; the working directory by default. */
  baseDir?: string;
  /** Every core by default. */
  threads?: number;
  backend?: Backend;
  signal?: AbortSignal;
}

export interface Workers {
  threads: number;
  backend: Backend;
}

export interface Resources extends Workers {
  /** The most that the whole process may hold. */
  budgetBytes: number;
}

export const BACKENDS: readonly Backend[] = ['auto', 'wasm', 'native'];
const MOST_THREADS = 256;

export function workersOf(options: PlanOptions): Workers {
  const { threads = Math.min(MOST_THREADS, usableCores()), backend = 'auto' } = options;
  if (!(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new InputError(`The number of threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}.`);
  }
  if (!BACKENDS.includes(backend)) {
    throw new InputError(`There is no back end ${JSON.stringify(backend)}. Choose from ${BACKENDS.join(', ')}.`);
  }
  return { threads, backend };
}

/** The machine's memory, or less where a container or Slurm sets a limit. */
function memoryLimit(): number {
  const { SLURM_MEM_PER_NODE: perNode, SLURM_MEM_PER_CPU: perCpu, SLURM_CPUS_ON_NODE: cpus } = process.env;
  const granted = (Number(perNode) || Number(perCpu) * Number(cpus)) * 2 ** 20;
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity, granted || Infinity);
}

// macOS does not count its file cache as free, although it gives it up on demand.
const freeMemory = (): number =>
  process.platform === 'darwin' ? 0.8 * totalmem() : freemem() + process.memoryUsage.rss();

export function resourcesOf(options: PlanOptions, { maxMemoryBytes }: { maxMemoryBytes?: number }): Resources {
  return { ...workersOf(options), budgetBytes: Math.floor(Math.min(memoryLimit(), maxMemoryBytes ?? freeMemory())) };
}

export interface Shard {
  /** From 1 to count. */
  index: number;
  count: number;
}

export function checkShard({ index, count }: Shard): Shard {
  if (Number.isSafeInteger(index) && Number.isSafeInteger(count) && index >= 1 && index <= count) {
    return { index, count };
  }
  throw new InputError(`There is no shard ${index}/${count}. Shards count from 1: give I/N with I from 1 to N.`);
}

/**
 * The tasks of a shard, from the first up to but not including the second. Neighbouring tasks share a set-up, so a
 * shard is one stretch; when the count is a multiple of the number of frequencies, it lies within one frequency.
 */
export function shardRange(total: number, shard: Shard = { index: 1, count: 1 }): [from: number, to: number] {
  const { index, count } = checkShard(shard);
  return [Math.floor(((index - 1) * total) / count), Math.floor((index * total) / count)];
}

export const indicesBetween = (from: number, to: number): number[] =>
  Array.from({ length: to - from }, (_, offset) => from + offset);

export const shardOf = (total: number, shard?: Shard): number[] => indicesBetween(...shardRange(total, shard));

/** The name of a shard's lock. */
export const shardName = ({ index, count }: Shard): string => `shard-${index}-of-${count}`;

export function refuseOverwritingShard({ shard, overwrite }: { shard?: Shard; overwrite?: boolean }): void {
  if (!shard || !overwrite) return;
  throw new InputError('A shard that overwrites would remove what the others have done. Use a new folder.');
}
