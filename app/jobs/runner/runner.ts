// The one way from a plan to solves. It owns the threads, sets each frequency up and deals its shots out in batches.
// What is fired, and what becomes of the answers, is the workflow's to say.
import { setMaxListeners } from 'node:events';
import { limitGarbage } from '../../../engine/compute/garbage.ts';
import type { SolvePlan } from '../../../engine/session/plan.ts';
import type { Prepared, Problem, Shot, ShotResult } from '../../../engine/session/protocol.ts';
import type { SolveOptions } from '../../../engine/session/session.ts';
import type { Workers } from '../plan/resources.ts';
import type { FrequencyPlan } from '../plan/schedule.ts';
import type { OpenJob } from '../problem/open.ts';
import { type BatchWork, type DealOptions, SessionPool } from './session-pool.ts';

/** One frequency of a sweep, while it has its turn on the threads. */
export interface FrequencyRun<P extends FrequencyPlan = FrequencyPlan> {
  plan: P;
  problem: Problem;
  /** Absent until a solver has been set up. */
  prepared?: Prepared;
  /** Calls `work` with batches of the items until each has been in one. Calls may overlap. */
  deal(items: number[], work: BatchWork): Promise<void>;
}

interface SweepWork<P extends FrequencyPlan> {
  run(frequency: FrequencyRun<P>): Promise<void>;
  onStage?(stage: 'preparing' | 'solving', frequency: number): void;
  /** Whether the solves will be asked for the pressure in the whole domain. */
  wavefields?: boolean;
  /** Cancels this sweep alone. It must have no narrow frequency, whose failure halts the runner. */
  signal?: AbortSignal;
}

export class Runner {
  /** Raised by the caller's signal, and by `halt`. */
  readonly signal: AbortSignal;
  readonly #stop = new AbortController();
  readonly #workers: Workers;
  readonly #pool: SessionPool;
  /** Of the medium that was last set up, which is garbage by the time of the next. */
  #spentBytes = 0;

  /** The threads start at once, so make the runner before reading the model. */
  constructor(workers: Workers, signal?: AbortSignal) {
    this.signal = signal ? AbortSignal.any([signal, this.#stop.signal]) : this.#stop.signal;
    // Each session listens for it, and there may be one for each thread.
    setMaxListeners(0, this.signal);
    this.#workers = workers;
    this.#pool = new SessionPool(workers);
  }

  /** Ends all work for good: for faults of the disk and of the caller, as against those of one solve. */
  halt(cause: unknown): void {
    this.#stop.abort(cause);
  }

  /** Runs the narrow frequencies side by side, a thread each, and then the others in their order. */
  async sweep<P extends FrequencyPlan>(open: OpenJob, plans: P[], work: SweepWork<P>): Promise<void> {
    // Loaded late, so that the threads start before the readers of jobs and models are compiled.
    const { setUp } = await import('../problem/open.ts');
    const signal = work.signal ? AbortSignal.any([this.signal, work.signal]) : this.signal;
    setMaxListeners(0, signal);
    const runOn = async (pool: SessionPool, plan: P): Promise<void> => {
      work.onStage?.('preparing', plan.frequency);
      limitGarbage(this.#spentBytes);
      this.#spentBytes = plan.layout.solver.mediumBytes;
      const problem = await setUp(open, plan.grid, plan.frequency, plan.shots, {
        backend: this.#workers.backend,
        threads: plan.narrow ? 1 : this.#workers.threads,
        wavefields: work.wavefields,
        signal: this.signal,
      });
      const onPrepared = (prepared: Prepared): void => {
        if (!run.prepared) work.onStage?.('solving', plan.frequency);
        run.prepared = prepared;
      };
      const run: FrequencyRun<P> = {
        plan,
        problem,
        deal: (items, each) => pool.deal(problem, plan.layout, items, each, { signal, onPrepared }),
      };
      await work.run(run);
    };

    // The costliest go first, so that the lanes end together and their memory is sized once.
    const narrow = plans.filter((plan) => plan.narrow).sort((a, b) => b.layout.seconds - a.layout.seconds);
    const lane = async (index: number): Promise<void> => {
      const pool = index === 0 ? this.#pool : new SessionPool({ ...this.#workers, threads: 1 });
      try {
        for (let plan = narrow.shift(); plan; plan = narrow.shift()) await runOn(pool, plan);
      } catch (cause) {
        this.halt(cause);
      } finally {
        await pool.close();
      }
    };
    await Promise.all(
      Array.from({ length: Math.min(this.#workers.threads, narrow.length) }, (_, index) => lane(index)),
    );
    this.signal.throwIfAborted();
    for (const plan of plans) if (!plan.narrow) await runOn(this.#pool, plan);
  }

  /** One shot on all the threads, for a problem that need not come from a job. */
  async solveOne(
    problem: Problem,
    solver: SolvePlan,
    shot: Shot,
    options: SolveOptions & DealOptions,
  ): Promise<ShotResult> {
    const { settings } = problem;
    const layout = { sessions: 1, threadsPerSession: this.#workers.threads, batchSize: 1, settings, solver };
    let results: ShotResult[] = [];
    const work: BatchWork = async (_, solve) => {
      results = await solve([shot], options);
    };
    await this.#pool.deal(problem, layout, [0], work, { ...options, signal: this.signal });
    return results[0];
  }

  /** Gives the solvers' memory back. A closed runner may be used again. */
  close(): Promise<void> {
    return this.#pool.close();
  }
}

export async function withRunner<T>(
  workers: Workers,
  signal: AbortSignal | undefined,
  work: (runner: Runner) => Promise<T>,
): Promise<T> {
  const runner = new Runner(workers, signal);
  return work(runner).finally(() => runner.close());
}
