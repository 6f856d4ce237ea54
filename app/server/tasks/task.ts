import type { Access } from '../access/access.ts';

interface Curve {
  name: string;
  values: number[];
}

export interface TaskProgress {
  label: string;
  /** From 0 to 1. */
  fraction?: number;
  secondsLeft?: number;
  /** Drawn on a logarithmic scale against the iteration, with `target` as a dashed line. */
  curves?: Curve[];
  target?: number;
  /** Pieces of work that are stored. A view of the folder is refreshed when this changes. */
  stored?: number;
}

export interface TaskContext {
  access: Access;
  /** Where the task keeps its results. It is the same when the task is resumed. */
  folder: string;
  signal: AbortSignal;
  report(progress: TaskProgress): void;
}

export interface TaskOutcome {
  message: string;
  /** The task ran to its end, but its results need care. */
  warning?: boolean;
}

export interface TaskRecord {
  id: number;
  kind: string;
  title: string;
  folder: string;
  state: 'queued' | 'running' | 'done' | 'warning' | 'failed' | 'cancelled';
  message: string;
  progress?: TaskProgress;
  /** Of the engine, while it runs. */
  pid?: number;
}

export type ToEngine = { kind: string; params: unknown; folder: string; allowed: string[] } | 'cancel';
export type FromEngine = { progress: TaskProgress } | { state: TaskRecord['state']; message: string };
