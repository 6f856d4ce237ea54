import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type Job, solve } from '../../../../app/index.ts';
import type { Point } from '../../../../engine/grid/geometry.ts';
import { type Complex, complex, div, scale, sub } from '../../../support/complex.ts';
import { misfit, ONE_THREAD } from '../../../support/jobs.ts';
import { depthOn, hills, imageField, type Plane, surfaceOf } from '../../../support/terrains.ts';
import { exactReceivers } from '../../../support/wavenumber-integration.ts';

const [VP, FREQUENCY, DENSITY] = [2000, 10, 2200];
const FIXED = { grid: { accuracy: false, pointsPerWavelength: 6 }, output: { wavefield: [] } } satisfies Partial<Job>;
const interleaved = (values: Complex[]) => values.flatMap(({ re, im }) => [re, im]);

async function valuesOf(job: Job, options = {}) {
  const run = await solve(job, { ...ONE_THREAD, ...options });
  expect(run.record.solves.every(({ converged, notes }) => converged && notes.length === 0)).toBe(true);
  return (await run.receivers()).data;
}

/** The plane ends at the domain's sides. A low Q keeps what those kinks scatter away from the points. */
function planeJob(slope: Plane['slope'], dimensions: 2 | 3, shift = 0) {
  const [width, q] = dimensions === 2 ? [4800, 10] : [1900, 5];
  const rise = (width / 2) * (Math.abs(slope.x) + Math.abs(slope.y));
  const plane = { level: rise + shift - (width / 2) * (slope.x + slope.y), slope };
  const under = (dx: number, dy: number, depth: number): Point => {
    const [x, y] = [width / 2 + dx, dimensions === 3 ? width / 2 + dy : 0];
    return { x, y, z: depthOn(plane, x, y) + depth };
  };
  const around = (depth: (i: number) => number) =>
    Array.from({ length: 24 }, (_, i) => {
      const [radius, angle] = [220 + 7 * i, dimensions === 3 ? 2.4 * i : Math.PI * i];
      return under(radius * Math.cos(angle), radius * Math.sin(angle), depth(i));
    });
  const sampled = surfaceOf((x, y) => depthOn(plane, x, y), width, 2, dimensions === 3 ? 2 : undefined);
  const job = {
    ...FIXED,
    model: { vp: VP, q, density: DENSITY, surface: sampled },
    domain: { x: [0, width], ...(dimensions === 3 && { y: [0, width] }), z: [0, 2 * rise + shift + 300] },
    boundaries: { top: 'free' },
    frequencies: [FREQUENCY],
    solver: { tolerance: 1e-5 },
  } as Omit<Job, 'sources'>;
  const k = scale(complex(1, 0.5 / q), (2 * Math.PI * FREQUENCY) / VP);
  return { job, under, around, field: (source: Point, at: Point) => imageField(plane, k, dimensions, source, at) };
}

const slopeDown = (field: (at: Point) => Complex, at: Point) =>
  scale(sub(field({ ...at, z: at.z + 0.05 }), field({ ...at, z: at.z - 0.05 })), 10);

