import type { InversionRecord, InversionStep } from './record.ts';

/** Plain data. `fraction` is of the whole inversion, and never falls. */
export type InversionEvent = { fraction: number; secondsLeft: number | null } & (
  | { type: 'started'; record: InversionRecord }
  | { type: 'shots'; group: number; iteration: number; done: number; total: number }
  /** The step can now be read from the folder. */
  | { type: 'step'; step: InversionStep }
  | { type: 'warning'; message: string }
);

type Detail<E = InversionEvent> = E extends unknown ? Omit<E, 'fraction' | 'secondsLeft'> : never;

/** Adds to each event how far the inversion has come, weighting an iteration by the cost of its group. */
export class InversionProgress {
  readonly #record: InversionRecord;
  readonly #costs: number[];
  readonly #report?: (event: InversionEvent) => void;
  readonly #began = performance.now();
  readonly #firstFraction: number;

  constructor(record: InversionRecord, costs: number[], report?: (event: InversionEvent) => void) {
    this.#record = record;
    this.#costs = costs;
    this.#report = report;
    this.#firstFraction = this.#fraction();
  }

  emit(detail: Detail): void {
    if (!this.#report) return;
    const fraction = this.#fraction();
    const gained = fraction - this.#firstFraction;
    const secondsLeft = gained > 0 ? ((1 - fraction) * (performance.now() - this.#began)) / 1000 / gained : null;
    this.#report({ ...detail, fraction, secondsLeft });
  }

  #fraction(): number {
    const { groups, steps } = this.#record;
    const last = steps.at(-1);
    let [done, total] = [0, 0];
    for (const [index, { iterations, ending }] of groups.entries()) {
      const taken = last?.group === index ? last.iteration + 1 : 0;
      done += this.#costs[index] * (ending ? iterations + 1 : taken);
      total += this.#costs[index] * (iterations + 1);
    }
    return done / total;
  }
}
