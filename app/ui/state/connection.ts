import { useEffect, useReducer, useRef, useState } from 'react';
import type { Broadcast, Method, Params, Result } from '../../server/protocol.ts';
import { decode, encode, type Reply } from '../../server/transport/wire.ts';
import { messageOf } from '../common/format.ts';
import { rewordMessages } from '../common/wording.ts';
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
    if (!('tasks' in message)) return waiting.get(message.id)?.(message);
    rewordMessages(message);
    useSession.setState({ tasks: message.tasks });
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
  // The faults of a job file are mended in the file, by its keys.
  if (method !== 'job.open') rewordMessages(reply);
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

export interface Answer<T> {
  /** While `busy`, this and `error` still answer the previous question. */
  data?: T;
  error?: string;
  busy: boolean;
}

/**
 * The answer to the latest question, which `key` stands for. One load runs at a time and questions that were overtaken
 * meanwhile are never asked, so dragging a slider cannot build up a backlog.
 */
export function useLatest<T>(key: string | undefined, load: () => Promise<T>, delay = 0): Answer<T> {
  const [answer, setAnswer] = useState<{ key?: string; data?: T; error?: string }>({});
  const connected = useSession((session) => session.connected);
  const turn = useRef<Promise<unknown>>(Promise.resolve());
  const latest = useRef(load);
  latest.current = load;

  useEffect(() => {
    if (key === undefined) return setAnswer({});
    if (!connected) return undefined;
    let wanted = true;
    const loadThis = latest.current;
    const ask = async (): Promise<void> => {
      if (!wanted) return;
      try {
        setAnswer({ key, data: await loadThis() });
      } catch (error) {
        setAnswer({ key, error: messageOf(error) });
      }
    };
    const enqueue = (): void => {
      turn.current = turn.current.then(ask);
    };
    const timer = delay > 0 ? setTimeout(enqueue, delay) : void enqueue();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, delay, connected]);

  return key === undefined ? { busy: false } : { data: answer.data, error: answer.error, busy: answer.key !== key };
}

/** Asks the server again whenever `params` or `stamp` change. Without `params` nothing is asked. */
export function useRequest<M extends Method>(
  method: M,
  params: Params<M> | undefined,
  { delay, stamp }: { delay?: number; stamp?: unknown } = {},
): Answer<Result<M>> {
  const key = params === undefined ? undefined : JSON.stringify([method, params, stamp]);
  return useLatest(key, () => call(method, params as Params<M>), delay);
}

/** A stamp for `useRequest`, and the function that changes it. */
export const useRefresh = (): [number, () => void] => useReducer((count: number) => count + 1, 0);
