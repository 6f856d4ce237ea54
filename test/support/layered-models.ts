// Seeded jobs in flat layers, of the kinds that surveys meet. `exactReceivers` gives their true answers.
import type { FlatJob } from './wavenumber-integration.ts';

export const GEOLOGIES = ['shelf', 'deep sea', 'land', 'waveguide'] as const;
export const SHAPES = ['2D', 'narrow 3D', 'wide 3D'] as const;

function randomFrom(seed: number) {
  let state = 0x9e3779b9 * (seed + 1);
  return (from = 0, to = 1) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return from + ((to - from) * ((mixed ^ (mixed >>> 14)) >>> 0)) / 2 ** 32;
  };
}

type Random = ReturnType<typeof randomFrom>;

/** Lengths are for a slowest wavelength of about 300 m. */
function column(geology: (typeof GEOLOGIES)[number], random: Random) {
  if (geology === 'waveguide') {
    const tops = [0, random(300, 600)];
    tops.push(tops[1] + random(250, 500));
    const inside = () => random(tops[1], tops[2]);
    const density = random() < 0.5 ? undefined : [random(2100, 2500), random(1000, 2000), random(2100, 2500)];
    const vp = [random(2500, 4500), 1500, random(2500, 4500)];
    return { tops, vp, density, free: false, source: inside(), depths: [inside(), 100, tops[2] - 0.5] };
  }
  const tops = [0, { shelf: random(60, 300), 'deep sea': random(900, 1400), land: random(30, 90) }[geology]];
  for (let layer = 0; layer < 3; layer++) tops.push(tops[layer + 1] + random(60, 500));
  const vp = [1500, ...Array.from({ length: 4 }, () => random(1600, 4700)).sort((a, b) => a - b)];
  const atSea = geology !== 'land';
  if (atSea && random() < 0.7) vp[1] = random(1550, 1900);
  const density = vp.map((velocity, i) => (atSea && i === 0 ? 1025 : 310 * velocity ** 0.25));
  const q = vp.map((_, i) => (i > 0 ? random(50, 300) : atSea ? 1e5 : 25));
  const depths = atSea ? [random(10, 35), tops[1] - 0.5] : [5, tops[1]];
  return {
    tops,
    vp,
    density,
    q,
    free: true,
    source: atSea ? random(5, 12) : random(10, 28),
    depths: [...depths, random(100, tops[3])],
  };
}

/** Offsets reach 40 wavelengths in 2D, 25 in a strip 3 wide, and 14 on a square of 10. */
export function layeredJob(seed: number, shape: (typeof SHAPES)[number]): FlatJob {
  const random = randomFrom(seed);
  const { tops, vp, density, q, free, source, depths } = column(GEOLOGIES[seed % GEOLOGIES.length], random);
  const layers = (values?: number[]) => values && { layers: tops.map((top, i) => ({ top, value: values[i] })) };
  const [length, width] = { '2D': [12000], 'narrow 3D': [7500, 900], 'wide 3D': [3300, 3300] }[shape];
  const across = (share: number) => (shape === 'narrow 3D' ? random(400, 500) : width && share * width);
  return {
    model: {
      vp: layers(vp) as FlatJob['model']['vp'],
      ...(density && { density: layers(density) }),
      ...(q && { q: layers(q) }),
    },
    domain: { x: [0, length], ...(width && { y: [0, width] }), z: [0, tops[tops.length - 1] + random(100, 400)] },
    ...(free && { boundaries: { top: 'free' } }),
    frequencies: [random(4.6, 5.2)],
    sources: [{ x: random(250, 350), y: across(0.1), z: source }],
    receivers: depths.flatMap((z) =>
      Array.from({ length: 10 }, (_, i) => ({
        x: 1400 + ((i + random()) * (length - 1400)) / 10,
        y: across(random()),
        z,
      })),
    ),
  };
}

export const errorAgainst = (values: ArrayLike<number>, exact: Float64Array) =>
  Math.hypot(...exact.map((value, i) => values[i] - value)) / Math.hypot(...exact);
