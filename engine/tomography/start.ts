// The starting model: the profile of velocity under the surface whose times fit the picks best.
import type { Point } from '../grid/geometry.ts';
import type { Surface } from '../traveltime/ground.ts';
import { distancesOf, type Picks, rangeOf, sampleOf } from './picks.ts';

/**
 * The velocity rises from `top`, in m/s, as a power of the depth, to twice that at the depth `doubling`, and levels off
 * near `contrast` times `top`. It spans a linear gradient, and a slow cover over bedrock.
 */
export interface Profile {
  top: number;
  doubling: number;
  power: number;
  contrast: number;
}

export interface Start {
  profile: Profile;
  /** How deep the longest ray dives in it. */
  turningDepth: number;
}

interface Sample {
  distance: number;
  depths: number[];
  time: number;
  weight: number;
}

type Curve = (sample: Sample) => number;

const SAMPLED_PICKS = 500;
const LAYERS = 48;
/** What is left of the gradient where it has levelled off, so that rays still dive there. */
const DEEP_POWER = 0.15;
const POWERS = [1, 2, 3];
const CONTRASTS = [1.5, 2, 3, 4, 6, 8, 11, 15, 20, 27, 36];
/** Profiles whose misfit is within this factor of the best are as good, and the one that levels off first is taken. */
const AS_GOOD = 1.03;
/** In m/s. A gradient that passes this within reach of the rays is no rock's. */
const FASTEST = 9000;

export function velocityAt({ top, doubling, power, contrast }: Profile, depth: number): number {
  const rise = 1 + (Math.max(0, depth) / doubling) ** power;
  return top * rise * (1 + (rise / contrast) ** 4) ** ((DEEP_POWER / power - 1) / 4);
}

/** Exact, for any depths of the two stations, with a velocity of 1 at the top. */
const gradientCurve =
  (doubling: number): Curve =>
  ({ distance, depths }) =>
    2 * doubling * Math.asinh(distance / (2 * Math.sqrt((doubling + depths[0]) * (doubling + depths[1]))));

/** The head waves of a stack of thin layers. The first arrival is the earliest of them. */
function headWaves(profile: Profile, longest: number): { depth: number; slowness: number; delay: number }[] {
  const tops = Array.from({ length: LAYERS + 1 }, (_, layer) => (longest / 2) * (layer / LAYERS) ** 3);
  const slownesses = tops.slice(1).map((base, layer) => 1 / velocityAt(profile, (tops[layer] + base) / 2));
  return slownesses.map((slowness, layer) => {
    let delay = 0;
    for (let above = 0; above < layer; above++)
      delay += 2 * (tops[above + 1] - tops[above]) * Math.sqrt(Math.max(0, slownesses[above] ** 2 - slowness ** 2));
    return { depth: tops[layer], slowness, delay };
  });
}

function layeredCurve(profile: Profile, longest: number): Curve {
  const waves = headWaves(profile, longest);
  return ({ distance }) => {
    let first = Infinity;
    for (const wave of waves) first = Math.min(first, wave.delay + wave.slowness * distance);
    return first;
  };
}

const turningDepthOf = (profile: Profile, distance: number): number =>
  headWaves(profile, distance).reduce((a, b) =>
    b.delay + b.slowness * distance < a.delay + a.slowness * distance ? b : a,
  ).depth;

/** The best depth of doubling by a search that narrows. The velocity at the top then only scales the times. */
function fitProfile(samples: Sample[], longest: number, power: number, contrast: number): Profile & { misfit: number } {
  const attempt = (doubling: number): Profile & { misfit: number } => {
    const curve =
      contrast === Infinity ? gradientCurve(doubling) : layeredCurve({ top: 1, doubling, power, contrast }, longest);
    const times = samples.map(curve);
    const sum = (term: (sample: Sample, time: number) => number): number =>
      samples.reduce((total, sample, i) => total + sample.weight * term(sample, times[i]), 0);
    const slowness = sum(({ time }, own) => time * own) / sum((_, own) => own * own);
    return {
      top: 1 / slowness,
      doubling,
      power,
      contrast,
      misfit: sum(({ time }, own) => (time - slowness * own) ** 2),
    };
  };
  let best = attempt(longest / 4);
  for (const [factor, reach] of [
    [3, 5],
    [1.44, 2],
    [1.13, 1],
    [1.04, 1],
    [1.01, 2],
  ]) {
    const centre = best.doubling;
    for (let step = -reach; step <= reach; step++) {
      const other = attempt(centre * factor ** step);
      if (other.misfit < best.misfit) best = other;
    }
  }
  return best;
}

export function chooseStart(picks: Picks, surface: Surface): Start {
  const distances = distancesOf(picks);
  const longest = rangeOf(distances)[1];
  const depthOf = ({ x, y, z }: Point): number => Math.max(0, z - surface(x, y));
  const usable = [...distances.keys()].filter((pick) => distances[pick] > 0 && picks.times[pick] > 0);
  const samples = sampleOf(usable.length, SAMPLED_PICKS).map((index): Sample => {
    const pick = usable[index];
    const depths = [picks.sources[picks.source[pick]], picks.receivers[picks.receiver[pick]]].map(depthOf);
    return { distance: distances[pick], depths, time: picks.times[pick], weight: picks.errors[pick] ** -2 };
  });
  const gradient = fitProfile(samples, longest, 1, Infinity);
  const isOnSurface = samples.every(({ depths }) => Math.max(...depths) < 0.01 * longest);
  const levelled = (isOnSurface ? CONTRASTS : []).flatMap((contrast) =>
    POWERS.map((power) => fitProfile(samples, longest, power, contrast)),
  );
  const isRock = !isOnSurface || velocityAt(gradient, turningDepthOf(gradient, longest)) <= FASTEST;
  const candidates = isRock ? [...levelled, gradient] : levelled;
  const best = Math.min(...candidates.map(({ misfit }) => misfit));
  const { misfit: _, ...profile } = candidates.find(({ misfit }) => misfit <= AS_GOOD * best) ?? gradient;
  return { profile, turningDepth: turningDepthOf(profile, longest) };
}
