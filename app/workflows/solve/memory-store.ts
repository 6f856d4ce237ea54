import type { FloatArray } from '../../../engine/compute/precision.ts';
import { type RunHeader, recordOf, type SolveRecord } from '../../jobs/results/record.ts';
import { ledgerRows, makeRun, type Run } from '../../jobs/results/run.ts';
import { MemoryLedger } from '../../jobs/store/ledger.ts';
import type { Finished, RunStore } from './run-store.ts';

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
