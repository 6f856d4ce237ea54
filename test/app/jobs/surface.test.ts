import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { exportRun, gradient, invert, type Job, plan, solve, traveltimes } from '../../../app/index.ts';
import { withJob } from '../../../app/jobs/problem/open.ts';
import { depthAt, evenTerrain, terrainOf } from '../../../engine/grid/terrain.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import { npy } from '../../support/earth-files.ts';
import { scratch as folder, misfit, ONE_THREAD } from '../../support/jobs.ts';
import { refusal, scratch } from '../../support/model-files.ts';
import { DEM_MAP, hills, surfaceOf, writeDem } from '../../support/terrains.ts';

const { path, put } = scratch();
type Surface = NonNullable<Job['model']['surface']>;

const land = (surface: Surface, changes: Partial<Job> = {}): Job => ({
  model: { vp: 2000, surface },
  domain: { x: [0, 800], z: [-100, 500] },
  boundaries: { top: 'free' },
  frequencies: [8],
  sources: [{ x: 130, belowSurface: 20 }],
  grid: { accuracy: false },
  output: { wavefield: [] },
  ...changes,
});
const VOLUME = {
  domain: { x: [0, 800], y: [0, 400], z: [-100, 500] },
  sources: [{ x: 130, y: 50, belowSurface: 20 }],
} satisfies Partial<Job>;

const depthsOf = (job: Job, ...places: [number, number?][]) =>
  withJob(job, {}, ({ terrain }) => places.map(([x, y = 0]) => Number(depthAt(terrain, x, y).toFixed(3))));

describe('a profile', () => {
  const values = Float32Array.of(10, 50, -20);
  test.each<[string, () => Surface]>([
    ['NPY', () => ({ file: put('a.npy', npy(values, [3])), spacing: 200, origin: 100 })],
    ['raw numbers', () => ({ file: put('a.bin', values), shape: { x: 3 }, spacing: 200, origin: 100 })],
    ['a column of text', () => ({ file: put('a.txt', '10\n50\n-20\n'), spacing: 200, origin: 100 })],
    ['x and z in any order', () => ({ file: put('b.txt', '500 -20\n100 10\n300 50\n') })],
    ['elevations', () => ({ file: put('c.csv', 'x,elevation\n100,-10\n300,-50\n500,20\n') })],
    [
      'elevations over a datum',
      () => ({ file: put('d.csv', 'x (km);height (m)\n0,1;990\n0,3;950\n0,5;1020\n'), datum: 1000 }),
    ],
    [
      'named stations',
      () => ({ file: put('e.csv', 'station,x,y,elev\nA,100,0,90\nB,300,0,50\nC,500,0,120\n'), datum: 100 }),
    ],
    ['an array of elevations', () => ({ values: values.map((z) => 700 - z), spacing: 200, origin: 100, datum: 700 })],
  ])('of %s is linear between its samples and level beyond them', async (_, surface) => {
    expect(await depthsOf(land(surface()), [0], [200], [450], [800])).toEqual([10, 30, -2.5, -20]);
  });

  test('is extruded along y', async () => {
    expect(await depthsOf(land({ file: put('f.csv', 'x,z\n100,10\n300,50\n') }, VOLUME), [200, 0], [200, 390])).toEqual(
      [30, 30],
    );
  });
});

