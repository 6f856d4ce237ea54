import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { Problem } from '../../../engine/session/protocol.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import type { Outcome } from '../../jobs/store/ledger.ts';

export interface Finished extends Outcome<SolveRecord> {
  problem: Problem;
  field?: FloatArray;
}

/** Where a run keeps its solves. */
export interface RunStore {
  /** Whether a task has converged and its files are there. */
  isDone(task: number): boolean;
  /** Stores a solve, whole or not at all, and fills in `record.files`. */
  keep(finished: Finished): Promise<void>;
  /** Writes what is made from all the solves, as far as they are there. */
  finish(signal?: AbortSignal): Promise<Run>;
  /** Leaves a record of what was done before an interruption or a fault. */
  salvage(): Promise<void>;
  close(): Promise<void>;
}
