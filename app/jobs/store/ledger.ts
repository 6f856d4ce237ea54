/** The outcome of one numbered task: a small record and a row of numbers. */
export interface Outcome<R> {
  task: number;
  record: R;
  values: Float64Array;
}

/** Where finished tasks are kept. */
export interface Ledger<R> {
  readonly records: ReadonlyMap<number, R>;
  append(outcomes: Outcome<R>[]): void;
  values(task: number): Float64Array;
}

export class MemoryLedger<R> implements Ledger<R> {
  readonly records: Map<number, R> = new Map();
  readonly #rows = new Map<number, Float64Array>();

  append(outcomes: Outcome<R>[]): void {
    for (const { task, record, values } of outcomes) {
      this.records.set(task, record);
      this.#rows.set(task, values);
    }
  }

  values(task: number): Float64Array {
    return this.#rows.get(task) ?? new Float64Array();
  }
}
