import type { Worker } from 'node:worker_threads';
import type { BackendChoice } from '../compute/backends.ts';
import { InputError } from '../errors.ts';
import { startThread } from '../worker-entry.ts';
import { planSolve, type SolvePlan } from './plan.ts';
import type {
  Answer,
  IterationEvent,
  Prepared,
  Problem,
  RawCall,
  RawResults,
  Reply,
  Request,
  Sampling,
  Shot,
  ShotResult,
} from './protocol.ts';

export interface SolveOptions extends Sampling {
  onIteration?: (event: IterationEvent) => void;
  signal?: AbortSignal;
}

/** Untouched memory costs nothing, so small problems share one reservation and their threads. */
const LEAST_CAPACITY = 128 * 2 ** 20;

/**
 * Runs solves on threads of its own, one call at a time. The threads alone hold the solver's memory, so ending them
 * frees it at once and cancels a solve wherever it is. After an abort or a failure, prepare again.
 */
export class SolverSession {
  readonly #threads: number;
  readonly #backend: BackendChoice;
  #driver?: Worker;
  #memory?: { capacity: number; kind: string };
  #interrupt?: (cause: unknown) => void;

  constructor({ threads, backend }: { threads: number; backend: BackendChoice }) {
    this.#threads = threads;
    this.#backend = backend;
    this.#start();
  }

  /** A `plan` must be this problem's, for this session's threads. Without one it is made here. */
  async prepare(
    problem: Problem,
    { signal, plan }: { signal?: AbortSignal; plan?: SolvePlan } = {},
  ): Promise<Prepared> {
    const resources = { threads: this.#threads, backend: this.#backend, shots: problem.shots };
    plan ??= planSolve(problem.grid, problem.settings, resources);
    const { backend, arenaBytes } = plan;
    const kind = `${backend} ${problem.settings.precision}`;
    if (this.#memory && (this.#memory.kind !== kind || this.#memory.capacity < arenaBytes)) await this.close();
    if (!this.#driver) this.#start();
    this.#memory ??= { kind, capacity: Math.max(arenaBytes, LEAST_CAPACITY) };
    const { capacity } = this.#memory;
    return (await this.#ask({ kind: 'prepare', problem, plan, capacity }, { signal })) as Prepared;
  }

  async solve(shots: Shot[], options: SolveOptions): Promise<ShotResult[]> {
    const sampling = { receivers: options.receivers, field: options.field, transposed: options.transposed };
    return (await this.#ask({ kind: 'solve', shots, sampling }, options)) as ShotResult[];
  }

  /** The plan must have left room for `RAW_VECTORS`. */
  async raw<C extends RawCall>(call: C, options: Partial<SolveOptions>): Promise<RawResults[C['name']]> {
    return (await this.#ask({ kind: 'raw', call }, options)) as RawResults[C['name']];
  }

  async close(): Promise<void> {
    const driver = this.#driver;
    this.#driver = this.#memory = undefined;
    this.#interrupt?.(new Error('The solver was closed during a solve.'));
    await driver?.terminate();
  }

  #start(): void {
    const driver = startThread('session/driver', { threads: this.#threads });
    const lost = (cause: unknown): void => {
      if (this.#driver !== driver) return;
      this.#interrupt?.(cause);
      void this.close();
    };
    driver.on('error', lost);
    driver.on('exit', (code) => lost(new Error(`The solver's thread ended with code ${code}.`)));
    driver.unref();
    this.#driver = driver;
  }

  #ask(request: Request, { signal, onIteration }: Partial<SolveOptions>): Promise<Answer> {
    signal?.throwIfAborted();
    const driver = this.#driver;
    if (!driver) throw new Error('The solver session is closed: prepare it first.');
    if (this.#interrupt) throw new Error('A solver session takes one call at a time.');
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        this.#interrupt = undefined;
        signal?.removeEventListener('abort', abort);
        driver.off('message', receive).unref();
      };
      const fail = (cause: unknown): void => {
        settle();
        reject(cause);
      };
      const stop = (cause: unknown): void => {
        fail(cause);
        void this.close();
      };
      const abort = (): void => stop(signal?.reason);
      const receive = (reply: Reply): void => {
        if (reply.kind === 'failed') {
          fail(Object.assign(new (reply.badInput ? InputError : Error)(reply.message), { stack: reply.stack }));
        } else if (reply.kind === 'done') {
          settle();
          resolve(reply.value);
        } else {
          try {
            onIteration?.(reply.event);
          } catch (cause) {
            stop(cause);
          }
        }
      };
      this.#interrupt = fail;
      signal?.addEventListener('abort', abort);
      driver.on('message', receive).ref();
      driver.postMessage(request);
    });
  }
}
