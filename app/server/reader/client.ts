import type { ChildProcess } from 'node:child_process';
import { InputError } from '../../../engine/errors.ts';
import { describeExit, pack, startChild, unpack } from '../transport/child.ts';
import type { Reply, Request } from '../transport/wire.ts';

export interface ReaderRequest extends Request {
  allowed: string[];
}

/** A process that opens files for the server, so that no file can stall or crash it. It is started again when needed. */
export class Reader {
  private child?: ChildProcess;
  private nextId = 0;
  private readonly waiting = new Map<number, (reply: Reply) => void>();

  async call(method: string, params: unknown, allowed: string[]): Promise<unknown> {
    const id = this.nextId++;
    const reply = await new Promise<Reply>((resolve) => {
      this.waiting.set(id, resolve);
      this.start().send(pack<ReaderRequest>({ id, method, params, allowed }));
    });
    this.waiting.delete(id);
    if ('error' in reply) throw new InputError(reply.error);
    return reply.result;
  }

  start(): ChildProcess {
    if (this.child) return this.child;
    const child = startChild('reader/main');
    const fail = (cause: string): void => {
      if (this.child !== child) return;
      this.child = undefined;
      const error = `The process that reads files ${cause}. Your work is safe; try again.`;
      for (const [id, resolve] of this.waiting) resolve({ id, error });
    };
    child.on('message', (text) => {
      const reply = unpack<Reply>(text);
      this.waiting.get(reply.id)?.(reply);
    });
    child.on('exit', (code, signal) => fail(describeExit(code, signal)));
    child.on('error', (error) => fail(`failed (${error.message})`));
    this.child = child;
    return child;
  }

  close(): void {
    this.child?.kill('SIGKILL');
  }
}
