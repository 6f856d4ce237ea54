import { limitGarbage } from '../../../engine/compute/garbage.ts';
import type { Prepared, Problem, Shot, ShotResult } from '../../../engine/session/protocol.ts';
import { type SolveOptions, SolverSession } from '../../../engine/session/session.ts';
import type { Layout } from '../plan/layout.ts';
import type { Backend, Workers } from '../plan/resources.ts';

export interface DealOptions {
  signal?: AbortSignal;
  onPrepared?: (prepared: Prepared) => void;
}

/** `reset` sets the session up anew, which it needs after a solve has thrown. */
export type BatchWork = (
  batch: number[],
  solve: (shots: Shot[], options: SolveOptions) => Promise<ShotResult[]>,
  reset: () => Promise<void>,
) => Promise<void>;

/** Solver sessions, kept from one frequency to the next. The first starts at once, while the model is still read. */
export class SessionPool {
  readonly #backend: Backend;
  /** What each session is set up for, unless its last work failed. */
  readonly #setUps = new WeakMap<SolverSession, { problem: WeakRef<Problem>; layout: object }>();
  #threads: number;
  #sessions: SolverSession[];
  #closing?: Promise<unknown>;

  constructor({ threads, backend }: Workers) {
    this.#backend = backend;
    this.#threads = threads;
    this.#sessions = [new SolverSession({ threads, backend })];
  }

  /** Sets up each session of a layout where it is not, and deals the items out in batches as they come free. */
  async deal(
    problem: Problem,
    layout: Omit<Layout, 'memoryBytes' | 'seconds' | 'fits'>,
    items: number[],
    work: BatchWork,
    { signal, onPrepared }: DealOptions,
  ): Promise<void> {
    const sessions = await this.#arrange(Math.min(layout.sessions, items.length), layout.threadsPerSession);
    const own = { ...problem, settings: layout.settings, shots: Math.ceil(problem.shots / layout.sessions) };
    const batches = sessions.length * Math.ceil(items.length / layout.batchSize / sessions.length);
    const batchSize = Math.ceil(items.length / batches);
    let next = 0;
    const serve = async (session: SolverSession): Promise<void> => {
      const prepare = async (): Promise<void> => {
        const prepared = await session.prepare(own, { signal, plan: layout.solver });
        onPrepared?.(prepared);
      };
      try {
        const held = this.#setUps.get(session);
        this.#setUps.delete(session);
        if (held?.layout !== layout || held.problem.deref() !== problem) await prepare();
        while (next < items.length) {
          signal?.throwIfAborted();
          next += batchSize;
          const batch = items.slice(next - batchSize, next);
          await work(batch, (shots, options) => session.solve(shots, { ...options, signal }), prepare);
          limitGarbage();
        }
        this.#setUps.set(session, { problem: new WeakRef(problem), layout });
      } catch (cause) {
        next = items.length;
        throw cause;
      }
    };
    // Every session must be at rest before the caller goes on, whichever of them failed.
    const failure = (await Promise.allSettled(sessions.map(serve))).find((ending) => ending.status === 'rejected');
    if (failure) throw failure.reason;
  }

  /** A closed pool may be used again. */
  async close(): Promise<void> {
    this.#closing = Promise.all([this.#closing, ...this.#sessions.splice(0).map((session) => session.close())]);
    await this.#closing;
  }

  async #arrange(count: number, threads: number): Promise<SolverSession[]> {
    const unwanted = this.#sessions.splice(threads === this.#threads ? count : 0);
    this.#threads = threads;
    while (this.#sessions.length < count) this.#sessions.push(new SolverSession({ threads, backend: this.#backend }));
    await Promise.all(unwanted.map((session) => session.close()));
    return this.#sessions;
  }
}
