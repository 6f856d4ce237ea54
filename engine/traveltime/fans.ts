import type { Point } from '../grid/geometry.ts';
import type { Fan, FanTimes } from './marcher.ts';

/** Pair i joins sources[source[i]] to receivers[receiver[i]]. */
export interface Pairs {
  sources: Point[];
  receivers: Point[];
  source: Int32Array;
  receiver: Int32Array;
}

export interface PairFan extends Fan {
  /** The pair that each receiver stands for. */
  pairs: number[];
}

/** Groups pairs about their sources, or about their receivers where those are fewer: the time is the same both ways. */
export function fansOf({ sources, receivers, source, receiver }: Pairs): PairFan[] {
  const isTurned = new Set(receiver).size < new Set(source).size;
  const [hubs, hub, ends, end] = isTurned
    ? [receivers, receiver, sources, source]
    : [sources, source, receivers, receiver];
  const plain = ({ x, y, z }: Point): Point => ({ x, y, z });
  const points = ends.map(plain);
  const fans = hubs.map((point): PairFan => ({ source: plain(point), receivers: [], pairs: [] }));
  for (const [pair, index] of hub.entries()) {
    fans[index].receivers.push(points[end[pair]]);
    fans[index].pairs.push(pair);
  }
  return fans.filter(({ pairs }) => pairs.length > 0);
}

export function timesByPair(fans: PairFan[], results: FanTimes[]): Float64Array {
  const times = new Float64Array(fans.reduce((sum, { pairs }) => sum + pairs.length, 0));
  for (const [index, { pairs }] of fans.entries()) {
    for (const [ray, pair] of pairs.entries()) times[pair] = results[index].times[ray];
  }
  return times;
}
