import type { PlanOptions } from '../../../jobs/plan/resources.ts';
import type { Job } from '../../../jobs/schema/job.ts';

export interface Progress {
  label: string;
  fraction?: number;
  secondsLeft?: number | null;
}

/** An object that stays open for later calls, until the call that made it is released. */
export interface Held {
  calls: Record<string, Call>;
  close?(): Promise<void>;
}

export interface CallContext {
  /** Raised when the call is released. */
  signal: AbortSignal;
  progress(progress: Progress): void;
  warn(messages: string[]): void;
  hold(held: Held): void;
}

/** Its parameters and its result are plain data, in which typed arrays travel as bytes. */
export type Call = (params: never, context: CallContext) => Promise<unknown>;

export type JobParams<Options = PlanOptions> = { job: Job | string } & Omit<Options, 'signal'>;
