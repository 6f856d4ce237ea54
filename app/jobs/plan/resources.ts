import { availableParallelism, freemem, totalmem } from 'node:os';
import { InputError } from '../../../engine/errors.ts';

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
  const { threads = Math.min(MOST_THREADS, availableParallelism()), backend = 'auto' } = options;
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
  const granted = Number(process.env.SLURM_MEM_PER_NODE) * 2 ** 20;
  return Math.min(totalmem(), process.constrainedMemory?.() || Infinity, granted || Infinity);
}

// macOS does not count its file cache as free, although it gives it up on demand.
const freeMemory = (): number =>
  process.platform === 'darwin' ? 0.8 * totalmem() : freemem() + process.memoryUsage.rss();

export function resourcesOf(options: PlanOptions, { maxMemoryBytes }: { maxMemoryBytes?: number }): Resources {
  return { ...workersOf(options), budgetBytes: Math.floor(Math.min(memoryLimit(), maxMemoryBytes ?? freeMemory())) };
}