describe('a surface over a map', () => {
  const tilted = (x: number, y: number) => 20 + 0.05 * x - 0.1 * y;

  test('is indexed [y, x] in an array, and may be a full grid of points', async () => {
    const { values } = surfaceOf(tilted, 400, 3, 2);
    const rows = [...values].map((z, i) => `${400 * (i % 3)},${400 * Math.floor(i / 3)},${z}`);
    const surfaces = [
      { file: put('g.npy', npy(Float32Array.from(values), [2, 3])), spacing: 400 },
      { file: put('g.csv', `x,y,z\n${rows.join('\n')}`) },
    ];
    for (const surface of surfaces)
      expect(await depthsOf(land(surface, VOLUME), [100, 300], [700, 50])).toEqual([-5, 50]);
  });

  test('passes through scattered stations, which may then stand on it by their elevations', async () => {
    const stations = fc.sample(fc.tuple(fc.integer({ min: 0, max: 800 }), fc.integer({ min: 0, max: 400 })), {
      numRuns: 60,
      seed: 3,
    });
    const file = put(
      'h.csv',
      `x,y,elevation\n${stations.map(([x, y]) => `${x},${y},${(900 - hills(x / 2, y / 2)).toFixed(1)}`).join('\n')}`,
    );
    await withJob(
      land({ file, datum: 900 }, { ...VOLUME, receivers: { file, component: 'vz' } }),
      {},
      ({ terrain, spreads }) => {
        for (const { x, y, z } of spreads.of(0)) {
          expect(Math.abs(z - hills(x / 2, y / 2))).toBeLessThan(1);
          expect(z - depthAt(terrain, x, y)).toBeGreaterThanOrEqual(0);
          expect(z - depthAt(terrain, x, y)).toBeLessThan(1);
        }
      },
    );
  });

  test('from a DEM gives a model without a place its extent and its map', async () => {
    await writeDem(path('dem'), (x, y) => 1000 - tilted(x, y), { x: 17, y: 9 }, 50);
    const sources = [{ easting: 600_300, northing: 5_199_900, belowSurface: 7 }];
    await withJob(land({ file: path('dem.tif'), datum: 1000 }, { domain: undefined, sources }), {}, (open) => {
      expect(open.domain).toMatchObject({ x: [0, 800], y: [0, 400] });
      expect(open.domain.z[0]).toBe(-20);
      expect(open.sources[0].position).toEqual({ x: 300, y: 100, z: 32 });
    });
  });

  test('from a DEM is placed by map coordinates under a model that is turned', async () => {
    await writeDem(path('wide'), (x, y) => 1000 - tilted(x, y), { x: 41, y: 41 }, 50);
    const map = { ...DEM_MAP, origin: [600_700, 5_199_500], xAxis: [0.8, -0.6], yAxis: [-0.6, -0.8] } as const;
    await writeVolume('geotiff', path('turned'), {
      lattice: { shape: { x: 5, y: 4, z: 6 }, spacing: { x: 100, y: 100, z: 100 }, origin: { x: 0, y: 0, z: 0 } },
      ...{
        dimensions: 3,
        complex: false,
        values: new Float32Array(120).fill(2000),
        metadata: { quantity: 'vp', units: 'm/s', map },
      },
    });
    const model = { vp: { file: path('turned.tif') }, surface: { file: path('wide.tif'), datum: 1000 } };
    const [depth] = await depthsOf(land(model.surface, { ...VOLUME, domain: undefined, model }), [250, 150]);
    expect(depth).toBeCloseTo(tilted(700 + 0.8 * 250 - 0.6 * 150, 500 + 0.6 * 250 + 0.8 * 150), 2);
  });
});

const HILLS = surfaceOf(hills, 20, 41);

test.each<[string, Job, RegExp]>([
  [
    'a point in the air',
    land(HILLS, {
      receivers: [
        { x: 0, z: 100 },
        { x: 10, z: 0 },
      ],
    }),
    /Receiver 0 .* in the air, 7\.866 m above .* 1 more.*belowSurface/,
  ],
  [
    'a pressure source on the ground',
    land(HILLS, { sources: [{ x: 130, belowSurface: 0 }] }),
    /radiate nothing.*belowSurface/,
  ],
  ['a top that is not free', land(HILLS, { boundaries: undefined }), /"top": "free"/],
  ['hills above the domain', land(HILLS, { domain: { z: [50, 500] } }), /rises above .* Begin domain\.z at/],
  ['valleys below it', land(HILLS, { domain: { z: [0, 100] } }), /no ground .* End domain\.z deeper/],
  ['a gap', land({ values: Float32Array.of(1, -9999, 3), spacing: 10 }), /-9999 at x = 10 m.*"fill"/],
  ['no spacing', land({ values: Float32Array.of(1, 2) }), /"spacing"/],
  ['two levels at a place', land({ file: put('two.csv', 'x,z\n0,1\n5,2\n5,3\n') }), /both z = 2 and 3 m at x = 5/],
  ['a volume', land({ file: put('cube.npy', npy(new Float32Array(8), [2, 2, 2])), spacing: 9 }), /3 dimensions/],
  ['the second-order scheme', land(HILLS, { grid: { scheme: 'second-order' } }), /flat surface only/],
  ['a published method', land(HILLS, { solver: { method: 'madp' } }), /flat surface only/],
])('%s is refused with a remedy', async (_, job, message) => {
  expect(await refusal(plan(job))).toMatch(message);
});

test('a point within rounding of the surface is moved on to it', async () => {
  const job = land(HILLS, { receivers: [{ x: 0, z: hills(0) - 0.04, component: 'vz' }] });
  await withJob(job, {}, ({ spreads }) => expect(spreads.of(0)[0].z).toBe(hills(0)));
});

/** Samples are 20 m apart from z = 0. */
function section(air: number | undefined, rock: (z: number) => number) {
  const values = Float32Array.from({ length: 41 * 26 }, (_, i) => {
    const [x, z] = [20 * (i % 41), 20 * Math.floor(i / 41)];
    return air !== undefined && z < hills(x) - 1 ? air : rock(z);
  });
  return { values, shape: { x: 41, z: 26 }, spacing: 20 };
}

