import { type Complex, ONE } from '../complex.ts';
import type { Precision } from '../compute/precision.ts';

export type Weighted<V> = readonly [V, Complex];

/** What a Krylov method needs of its vectors: grid functions in the shared memory, or flat arrays. */
export abstract class Space<V> {
  abstract readonly precision: Precision;

  /** A zero vector. */
  abstract allocate(): V;

  /** A new vector, with one call for each unknown in turn. A real space keeps the real parts. */
  abstract filled(next: () => Complex): V;

  /** The sum of conj(other) * vector, for each of the others. */
  abstract dots(others: readonly V[], vector: V): Complex[];

  /** output = the weighted sum of the terms, of which only the first may be the output. Gives its norm. */
  abstract combine(output: V, terms: readonly Weighted<V>[]): number;

  allocateMany(count: number): V[] {
    return Array.from({ length: count }, () => this.allocate());
  }

  norm(vector: V): number {
    return Math.sqrt(this.dots([vector], vector)[0].re);
  }

  /** target += weight * vector. Gives the new norm. */
  addTo(target: V, vector: V, weight: Complex = ONE): number {
    return this.combine(target, [
      [target, ONE],
      [vector, weight],
    ]);
  }

  copy(from: V, to: V): void {
    this.combine(to, [[from, ONE]]);
  }

  clear(vector: V): void {
    this.combine(vector, []);
  }
}
