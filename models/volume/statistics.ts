import type { FloatArray } from '../../engine/compute/precision.ts';

/** Of the finite values; `missing` counts the others. */
export class Statistics {
  min = Infinity;
  max = -Infinity;
  sum = 0;
  count = 0;
  missing = 0;

  add(values: FloatArray): this {
    let [min, max, sum, missing] = [this.min, this.max, 0, 0];
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value - value !== 0) {
        missing++;
        continue;
      }
      if (value < min) min = value;
      if (value > max) max = value;
      sum += value;
    }
    this.min = min;
    this.max = max;
    this.sum += sum;
    this.count += values.length - missing;
    this.missing += missing;
    return this;
  }
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
