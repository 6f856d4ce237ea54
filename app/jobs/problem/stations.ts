import type { Receiver, Spreads } from './spreads.ts';

/** The distinct receivers of some shots, from which a survey is solved by reciprocity. */
export interface Stations {
  receivers: Receiver[];
  /** The traces that a station records, in the order of the shots: each is shot * channels + channel. */
  tracesOf(station: number): number[];
}

export const stationKey = ({ x, y, z, component = 'p' }: Receiver): string => `${x} ${y} ${z} ${component}`;

const everyShot = ({ shots }: Spreads): number[] => Array.from({ length: shots }, (_, shot) => shot);

/** In the order of first use. A fixed spread is taken as it is. The search ends once `enough` have been found. */
export function stationsOf(spreads: Spreads, shots = everyShot(spreads), enough = Infinity): Stations {
  const { fixed, channels } = spreads;
  if (fixed) return { receivers: fixed, tracesOf: (station) => shots.map((shot) => shot * channels + station) };
  const indices = new Map<string, number>();
  const [receivers, traces] = [[] as Receiver[], [] as number[][]];
  for (const shot of shots) {
    if (receivers.length >= enough) break;
    for (const [channel, receiver] of spreads.of(shot).entries()) {
      const key = stationKey(receiver);
      const station = indices.get(key) ?? receivers.push(receiver) - 1;
      indices.set(key, station);
      traces[station] ??= [];
      traces[station].push(shot * channels + channel);
    }
  }
  return { receivers, tracesOf: (station) => traces[station] };
}
