// A gradient makes a few fields for every shot. Left to the collector, they pile up in each thread that has seen them.
import { MessageChannel } from 'node:worker_threads';
import { type FloatArray, floatArray, type Precision } from '../compute/precision.ts';

/** Right-hand sides that the solver's threads read in place, and that are used again and again. */
export class ForcingStore {
  readonly #precision: Precision;
  #length = 0;
  #idle: FloatArray[] = [];

  constructor(precision: Precision) {
    this.#precision = precision;
  }

  /** Lends arrays of zeros for as long as `work` runs. */
  async lend<T>(count: number, length: number, work: (arrays: FloatArray[]) => Promise<T>): Promise<T> {
    if (length > this.#length) [this.#length, this.#idle] = [length, []];
    const lent = Array.from(
      { length: count },
      () => this.#idle.pop() ?? floatArray(this.#precision, this.#length, true),
    );
    const result = await work(lent.map((array) => array.subarray(0, length).fill(0)));
    this.#idle.push(...lent.filter((array) => array.length === this.#length));
    return result;
  }
}

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/** Frees fields at once: a closed port takes their memory and drops it. Node 20 has no ArrayBuffer.transfer. */
export function discard(fields: (FloatArray | undefined)[]): void {
  const buffers = fields.flatMap((field) => (field ? [field.buffer as ArrayBuffer] : []));
  nowhere.postMessage(null, buffers);
}
