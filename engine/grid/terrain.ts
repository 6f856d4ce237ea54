import type { FloatArray } from '../compute/precision.ts';
import type { Domain, Interval, Lattice } from './geometry.ts';
import { cellIndex } from './property.ts';

/** A free surface that is not flat. It is linear between its samples, and continues unchanged beyond them. */
export interface Terrain {
  /** Rising positions in metres. A profile has one y. */
  x: Float64Array;
  y: Float64Array;
  /** The z of the surface, indexed [y, x]. */
  depths: Float64Array;
  shallowest: number;
  deepest: number;
}

/** The depths are copied to shared memory, since every solver's thread is sent them. */
export function terrainOf(x: ArrayLike<number>, y: ArrayLike<number>, given: ArrayLike<number>): Terrain {
  const depths = new Float64Array(new SharedArrayBuffer(8 * given.length));
  depths.set(given);
  const [shallowest, deepest] = [Math.min, Math.max].map((pick) => depths.reduce((a, b) => pick(a, b)));
  return { x: Float64Array.from(x), y: Float64Array.from(y), depths, shallowest, deepest };
}

/** A position counted in samples, held within them. */
function placeAmong(samples: Float64Array, position: number): number {
  const last = samples.length - 1;
  if (!(position > samples[0])) return 0;
  if (position >= samples[last]) return last;
  // Most are evenly spaced but for their ends, which spares the search.
  let i = Math.min(last - 1, Math.floor((last * (position - samples[0])) / (samples[last] - samples[0])));
  if (position < samples[i]) i--;
  else if (position > samples[i + 1]) i++;
  if (position < samples[i] || position > samples[i + 1]) i = cellIndex(samples, position) - 1;
  return i + (position - samples[i]) / (samples[i + 1] - samples[i]);
}

export function depthAt({ x: xs, y: ys, depths }: Terrain, x: number, y: number): number {
  const u = placeAmong(xs, x);
  const v = placeAmong(ys, y);
  const i = Math.floor(u);
  const j = Math.floor(v);
  const at = j * xs.length + i;
  const near = u > i ? depths[at] + (u - i) * (depths[at + 1] - depths[at]) : depths[at];
  if (v === j) return near;
  const next = at + xs.length;
  return near + (v - j) * ((u > i ? depths[next] + (u - i) * (depths[next + 1] - depths[next]) : depths[next]) - near);
}

/** The same surface inside a domain. Beyond the faces it continues unchanged, as a model does. */
export function cropTerrain(terrain: Terrain, domain: Pick<Domain, 'x' | 'y'>): Terrain {
  const within = (samples: Float64Array, [from, to]: Interval = [0, 0]): number[] =>
    from === to || samples.length === 1 ? [from] : [from, ...samples.filter((at) => at > from && at < to), to];
  const [xs, ys] = [within(terrain.x, domain.x), within(terrain.y, domain.y)];
  const depths = new Float64Array(xs.length * ys.length);
  for (const [j, y] of ys.entries())
    for (const [i, x] of xs.entries()) depths[j * xs.length + i] = depthAt(terrain, x, y);
  return terrainOf(xs, ys, depths);
}

/** A few uneven samples need many even ones to keep their corners. */
const FEWEST_EVEN = { profile: 4097, map: 257 };

/** On evenly spaced samples, at least twice as many as its own along each axis, or about `most` in all. */
export function evenTerrain(terrain: Terrain, most: number): Terrain {
  const fewest = terrain.x.length > 1 && terrain.y.length > 1 ? FEWEST_EVEN.map : FEWEST_EVEN.profile;
  const wanted = [terrain.x, terrain.y].map(({ length }) => (length > 1 ? Math.max(fewest, 2 * length - 1) : 1));
  const share = Math.min(1, (most / (wanted[0] * wanted[1])) ** (wanted[1] > 1 ? 0.5 : 1));
  const [xs, ys] = [terrain.x, terrain.y].map((own, i) => {
    const cells = Math.ceil(share * (wanted[i] - 1));
    return Array.from(
      { length: cells + 1 },
      (_, n) => own[0] + ((own[own.length - 1] - own[0]) * n) / Math.max(1, cells),
    );
  });
  return terrainOf(
    xs,
    ys,
    ys.flatMap((y) => xs.map((x) => depthAt(terrain, x, y))),
  );
}

/** Overwrites the nodes of a lattice that lie in the air. Each has `parts` values. */
export function fillAir(
  terrain: Terrain,
  { shape, spacing, origin }: Lattice,
  values: FloatArray | Uint8Array,
  filling: number,
  parts = 1,
): void {
  const plane = shape.x * shape.y;
  for (let column = 0; column < plane; column++) {
    const [x, y] = [origin.x + (column % shape.x) * spacing.x, origin.y + Math.floor(column / shape.x) * spacing.y];
    const count = Math.min(shape.z, (depthAt(terrain, x, y) - origin.z) / (spacing.z || 1e-9) - 1e-9);
    for (let z = 0; z < count; z++)
      values.fill(filling, parts * (z * plane + column), parts * (z * plane + column + 1));
  }
}
