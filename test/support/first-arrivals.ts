// Exact first arrivals, and files of picks made from them.
import { seededRandom } from '../../engine/linalg/random.ts';

export interface Place {
  x: number;
  y?: number;
  z: number;
}

export const apart = (a: Place, b: Place) => Math.hypot(a.x - b.x, (a.y ?? 0) - (b.y ?? 0), a.z - b.z);

/** Rays in a velocity that is linear in position are arcs of circles. */
export function linearMedium(top: number, { x = 0, y = 0, z = 0 }) {
  const velocity = (at: Place) => top + x * at.x + y * (at.y ?? 0) + z * at.z;
  const size = Math.hypot(x, y, z);
  const time = (a: Place, b: Place) =>
    Math.acosh(1 + (size * apart(a, b)) ** 2 / (2 * velocity(a) * velocity(b))) / size;
  return { velocity, time };
}

/** The direct wave or the head wave, between two points on top of a flat layer. */
export const overBedrock = (cover: number, bedrock: number, thickness: number) => (a: Place, b: Place) =>
  Math.min(apart(a, b) / cover, apart(a, b) / bedrock + 2 * thickness * Math.sqrt(cover ** -2 - bedrock ** -2));

export const spaced = (count: number, from: number, to: number) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

export function gaussian(seed: number) {
  const next = seededRandom(seed);
  return () => Array.from({ length: 12 }, next).reduce((sum, value) => sum + value, -6);
}

/** Every source into every receiver. */
export function sgtOf(sources: Place[], receivers: Place[], time: (a: Place, b: Place) => number) {
  const points = [...sources, ...receivers].map(({ x, y, z }) => (y === undefined ? [x, -z] : [x, y, -z]).join(' '));
  const picks = sources.flatMap((a, s) =>
    receivers.map((b, g) => `${s + 1} ${sources.length + g + 1} ${time(a, b).toFixed(7)}`),
  );
  return [
    points.length,
    sources[0].y === undefined ? '#x y' : '#x y z',
    points.join('\n'),
    picks.length,
    '#s g t',
    picks.join('\n'),
  ].join('\n');
}

/** The time straight down from the surface to a depth, through the column of a model that is nearest to a place. */
export function verticalTime({ record, model, surface }, { x, y = 0 }: Omit<Place, 'z'>, depth: number) {
  const { shape, spacing, origin } = record.lattice;
  const column = Math.round((y - origin.y) / spacing.y) * shape.x + Math.round((x - origin.x) / spacing.x);
  const step = depth / 500;
  return spaced(500, step / 2, depth - step / 2).reduce((sum, down) => {
    const level = Math.min(shape.z - 1, Math.round((surface[column] + down - origin.z) / spacing.z));
    return sum + step / model[level * shape.x * shape.y + column];
  }, 0);
}