describe('a tilted plane against its image', () => {
  test('in 2D, at any slope and any place in the cell', async () => {
    const between = (min: number, max: number) => fc.integer({ min: 100 * min, max: 100 * max }).map((n) => n / 100);
    const property = fc.asyncProperty(between(-1, 1), between(0, 33), between(3, 80), async (x, shift, burial) => {
      const { job, under, around, field } = planeJob({ x, y: 0 }, 2, shift);
      const [source, receivers] = [under(11, 0, burial), around((i) => 2 + 4 * i)];
      const exact = interleaved(receivers.map((at) => field(source, at)));
      expect(misfit(await valuesOf({ ...job, sources: [source], receivers }), exact)).toBeLessThan(0.01);
    });
    await fc.assert(property, { numRuns: 6, seed: 16 });
  });

  test.each([
    [2, 10, 0.007, 'auto', 'direct'],
    [2, 6, 0.02, 'wasm', 'deflation'],
    [3, 6, 0.025, 'auto', 'deflation'],
  ] as const)(
    'with a force and geophones on it: in %iD at %i points to %f, on %s by %s',
    async (dimensions, sampling, limit, backend, method) => {
      const { job, under, around, field } = planeJob({ x: 0.35, y: dimensions === 3 ? -0.2 : 0 }, dimensions, 9);
      const [buried, plate, below, geophones] = [
        under(7, 5, 21),
        under(-4, 3, 0),
        around((i) => 3 + 5 * i),
        around(() => 0),
      ];
      const values = await valuesOf(
        {
          ...job,
          grid: { accuracy: false, pointsPerWavelength: sampling },
          solver: { method, tolerance: 1e-5 },
          sources: [buried, { ...plate, force: { z: 1 } }],
          receivers: [...below, ...geophones.map((at) => ({ ...at, component: 'vz' as const }))],
        },
        { backend },
      );
      const shots = [(at: Point) => field(buried, at), (at: Point) => slopeDown((from) => field(from, at), plate)];
      const exact = shots.flatMap((pressure) => [
        below.map(pressure),
        geophones.map((at) => div(slopeDown(pressure, at), complex(0, 2 * Math.PI * FREQUENCY * DENSITY))),
      ]);
      const errors = exact.map((part, i) => misfit(values.subarray(48 * i, 48 * (i + 1)), interleaved(part)));
      expect(Math.max(...errors)).toBeLessThan(limit);
    },
  );

  test('holds for the nodes of the wavefield, which is zero in the air', async () => {
    const { job, under, field } = planeJob({ x: -0.45, y: 0 }, 2, 5);
    const source = under(0, 0, 40);
    const run = await solve({ ...job, sources: [source], output: { wavefield: ['npy'] } }, ONE_THREAD);
    const { lattice, data } = await run.wavefield(0, 0);
    const [found, exact]: number[][] = [[], []];
    for (let i = 0; i < data.length / 2; i++) {
      const [x, z] = [(i % lattice.shape.x) * lattice.spacing.x, Math.floor(i / lattice.shape.x) * lattice.spacing.z];
      const [depth, offset] = [z - under(x - source.x, 0, 0).z, Math.abs(x - source.x)];
      if (depth < 0) expect(Math.hypot(data[2 * i], data[2 * i + 1])).toBe(0);
      if (depth < 0 || depth > 50 || offset < 200 || offset > 600) continue;
      found.push(data[2 * i], data[2 * i + 1]);
      exact.push(...interleaved([field(source, { x, y: 0, z })]));
    }
    expect(misfit(found, exact)).toBeLessThan(0.02);
  });
});

const layers = (...pairs: [number, number][]) => ({ layers: pairs.map(([top, value]) => ({ top, value })) });

test.each([
  ['slow rock on dense rock', layers([0, 2000], [470, 3300]), layers([0, 1900], [470, 2600])],
  ['rock that is twice as fast as the slowest', layers([0, 4000], [620, 2000]), 2300],
])('a level surface between the nodes is right over %s', async (_, vp, density) => {
  const flat = {
    model: { vp, density, q: 60 },
    boundaries: { top: 'free' as const },
    frequencies: [FREQUENCY],
    sources: [{ x: 310, z: 163 }],
    receivers: Array.from({ length: 30 }, (_, i) => ({ x: 700 + 55 * i, z: 148 + 20 * (i % 5) })),
  };
  for (const level of [126, 143]) {
    const exact = exactReceivers({ ...flat, domain: { x: [0, 2500], z: [level, 900] } });
    const model = { ...flat.model, surface: surfaceOf(() => level, 100, 2) };
    const values = await valuesOf({ ...flat, ...FIXED, model, domain: { x: [0, 2500], z: [0, 900] } });
    expect(misfit(values, exact)).toBeLessThan(0.01);
  }
});

const hilly = (changes: Partial<Job>): Job => ({
  ...FIXED,
  model: { vp: VP, q: 50, surface: surfaceOf((x) => hills(Math.abs(x - 1000)), 25, 81) },
  domain: { x: [0, 2000], z: [0, 500] },
  boundaries: { top: 'free' },
  frequencies: [FREQUENCY],
  sources: [],
  ...changes,
});

test.each([
  ['rigid', 1],
  ['free', -1],
] as const)('a %s side mirrors the terrain', async (xMin, weight) => {
  const receivers = [1020, 1300, 1500, 1900].map((x) => ({ x, belowSurface: 12 }));
  const source = (x: number) => ({ x, belowSurface: 30 });
  const sources = [source(1210), { ...source(790), weight }];
  const whole = await valuesOf(hilly({ sources, receivers, survey: { simultaneous: [[0, 1]] } }));
  const half = hilly({
    sources: [sources[0]],
    receivers,
    domain: { x: [1000, 2000], z: [0, 500] },
    boundaries: { top: 'free', xMin },
  });
  expect(misfit(await valuesOf(half), whole)).toBeLessThan(0.005);
});

