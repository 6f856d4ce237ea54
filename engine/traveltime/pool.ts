import { on } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { nodeCount } from '../axes.ts';
import { startThread } from '../worker-entry.ts';
import type { Ground } from './ground.ts';
import { createMarcher, type Fan, type FanTimes, type MarcherSetup } from './marcher.ts';
import type { Mesh } from './mesh.ts';

export interface PoolOptions {
  threads: number;
  /** With a mesh, rays are traced too. */
  mesh?: Mesh;
  signal?: AbortSignal;
}

/** Starting a thread costs about as much as marching over this many nodes. */
const NODES_PER_THREAD = 200_000;

/** Deals fans out to threads, of which the caller's is one. The results do not depend on their number. */
export class MarcherPool {
  readonly #fans: Fan[];
  readonly #setup: MarcherSetup;
  readonly #workers: Worker[];
  readonly #march: (fan: Fan) => FanTimes;
  readonly #signal?: AbortSignal;
  #fault?: unknown;

  constructor(ground: Ground, fans: Fan[], { threads, mesh, signal }: PoolOptions) {
    const nodes = nodeCount(ground.lattice.shape);
    const rays = mesh && { mesh, coverage: new SharedArrayBuffer(4 * nodes) };
    this.#fans = fans;
    this.#signal = signal;
    this.#setup = { ground, slowness: new SharedArrayBuffer(8 * nodes), rays };
    this.#march = createMarcher(this.#setup);
    const useful = Math.min(threads, fans.length, Math.ceil((nodes * fans.length) / NODES_PER_THREAD));
    this.#workers = Array.from({ length: useful - 1 }, () =>
      startThread('./traveltime/thread', this.#setup).on('error', (cause) => {
        this.#fault = cause;
      }),
    );
  }

  /** The rays of the last solve in the cell of each node. */
  get coverage(): Int32Array {
    return new Int32Array(this.#setup.rays?.coverage ?? new SharedArrayBuffer(0));
  }

  async solve(slowness: Float64Array, onFan?: (done: number) => void): Promise<FanTimes[]> {
    if (this.#fault) throw this.#fault;
    new Float64Array(this.#setup.slowness).set(slowness);
    this.coverage.fill(0);
    const results = new Array<FanTimes>(this.#fans.length);
    let [next, done] = [0, 0];
    const finish = (index: number, result: FanTimes): void => {
      results[index] = result;
      onFan?.(++done);
      this.#signal?.throwIfAborted();
    };
    const here = async (): Promise<void> => {
      while (next < results.length) {
        const index = next++;
        finish(index, this.#march(this.#fans[index]));
        await setImmediate();
      }
    };
    const there = async (worker: Worker): Promise<void> => {
      const answers = on(worker, 'message');
      const sent: number[] = [];
      try {
        for (;;) {
          // A second fan waits in the thread's queue, since the caller's thread deals only between its own fans.
          while (sent.length < 2 && next < results.length - sent.length * this.#workers.length) {
            sent.push(next);
            worker.postMessage(this.#fans[next++]);
          }
          const index = sent.shift();
          if (index === undefined) return;
          finish(index, (await answers.next()).value[0]);
        }
      } finally {
        await answers.return?.();
      }
    };
    await Promise.all([...this.#workers.map(there), here()]);
    return results;
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.terminate()));
  }
}
