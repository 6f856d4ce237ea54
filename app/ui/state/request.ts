import { useEffect, useReducer, useRef, useState } from 'react';
import type { Method, Params, Result } from '../../server/protocol.ts';
import { messageOf } from '../common/format.ts';
import { call } from './connection.ts';
import { useSession } from './session.ts';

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
