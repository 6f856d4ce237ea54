import { Access } from '../access/access.ts';
import { Reader } from '../reader/client.ts';
import { TaskQueue } from '../tasks/queue.ts';
import { describeFailure } from '../transport/failure.ts';
import type { Reply, Request } from '../transport/wire.ts';
import { Home } from './home.ts';
import { HOST_METHODS, type HostState } from './methods.ts';

/** Requests that can take minutes get a process apart, so that slices keep coming meanwhile. */
const SLOW_REQUEST = /\.(plan|export\w*|reel|list)$|^observed\./;

/** What the server keeps for one launch. It does no heavy work itself, so it always answers at once. */
export class Host implements HostState {
  readonly home: Home;
  readonly access: Access;
  readonly queue: TaskQueue;
  onRecent?: () => void;
  private readonly readers = { quick: new Reader(), slow: new Reader() };

  constructor(home: string, allow: string[], onQueueChange: () => void) {
    this.home = new Home(home);
    this.access = new Access([...allow, home]);
    this.queue = new TaskQueue(this.access, onQueueChange);
  }

  async answer({ id, method, params }: Request): Promise<Reply> {
    try {
      if (Object.hasOwn(HOST_METHODS, method)) {
        return { id, result: await HOST_METHODS[method as keyof typeof HOST_METHODS](params as never, this) };
      }
      const reader = SLOW_REQUEST.test(method) ? this.readers.slow : this.readers.quick;
      return { id, result: await reader.call(method, params, this.access.roots) };
    } catch (error) {
      return { id, error: describeFailure(error) };
    }
  }

  close(): void {
    this.queue.close();
    for (const reader of Object.values(this.readers)) reader.close();
  }
}
