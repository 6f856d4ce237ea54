import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { Problem } from '../../../engine/session/protocol.ts';
import { type RunHeader, recordOf, type SolveRecord } from '../../jobs/results/record.ts';
import { ledgerRows, makeRun, type Run } from '../../jobs/results/run.ts';
import { MemoryLedger, type Outcome } from '../../jobs/store/ledger.ts';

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

export class MemoryStore implements RunStore {
  readonly #header: RunHeader;
  readonly #ledger = new MemoryLedger<SolveRecord>();
  readonly #fields = new Map<number, FloatArray>();

  constructor(header: RunHeader) {
    this.#header = header;
  }

  isDone(task: number): boolean {
    return this.#ledger.records.has(task);
  }

  async keep({ task, record, values, field }: Finished): Promise<void> {
    this.#ledger.append([{ task, record, values }]);
    if (field) this.#fields.set(task, field);
  }

  async finish(): Promise<Run> {
    const shots = this.#header.shots.length;
    return makeRun(recordOf(this.#header, this.#ledger.records), {
      rows: ledgerRows(this.#header, this.#ledger),
      field: async ({ frequencyIndex, source }) => this.#fields.get(frequencyIndex * shots + source),
    });
  }

  async salvage(): Promise<void> {}

  async close(): Promise<void> {}
}
