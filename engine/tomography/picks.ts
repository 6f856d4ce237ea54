import type { Point } from '../grid/geometry.ts';
import type { Pairs } from '../traveltime/fans.ts';
import { distanceBetween } from '../traveltime/ground.ts';

/** First arrivals and their standard errors, in seconds. In 2D every y is 0. */
export interface Picks extends Pairs {
  dimensions: 2 | 3;
  /** Stations without a pick, which still show where the ground is. */
  idle: Point[];
  times: Float64Array;
  errors: Float64Array;
}

export const distancesOf = ({ sources, receivers, source, receiver }: Pairs): Float64Array =>
  Float64Array.from(source, (index, pick) => distanceBetween(sources[index], receivers[receiver[pick]]));

export const stationsOf = ({ sources, receivers, idle }: Picks): Point[] => [...sources, ...receivers, ...idle];

export function rangeOf(values: Iterable<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

export const medianOf = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[values.length >> 1];

/** At most `most` indices below `count`, spread without locking on to the length of a spread. */
export const sampleOf = (count: number, most: number): number[] =>
  Array.from({ length: Math.min(count, most) }, (_, i) =>
    count <= most ? i : Math.floor(count * ((i * 0.6180339887498949) % 1)),
  );
