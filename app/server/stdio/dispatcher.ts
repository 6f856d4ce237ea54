import { InputError } from '../../../engine/errors.ts';
import { describeFailure } from '../transport/failure.ts';
import type { Call, CallContext, Held, Progress } from './calls/call.ts';
import { CALLS } from './calls/index.ts';

/** `of` is the id of the call that opened the object on which this one is made. */
type Request = { id: number; call: string; of?: number; params?: unknown };
export type Incoming = Request | { release: number };

type Failure = { kind: 'input' | 'unconverged' | 'cancelled' | 'fault'; message: string };
type Answer = { result: unknown } | { error: Failure } | { warning: string } | { progress: Progress };
export type Outgoing = { id: number } & Answer;

const PROGRESS_MILLISECONDS = 100;

function failureOf(error: unknown): Failure {
  if (error instanceof Error && error.name === 'AbortError')
    return { kind: 'cancelled', message: 'The call was cancelled.' };
  if (error instanceof Error && error.name === 'UnconvergedError')
    return { kind: 'unconverged', message: error.message };
  const isOfInput = error instanceof InputError || (error as NodeJS.ErrnoException | undefined)?.path !== undefined;
  return { kind: isOfInput ? 'input' : 'fault', message: describeFailure(error) };
}

/** Passes on the latest of any number of reports, at most once in so many milliseconds. */
function throttled(send: (progress: Progress) => void): { report: CallContext['progress']; flush(): void } {
  let [unsent, timer]: [Progress?, NodeJS.Timeout?] = [];
  const flush = (): void => {
    clearTimeout(timer);
    if (unsent) send(unsent);
    unsent = timer = undefined;
  };
  const report = (progress: Progress): void => {
    unsent = progress;
    timer ??= setTimeout(flush, PROGRESS_MILLISECONDS);
  };
  return { report, flush };
}

/** A call that is under way, or that has left an object open. */
interface Entry {
  stop: AbortController;
  ended: Promise<void>;
  held?: Held;
}

/** Runs calls side by side, and answers each once, with a result or an error. */
export class Dispatcher {
  readonly #send: (message: Outgoing) => void;
  readonly #entries = new Map<number, Entry>();
  /** What was released has let go of its memory and its folder before a later call starts. */
  #released: Promise<unknown> = Promise.resolve();

  constructor(send: (message: Outgoing) => void) {
    this.#send = send;
  }

  receive(message: Incoming): void {
    if ('release' in message) this.#release(message.release);
    else {
      const entry: Entry = { stop: new AbortController(), ended: this.#released.then(() => this.#run(message, entry)) };
      this.#entries.set(message.id, entry);
    }
  }

  async close(): Promise<void> {
    for (const id of [...this.#entries.keys()]) this.#release(id);
    await this.#released;
  }

  #release(id: number): void {
    const entry = this.#entries.get(id);
    if (!entry) return;
    this.#entries.delete(id);
    entry.stop.abort();
    const closed = entry.ended.then(() => entry.held?.close?.()).catch(console.error);
    this.#released = this.#released.then(() => closed);
  }

  async #find({ call, of }: Request): Promise<Call> {
    if (of === undefined && Object.hasOwn(CALLS, call)) return CALLS[call]();
    const calls = of === undefined ? {} : this.#entries.get(of)?.held?.calls;
    if (!calls) throw new InputError('This has been closed. Open it again.');
    if (Object.hasOwn(calls, call)) return calls[call];
    throw new InputError(`This engine has no call named "${call}". Use the Python package of the same checkout.`);
  }

  async #run(request: Request, entry: Entry): Promise<void> {
    const { id, params = {} } = request;
    const { signal } = entry.stop;
    const { report, flush } = throttled((progress) => this.#send({ id, progress }));
    const context: CallContext = {
      signal,
      progress: report,
      warn(messages): void {
        for (const warning of messages) send({ warning });
      },
      hold(held): void {
        entry.held = held;
      },
    };
    const send = (answer: Answer): void => {
      flush();
      this.#send({ id, ...answer });
    };
    try {
      signal.throwIfAborted();
      const result = await (await this.#find(request))(params as never, context);
      signal.throwIfAborted();
      send({ result: result ?? null });
    } catch (error) {
      send({ error: failureOf(error) });
    }
    if (!entry.held) this.#entries.delete(id);
  }
}
