/** Threads for work in TypeScript that comes in independent pieces. Kernels have `ThreadPool`. */
import { setImmediate } from 'node:timers/promises';
import { parentPort, type Worker } from 'node:worker_threads';
import { startThread } from '../worker-entry.ts';

/** Each thread calls `start` with its copy of what the tasks share, and then what that gives with each task. */
export interface Work<Shared, Task, Result> {
  name: string;
  start(shared: Shared): (task: Task) => Result;
}

type Message = { name: string; shared: unknown } | { task: unknown };

/** The life of a thread's module, which lists the work that it can be given. */
export function serveTasks(works: Work<never, never, unknown>[]): void {
  let perform: (task: never) => unknown;
  parentPort?.on('message', (message: Message) => {
    if ('task' in message) parentPort?.postMessage(perform(message.task as never));
    else perform = works.filter(({ name }) => name === message.name)[0].start(message.shared as never);
  });
}

interface Helper {
  worker: Worker;
  shared?: unknown;
  /** Each takes the answer to one of the tasks that it has been sent. */
  waiting: ((result: never) => void)[];
}

interface Tasks<Task, Result> {
  count: number;
  taskAt(index: number): Task | Promise<Task>;
  /** Called in the order of the tasks, so that sums do not depend on the threads. */
  onResult?(result: Result, index: number): void;
}

export class TaskPool {
  readonly #helpers: Helper[];
  readonly #signal?: AbortSignal;
  #own?: { shared: unknown; perform: (task: never) => unknown };
  #fault?: unknown;
  #wake = (): void => {};

  /** The caller's thread is one of `threads`. The others run the module `entry`, which calls `serveTasks`. */
  constructor(entry = '', threads = 1, signal?: AbortSignal) {
    this.#signal = signal;
    this.#helpers = Array.from({ length: threads - 1 }, () => {
      const helper: Helper = { worker: startThread(entry, {}), waiting: [] };
      helper.worker.on('message', (result) => helper.waiting.shift()?.(result as never));
      helper.worker.on('error', (cause) => {
        this.#fault = cause;
        this.#wake();
      });
      return helper;
    });
  }

  /** One call at a time. The work is started anew unless `shared` is the object that it was last time. */
  async run<Shared, Task, Result>(
    work: Work<Shared, Task, Result>,
    shared: Shared,
    { count, taskAt, onResult }: Tasks<Task, Result>,
  ): Promise<void> {
    if (this.#own?.shared !== shared) this.#own = { shared, perform: work.start(shared) };
    const perform = this.#own?.perform as (task: Task) => Result;
    const results = new Map<number, Result>();
    let done = 0;
    const deliver = (): void => {
      if (this.#fault) throw this.#fault;
      this.#signal?.throwIfAborted();
      for (; results.has(done); results.delete(done++)) onResult?.(results.get(done) as Result, done);
    };
    for (let index = 0; index < count; index++) {
      const task = await taskAt(index);
      const helper = this.#helperFor(count - index);
      if (helper) {
        if (helper.shared !== shared) helper.worker.postMessage({ name: work.name, shared });
        helper.shared = shared;
        helper.worker.postMessage({ task });
        helper.waiting.push((result) => {
          results.set(index, result);
          this.#wake();
        });
      } else results.set(index, perform(task));
      await setImmediate();
      deliver();
    }
    while (done < count) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      deliver();
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#helpers.map(({ worker }) => worker.terminate()));
  }

  /** A second task waits in a thread's queue, since the caller's thread deals only between its own. It takes the last. */
  #helperFor(left: number): Helper | undefined {
    const idle = left > 1 ? this.#helpers.find(({ waiting }) => waiting.length === 0) : undefined;
    return idle ?? (left > this.#helpers.length + 1 ? this.#helpers.find(({ waiting }) => waiting.length < 2) : idle);
  }
}
