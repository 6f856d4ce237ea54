import { nodeCount } from '../axes.ts';
import { TaskPool } from '../compute/task-pool.ts';
import type { Ground } from './ground.ts';
import { type Fan, type FanTimes, type MarcherSetup, marching } from './marcher.ts';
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
  readonly #pool: TaskPool;

  constructor(ground: Ground, fans: Fan[], { threads, mesh, signal }: PoolOptions) {
    const nodes = nodeCount(ground.lattice.shape);
    const rays = mesh && { mesh, coverage: new SharedArrayBuffer(4 * nodes) };
    this.#fans = fans;
    this.#setup = { ground, slowness: new SharedArrayBuffer(8 * nodes), rays };
    const useful = Math.min(threads, fans.length, Math.ceil((nodes * fans.length) / NODES_PER_THREAD));
    this.#pool = new TaskPool('traveltime/thread', Math.max(1, useful), signal);
  }

  /** The rays of the last solve in the cell of each node. */
  get coverage(): Int32Array {
    return new Int32Array(this.#setup.rays?.coverage ?? new SharedArrayBuffer(0));
  }

  async solve(slowness: Float64Array, onFan?: (done: number) => void): Promise<FanTimes[]> {
    new Float64Array(this.#setup.slowness).set(slowness);
    this.coverage.fill(0);
    const results: FanTimes[] = [];
    await this.#pool.run(marching, this.#setup, {
      count: this.#fans.length,
      taskAt: (index) => this.#fans[index],
      onResult: (result) => {
        results.push(result);
        onFan?.(results.length);
      },
    });
    return results;
  }

  close = (): Promise<void> => this.#pool.close();
}