const sampled = (air?: number, changes: Partial<Job> = {}) =>
  land(HILLS, {
    model: {
      vp: section(air, (z) => 1800 + 2 * z),
      density: section(air && air / 280, (z) => 2000 + z),
      surface: HILLS,
    },
    domain: undefined,
    receivers: {
      line: { from: { x: 350, belowSurface: 0 }, to: { x: 780, belowSurface: 0 }, count: 9 },
      component: 'vz',
    },
    ...changes,
  });

test('what a model holds in the air changes neither the grid nor a bit of the answer', async () => {
  const answerWith = async (air?: number) => {
    const run = await solve(sampled(air), ONE_THREAD);
    return { grid: run.record.solves[0].grid, warnings: run.record.warnings, data: (await run.receivers()).data };
  };
  const rock = await answerWith();
  for (const air of [340, 0, Number.NaN, -9999, 1e30]) expect(await answerWith(air)).toEqual(rock);
});

test('the even surface that is stored and drawn keeps the corners of an uneven one', () => {
  const places = fc.uniqueArray(fc.integer({ min: 0, max: 1000 }), { minLength: 2, maxLength: 9 });
  const slope = (x: number, y: number) => Math.abs((x % 200) - 100) + Math.abs((y % 300) - 150);
  const property = fc.property(places, fc.oneof(places, fc.constant([0])), (...axes) => {
    const [xs, ys] = axes.map((own) => own.toSorted((a, b) => a - b));
    const terrain = terrainOf(
      xs,
      ys,
      ys.flatMap((y) => xs.map((x) => slope(x, y))),
    );
    const even = evenTerrain(terrain, 200_000);
    for (const y of ys) for (const x of xs) expect(Math.abs(depthAt(even, x, y) - slope(x, y))).toBeLessThan(4);
  });
  fc.assert(property, { seed: 3, numRuns: 10 });
});

function greyShareOf(picture: string): number {
  const pixels = new Uint32Array(new Uint8Array(PNG.sync.read(readFileSync(picture)).data).buffer);
  return pixels.filter((pixel) => pixel === 0xffa0a0a0).length / pixels.length;
}

test('a gradient is zero in the air, and an inversion lowers the misfit', async () => {
  const observed = await (await solve(sampled(), ONE_THREAD)).receivers();
  const start = sampled(0);
  start.model.vp = section(0, (z) => 1850 + 2 * z);
  const out = folder();
  await gradient(start, { ...ONE_THREAD, observed, out });
  const { values } = await readNpy(join(out, 'gradient.npy'));
  const air = section(0, () => 1).values;
  expect(values.filter((value, i) => air[i] === 0 && value !== 0)).toHaveLength(0);
  expect(values.filter((value) => value !== 0).length).toBeGreaterThan(0.8 * values.length);
  const { record, dir } = await invert(
    { ...start, inversion: { iterations: 3 }, output: {} },
    { ...ONE_THREAD, observed, out: folder() },
  );
  expect(greyShareOf(join(dir, 'model.png'))).toBeGreaterThan(0.02);
  expect(record.steps.at(-1).misfit).toBeLessThan(0.3 * record.steps[0].misfit);
});

test('the estimate is of the size of the error, and the air is masked in pictures and exports', async () => {
  const out = folder();
  const run = await solve(sampled(340, { grid: { pointsPerWavelength: 7 }, output: {} }), { ...ONE_THREAD, out });
  const fine = await solve(sampled(340, { grid: { pointsPerWavelength: 28, accuracy: false } }), ONE_THREAD);
  const error = misfit((await run.receivers()).data, (await fine.receivers()).data);
  expect(Math.abs(Math.log(run.record.accuracy[0].estimate / error))).toBeLessThan(Math.log(2.5));

  expect(greyShareOf(join(out, run.record.solves[0].files.png))).toBeGreaterThan(0.02);
  const { files } = await exportRun(out, { formats: ['npy'], modelGrid: true, out: folder() });
  const { values } = await readNpy(files[0]);
  const air = section(0, () => 1).values;
  expect(air.filter((value, i) => value === 0 && values[2 * i] !== 0)).toHaveLength(0);
  expect(values.filter(Boolean).length).toBeGreaterThan(0.8 * values.length);
});

test('first arrivals go round a valley, and not through its air', async () => {
  const valley = { values: Float64Array.of(0, 300, 0), spacing: 400 };
  const job = land(valley, { sources: [{ x: 0, belowSurface: 0 }], receivers: [{ x: 800, belowSurface: 0 }] });
  const { data } = await traveltimes(job, ONE_THREAD);
  expect(data[0] / (1000 / 2000)).toBeCloseTo(1, 1);
});
