import type { Broadcast, Method, Params, Result } from '../../server/protocol.ts';
import { decode, encode, type Reply } from '../../server/transport/wire.ts';
import { useSession } from './session.ts';

const RETRY_MILLISECONDS = 1000;
const LOST = 'Helmwave is not answering. Check that it is still running, and the SSH tunnel if you use one.';

const waiting = new Map<number, (reply: Reply) => void>();
let opening: Promise<WebSocket | undefined>;
let nextId = 0;

export function connect(): void {
  const socket = new WebSocket(new URL('socket', location.href.replace(/^http/, 'ws')));
  socket.binaryType = 'arraybuffer';
  opening = new Promise((resolve) => {
    socket.onopen = () => {
      resolve(socket);
      useSession.setState({ connected: true });
    };
    socket.onclose = () => {
      resolve(undefined);
      useSession.setState({ connected: false });
      for (const [id, settle] of waiting) settle({ id, error: LOST });
      setTimeout(connect, RETRY_MILLISECONDS);
    };
  });
  socket.onmessage = ({ data }) => {
    const message = decode(new Uint8Array(data)) as Reply | Broadcast;
    if ('tasks' in message) useSession.setState({ tasks: message.tasks });
    else waiting.get(message.id)?.(message);
  };
}

/** Asks the server. A refusal is thrown as an error whose message is meant for the user. */
export async function call<M extends Method>(method: M, params: Params<M>): Promise<Result<M>> {
  const socket = await opening;
  if (socket?.readyState !== WebSocket.OPEN) throw new Error(LOST);
  const id = nextId++;
  const reply = await new Promise<Reply>((resolve) => {
    waiting.set(id, resolve);
    socket.send(encode({ id, method, params }));
  });
  waiting.delete(id);
  if ('error' in reply) throw new Error(reply.error);
  return reply.result as Result<M>;
}

/** Copies files to the server's machine, into one folder, and gives their paths there. */
export async function upload(files: File[]): Promise<string[]> {
  const paths: string[] = [];
  for (const file of files) {
    const query = new URLSearchParams({ name: file.name, beside: paths[0] ?? '' });
    const response = await fetch(`upload?${query}`, { method: 'POST', body: file }).catch(() => {
      throw new Error(`${file.name} could not be copied. A folder cannot be dropped in a browser: use File > Open.`);
    });
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    paths.push(text);
  }
  return paths;
}