test('a source and a receiver may change places', async () => {
  const points = [130, 610, 1240, 1790].map((x, i) => ({ x, belowSurface: 4 + 15 * i }));
  const values = await valuesOf(hilly({ sources: points, receivers: points }));
  const swapped = values.map((_, i) => values[8 * ((i >> 1) % 4) + 2 * (i >> 3) + (i & 1)]);
  const apart = (_: number, i: number) => (i >> 1) % 5 !== 0;
  expect(misfit(values.filter(apart), swapped.filter(apart))).toBeLessThan(0.005);
});

test('deflation takes few more iterations among cliffs than under a flat top', async () => {
  const cliffs = surfaceOf((x, y) => 20 + 250 * (Math.sin(x / 70) * Math.sin(y / 110 + 1) > 0.3 ? 1 : 0), 12, 70, 70);
  const job = hilly({ domain: { x: [0, 800], y: [0, 800], z: [0, 600] }, sources: [{ x: 410, y: 380, z: 330 }] });
  const iterations = async (surface?: typeof cliffs) => {
    const [record] = (await solve({ ...job, model: { vp: VP, surface } }, ONE_THREAD)).record.solves;
    expect(record).toMatchObject({ converged: true, notes: [] });
    return record.iterations;
  };
  expect(await iterations(cliffs)).toBeLessThan(1.5 * (await iterations()));
});

describe('VTI rock', () => {
  test.each([
    [2, 10, 0.01, 'wasm'],
    [3, 6, 0.04, 'auto'],
  ] as const)(
    'that is elliptic has the stretched image: in %iD at %i points to %f, on %s',
    async (dimensions, sampling, limit, backend) => {
      const stretch = 1.2;
      const { job, under, around, field } = planeJob({ x: 0.35, y: dimensions === 3 ? -0.2 : 0 }, dimensions, 9);
      const [source, receivers] = [under(7, 5, 40), around((i) => 5 + 6 * i)];
      const widened = ({ x, y, z }: Point) => ({ x: stretch * x, y: stretch * y, z });
      const [thomsen, side] = [(stretch ** 2 - 1) / 2, [0, stretch * job.domain.x[1]] as [number, number]];
      const values = await valuesOf(
        {
          ...job,
          model: {
            ...job.model,
            epsilon: thomsen,
            delta: thomsen,
            surface: { ...job.model.surface, spacing: side[1] },
          },
          domain: { ...job.domain, x: side, y: job.domain.y && side },
          grid: { accuracy: false, pointsPerWavelength: sampling },
          sources: [widened(source)],
          receivers: receivers.map(widened),
        },
        { backend },
      );
      const exact = interleaved(receivers.map((at) => scale(field(source, at), stretch ** (1 - dimensions))));
      expect(misfit(values, exact)).toBeLessThan(limit);
    },
  );

  const shale = { vp: VP, q: 50, epsilon: 0.25, delta: 0.05 };

  test('that is anelliptic has the same field under a level surface between the nodes as under a free top', async () => {
    const receivers = Array.from({ length: 20 }, (_, i) => ({ x: 700 + 55 * i, z: 160 + 30 * (i % 5) }));
    const job = hilly({ sources: [{ x: 310, z: 173 }], receivers });
    const flat = await valuesOf({ ...job, model: shale, domain: { x: [0, 2000], z: [143, 500] } });
    const values = await valuesOf({ ...job, model: { ...shale, surface: surfaceOf(() => 143, 100, 2) } });
    expect(misfit(values, flat)).toBeLessThan(0.02);
  });

  test('that is anelliptic keeps reciprocity among hills, by deflation', async () => {
    const points = [130, 610].map((x, i) => ({ x, y: 100 + 200 * i, belowSurface: 8 + 20 * i }));
    const model = { ...shale, surface: surfaceOf(hills, 20, 41, 21) };
    const values = await valuesOf(hilly({ model, domain: { z: [0, 400] }, sources: points, receivers: points }));
    expect(misfit(values.subarray(2, 4), values.subarray(4, 6))).toBeLessThan(0.005);
  });
});
