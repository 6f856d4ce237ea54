// Where the traces of a survey lie. Arrays are indexed [shot, channel].
import type { Xyz } from '../../jobs/problem/geometry.ts';
import type { Receiver, Spreads } from '../../jobs/problem/spreads.ts';

const distance = (a: Xyz, b: Xyz): number =>
  Math.sqrt((a.x - b.x) ** 2 + ((a.y ?? 0) - (b.y ?? 0)) ** 2 + (a.z - b.z) ** 2);

/** In a straight line from the nearest source of the shot, which serves between wells too. NaN beyond a spread's end. */
export function distancesOf({ spreads, shots }: { spreads: Spreads; shots: number[][] }): Float32Array {
  const distances = new Float32Array(shots.length * spreads.channels).fill(Number.NaN);
  for (const [shot, members] of shots.entries()) {
    for (const [channel, receiver] of spreads.of(shot).entries()) {
      distances[shot * spreads.channels + channel] = members.reduce(
        (least, member) => Math.min(least, distance(spreads.listed.sources[member], receiver)),
        Infinity,
      );
    }
  }
  return distances;
}

/** The steps of a sequence that covers a plane evenly, from the plastic number. */
const EVEN_STEPS = [0.7548776662466927, 0.5698402909980532];

/** 1 for a share of the traces, spread evenly over the shots and the channels. The same at every frequency. */
export function heldOutTraces({ shots, channels }: Spreads, share: number): Uint8Array {
  return new Uint8Array(shots * channels).map((_, trace) =>
    Number((0.5 + EVEN_STEPS[0] * Math.floor(trace / channels) + EVEN_STEPS[1] * (trace % channels)) % 1 < share),
  );
}

const MOST_WALKED = 4000;

/** The indices of points in the order of a walk from each to the nearest that is left: along lines, wells and rows. */
export function walkThrough(points: Xyz[]): number[] {
  const rows = [...points.keys()].sort(
    (a, b) => (points[a].y ?? 0) - (points[b].y ?? 0) || points[a].x - points[b].x || points[a].z - points[b].z,
  );
  if (rows.length > MOST_WALKED || rows.length < 3) return rows;
  const extreme = (from: number, sign: number): number => {
    let [best, least] = [0, Infinity];
    for (let at = 0; at < rows.length; at++) {
      const length = sign * distance(points[from], points[rows[at]]);
      if (length < least - 1e-6) [best, least] = [at, length];
    }
    return best;
  };
  // The point farthest from any other is an end of a line; of the two ends, the walk starts from that with the lesser x.
  const one = extreme(rows[0], -1);
  const other = extreme(rows[one], -1);
  const [a, b] = [points[rows[one]], points[rows[other]]];
  const walk = rows.splice((a.x - b.x || one - other) < 0 ? one : other, 1);
  while (rows.length > 0) walk.push(...rows.splice(extreme(walk[walk.length - 1], 1), 1));
  return walk;
}

/** The channels of a spread in the order of a walk, one component after another. */
export function channelOrder(spread: Receiver[]): number[] {
  const components = [...new Set(spread.map(({ component = 'p' }) => component))].sort();
  return components.flatMap((name) => {
    const channels = [...spread.keys()].filter((channel) => (spread[channel].component ?? 'p') === name);
    return walkThrough(channels.map((channel) => spread[channel])).map((at) => channels[at]);
  });
}
