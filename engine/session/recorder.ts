import { type Complex, conj, mul } from '../complex.ts';
import { addEntry, entry } from '../inversion/vectors.ts';

/** A linear map from the values at a solve's points to its traces: each value, times a factor, adds to one trace. */
export class Recorder {
  readonly traces: number;
  readonly #slots: number[] = [];
  readonly #factors: Complex[] = [];

  constructor(traces: number) {
    this.traces = traces;
  }

  /** Says where the value at the next point goes. */
  connect(trace: number, factor: Complex): void {
    this.#slots.push(trace);
    this.#factors.push(factor);
  }

  apply(atPoints: Float64Array): Float64Array {
    const values = new Float64Array(2 * this.traces);
    for (const [i, slot] of this.#slots.entries()) addEntry(values, slot, mul(this.#factors[i], entry(atPoints, i)));
    return values;
  }

  adjoint(byTrace: Float64Array): Float64Array {
    const values = new Float64Array(2 * this.#slots.length);
    for (const [i, slot] of this.#slots.entries())
      addEntry(values, i, mul(conj(this.#factors[i]), entry(byTrace, slot)));
    return values;
  }
}
