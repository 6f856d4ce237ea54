import type { Worker } from 'node:worker_threads';
import { startThread } from '../worker-entry.ts';
import { kernelSets } from './artifacts.ts';
import { type Backend, bufferOf, createRuntime, type Runtime } from './backends.ts';
import { type Kernel, type Signature, SLOT_BYTES } from './language.ts';
import type { FloatArray, Precision } from './precision.ts';
import { createControl, type PoolState, ThreadPool } from './thread-pool.ts';

export type Launch<S extends Signature> = (items: number, args: Record<keyof S, number>) => void;

/** Numbers that both kernels and TypeScript read and write. */
export interface Table {
  address: number;
  values: Float64Array;
}

const ARGUMENT_SLOTS = 64;
const CACHE_LINE = 64;
/** Large arrays are set off by this much, so that equal indices do not compete for one cache set. */
const STAGGER = 9 * CACHE_LINE;
export const ALLOCATION_OVERHEAD = 4096 + STAGGER;

/** Starts the threads of a pool beyond the caller's. They can start before there is a memory to give them. */
export function startHelpers(threads: number): Worker[] {
  return Array.from({ length: threads - 1 }, (_, i) => startThread('compute/helper', { thread: i + 1 }));
}

/** One shared memory, the kernels that work on it, and the threads that run them. Its calls block. */
export class Machine {
  readonly runtime: Runtime;
  readonly precision: Precision;
  readonly threads: number;
  readonly realBytes: number;
  readonly lanes: number;
  /** Points that stencils have visited, for reporting work. */
  visited = 0;
  readonly #buffer: ArrayBufferLike;
  readonly #pool: ThreadPool;
  readonly #kernelNames: string[];
  readonly #arguments: Table;
  #used: number;
  #touched = 0;

  constructor(backend: Backend, precision: Precision, capacity: number, helpers: Worker[] = []) {
    this.runtime = createRuntime(backend, precision, capacity);
    this.precision = precision;
    this.threads = helpers.length + 1;
    this.realBytes = precision === 'single' ? 4 : 8;
    this.lanes = this.runtime.vectorBytes / this.realBytes;
    this.#buffer = bufferOf(this.runtime);
    this.#used = this.runtime.start;
    this.#arguments = this.table(ARGUMENT_SLOTS);
    const sets = Object.entries(kernelSets()).map(([set, { kernels }]): [string, string[]] => [set, kernels]);
    this.#kernelNames = sets.flatMap(([, names]) => names);
    const state: PoolState = {
      runtime: this.runtime,
      sets,
      control: createControl(this.threads),
      threads: this.threads,
    };
    this.#pool = new ThreadPool(state, 0);
    for (const helper of helpers) helper.postMessage(state);
  }

  /** The end of what is allocated. */
  get used(): number {
    return this.#used;
  }

  /** Frees all that was allocated since `used` had this value. */
  release(mark: number): void {
    this.#used = mark;
  }

  /** The address of so many zero bytes. */
  allocate(bytes: number): number {
    const address = this.#used;
    const rounded =
      bytes < 65536 ? Math.ceil(bytes / CACHE_LINE) * CACHE_LINE : Math.ceil(bytes / 4096) * 4096 + STAGGER;
    if (address + rounded > this.#buffer.byteLength) throw new Error('The solver needs more memory than it planned.');
    this.#used += rounded;
    const dirty = Math.min(this.#used, this.#touched) - address;
    if (dirty > 0) new Float64Array(this.#buffer, address, dirty / 8).fill(0);
    this.#touched = Math.max(this.#touched, this.#used);
    return address;
  }

  /** A view in the working precision. */
  reals(address: number, count: number): FloatArray {
    return new (this.precision === 'single' ? Float32Array : Float64Array)(this.#buffer as ArrayBuffer, address, count);
  }

  /** Stores numbers in the working precision, and gives their address. */
  storeReals(values: ArrayLike<number>): number {
    const address = this.allocate(values.length * this.realBytes);
    this.reals(address, values.length).set(values);
    return address;
  }

  table(content: number | ArrayLike<number>): Table {
    const length = typeof content === 'number' ? content : content.length;
    const address = this.allocate(length * SLOT_BYTES);
    const values = new Float64Array(this.#buffer, address, length);
    if (typeof content !== 'number') values.set(content);
    return { address, values };
  }

  /** A function that runs the kernel's items across the threads, and returns when all are done. */
  bind<S extends Signature>({ name, signature }: Kernel<S>): Launch<S> {
    const kernel = this.#kernelNames.indexOf(name);
    if (kernel < 0) throw new Error(`The kernel "${name}" is not built. Run "npm run build".`);
    const names = Object.keys(signature);
    const slots = this.#arguments.values;
    return (items, args) => {
      for (let slot = 0; slot < names.length; slot++) slots[slot] = args[names[slot]];
      this.#pool.launch(kernel, items);
    };
  }
}
