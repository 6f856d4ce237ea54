import { type KernelFunction, loadKernels, type Runtime } from './backends.ts';

/** What the threads of one pool share. */
export interface PoolState {
  runtime: Runtime;
  /** Kernel names by set. A kernel's number is its place in their concatenation. */
  sets: [string, string[]][];
  control: Int32Array;
  threads: number;
}

/** Control words lie a cache line apart. */
const LINE = 32;
const EPOCH = 0;
const KERNEL = 1;
const ITEMS = 2;
const SLEEPERS = LINE;
const PENDING = 2 * LINE;
const FAILED = PENDING + 1;
const DRIVER_WAITS = PENDING + 2;
const queueOf = (thread: number): number => (3 + thread) * LINE;

/** Launches follow each other within microseconds, so a thread spins this often before it sleeps. */
const SPINS = 20_000;

export const createControl = (threads: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(4 * queueOf(threads)));

/**
 * One thread's part in a launch. Each thread has a queue of neighbouring items, which keeps its data in its own cache,
 * and takes from the others' when it runs dry. A launch ends when its items are done, so a late thread delays nobody.
 */
export class ThreadPool {
  readonly #state: PoolState;
  readonly #thread: number;
  readonly #functions: KernelFunction[] = [];

  constructor(state: PoolState, thread: number) {
    this.#state = state;
    this.#thread = thread;
  }

  /** Called by thread 0, with the arguments in place. */
  launch(kernel: number, items: number): void {
    const { control, threads, runtime } = this.#state;
    if (threads === 1 || items <= 1) {
      const run = this.#function(kernel);
      for (let item = 0; item < items; item++) run(runtime.start, item, 0);
      return;
    }
    control[KERNEL] = kernel;
    control[ITEMS] = items;
    Atomics.store(control, PENDING, items);
    for (let thread = 0; thread < threads; thread++) {
      Atomics.store(control, queueOf(thread), this.#firstItem(thread + 1, items) - this.#firstItem(thread, items));
    }
    Atomics.add(control, EPOCH, 1);
    if (Atomics.load(control, SLEEPERS) > 0) Atomics.notify(control, EPOCH);
    this.#work();
    for (let spins = 0, pending = 1; pending > 0; spins++) {
      if (spins > SPINS) {
        Atomics.store(control, DRIVER_WAITS, 1);
        Atomics.wait(control, PENDING, pending);
        Atomics.store(control, DRIVER_WAITS, 0);
      }
      pending = Atomics.load(control, PENDING);
    }
    if (Atomics.load(control, FAILED)) throw new Error('A kernel failed in a worker thread.');
  }

  /** The life of every other thread. */
  serve(): never {
    const { control } = this.#state;
    for (;;) {
      const epoch = Atomics.load(control, EPOCH);
      this.#work();
      for (let spins = 0; spins < SPINS && Atomics.load(control, EPOCH) === epoch; spins++);
      if (Atomics.load(control, EPOCH) !== epoch) continue;
      Atomics.add(control, SLEEPERS, 1);
      Atomics.wait(control, EPOCH, epoch);
      Atomics.sub(control, SLEEPERS, 1);
    }
  }

  #firstItem(thread: number, items: number): number {
    return Math.floor((thread * items) / this.#state.threads);
  }

  #work(): void {
    const { control, threads, runtime } = this.#state;
    for (let turn = 0; turn < threads; turn++) {
      const owner = (this.#thread + turn) % threads;
      for (
        let left = Atomics.sub(control, queueOf(owner), 1);
        left > 0;
        left = Atomics.sub(control, queueOf(owner), 1)
      ) {
        // Holding an item keeps its launch open, so only now is it safe to read which launch that is.
        try {
          this.#function(control[KERNEL])(
            runtime.start,
            this.#firstItem(owner + 1, control[ITEMS]) - left,
            this.#thread,
          );
        } catch (cause) {
          Atomics.store(control, FAILED, 1);
          if (this.#thread === 0) throw cause;
        }
        if (Atomics.sub(control, PENDING, 1) === 1 && Atomics.load(control, DRIVER_WAITS))
          Atomics.notify(control, PENDING);
      }
    }
  }

  #function(kernel: number): KernelFunction {
    if (!this.#functions[kernel]) {
      let first = 0;
      for (const [set, names] of this.#state.sets) {
        if (kernel >= first && kernel < first + names.length) {
          for (const [i, run] of loadKernels(this.#state.runtime, set, names).entries())
            this.#functions[first + i] = run;
        }
        first += names.length;
      }
    }
    return this.#functions[kernel];
  }
}
