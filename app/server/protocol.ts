import type { HOST_METHODS } from './host/methods.ts';
import type { READER_METHODS } from './reader/methods.ts';
import type { TaskRecord } from './tasks/task.ts';

/** Everything that the page can ask. The types come from the functions that answer, so the two cannot drift apart. */
type Methods = typeof HOST_METHODS & typeof READER_METHODS;

export type Method = keyof Methods;
export type Params<M extends Method> = Parameters<Methods[M]>[0];
export type Result<M extends Method> = Awaited<ReturnType<Methods[M]>>;

/** Sent when a page connects and whenever the queue changes. */
export interface Broadcast {
  tasks: TaskRecord[];
}
