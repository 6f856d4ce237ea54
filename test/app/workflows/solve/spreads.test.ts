import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import {
  exportRun,
  gathersToFrequencies,
  type Job,
  openRun,
  plan,
  shotGather,
  solve,
  spreadOf,
} from '../../../../app/index.ts';
import { misfit, ONE_THREAD, receiversIn, scratch, survey } from '../../../support/jobs.ts';

const places = [200, 300, 400, 500, 600];
const sources = [100, 200, 300].map((x) => ({ x, z: 37 }));
const base = (changes: Partial<Job>) => survey({ frequencies: [6], sources, ...changes });
const valuesOf = async (job: Job) => (await (await solve(job, ONE_THREAD)).receivers()).data;

let fixed: Float64Array;
beforeAll(async () => {
  fixed = await valuesOf(base({ receivers: places.map((x) => ({ x, z: 331 })) }));
});

/** Holds padded rows to the values of the fixed spread at each shot's own places. */
function expectRows(found: Float64Array, spreads: number[][]) {
  const channels = Math.max(...spreads.map(({ length }) => length));
  const wanted = spreads.flatMap((spread, shot) => {
    const row = spread.flatMap((x) => [
      ...fixed.subarray(2 * (shot * places.length + places.indexOf(x))).subarray(0, 2),
    ]);
    return [...row, ...Array(2 * channels - row.length).fill(Number.NaN)];
  });
  expect([...found].map(Number.isNaN)).toEqual(wanted.map(Number.isNaN));
  expect(misfit(found.filter(Number.isFinite), wanted.filter(Number.isFinite))).toBeLessThan(1e-3);
}

const streamer = {
  line: { from: { x: 100, z: 331 }, to: { x: 300, z: 331 }, count: 3 },
  relativeTo: 'source',
} as const;
const ragged = base({
  sources: [{ ...sources[0], receivers: [{ x: 600, z: 331 }] }, sources[1], { ...sources[2], receivers: [] }],
  receivers: [streamer, { x: 200, z: 331 }],
});
const RAGGED = [[600], [300, 400, 500, 200], []];

test.for([false, true])(
  'spreads that move or differ record what a fixed one does (reciprocity %s)',
  async (reciprocity) => {
    expectRows(await valuesOf(base({ receivers: streamer, survey: { reciprocity } })), [
      places.slice(0, 3),
      places.slice(1, 4),
      places.slice(2),
    ]);
    const [job, out] = [{ ...ragged, survey: { reciprocity } }, scratch()];
    for (const index of [2, 1]) await solve(job, { ...ONE_THREAD, out, shard: { index, count: 2 } });
    expectRows(receiversIn(out), RAGGED);

    const { record } = await openRun(out);
    expect(RAGGED.map((_, shot) => spreadOf(record, shot).map(({ x }) => x))).toEqual(RAGGED);
    expect((await solve(record.job, { ...ONE_THREAD, out })).record.status).toBe('complete');
    await expect(solve({ ...job, receivers: streamer }, { ...ONE_THREAD, out })).rejects.toThrow('receivers');
    await exportRun(out, { formats: ['csv'], out: join(out, 'csv') });
    const rows = readFileSync(join(out, 'csv', 'receivers.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    expect(rows.map((row) => Number(row.split(',')[8]))).toEqual(RAGGED.flat());
  },
);

test('gathers hold the live traces alone, and turn back into the same data', async () => {
  const [out, wavelet] = [scratch(), { type: 'ricker', peakFrequency: 4 } as const];
  const run = await solve(
    { ...ragged, frequencies: undefined, wavelet, time: { length: 1.2, maxFrequency: 10 } },
    { ...ONE_THREAD, out },
  );
  expect((await shotGather(run, 1)).offsets).toEqual([100, 200, 300, 0]);
  const { frequencies, damping } = run.record;
  const back = await gathersToFrequencies(join(out, 'gathers.sgy'), {
    frequencies: [frequencies[6]],
    damping,
    perShot: true,
  });
  expect(back.sources.map(({ receivers }) => receivers?.map(({ x }) => x))).toEqual(RAGGED.slice(0, 2));
  const solved = (await run.receivers({ frequencyIndex: 6 })).data;
  expect(misfit(back.data.filter(Number.isFinite), solved.filter(Number.isFinite))).toBeLessThan(0.03);
});

test("a streamer's plan follows its live traces", async () => {
  const towed = (count: number) =>
    plan(
      base({
        domain: { x: [0, 30_000], z: [0, 500] },
        sources: { line: { from: { x: 0, z: 8 }, to: { x: 25_000, z: 8 }, count } },
        receivers: { line: { from: { x: 200, z: 20 }, to: { x: 3200, z: 20 }, count: 240 }, relativeTo: 'source' },
      }),
      ONE_THREAD,
    );
  const [few, many] = [await towed(100), await towed(1000)];
  expect(many).toMatchObject({ channels: 240, traces: 240_000, solves: 1000, reciprocity: false });
  expect(many.peakMemoryBytes / few.peakMemoryBytes).toBeLessThan(1.5);
});

/** Samples 20 m apart, with water in the top three rows at x = 0 and one more every 100 m. */
const slope = {
  values: Float64Array.from({ length: 41 * 26 }, (_, i) =>
    Math.floor(i / 41) < 3 + Math.floor((i % 41) / 5) ? 1500 : 1900,
  ),
  shape: { x: 41, z: 26 },
  spacing: 20,
};

test('points follow the sea floor and the surface, shot by shot', async () => {
  const job = base({
    model: { vp: slope },
    domain: { x: [0, 800], z: [-5, 500] },
    sources: [
      { x: 40, belowSurface: 12 },
      { x: 240, aboveSeafloor: 30 },
    ],
    receivers: [
      { line: { from: { x: 0, aboveSeafloor: 1 }, to: { x: 400, aboveSeafloor: 5 }, count: 3 }, relativeTo: 'source' },
      { grid: { x: 700, belowSurface: [10, 20] } },
    ],
  });
  const { record } = await solve(job, ONE_THREAD);
  expect(record.job.sources.map(({ z }) => z)).toEqual([7, 60]);
  expect([0, 1].map((shot) => spreadOf(record, shot).map(({ z }) => z))).toEqual([
    [49, 87, 125, 5, 15],
    [89, 127, 165, 5, 15],
  ]);
});

test.for([
  [
    { receivers: { ...streamer, line: { ...streamer.line, to: { x: 550, z: 331 } } } },
    'Receiver 2 of source 2 at x = 850',
  ],
  [{ receivers: [{ x: 1, z: 2, aboveSeafloor: 3 }] }, 'receivers[0].aboveSeafloor does not go with z'],
  [{ receivers: [{ x: 1 }] }, 'receivers[0].z is missing'],
  [
    { receivers: { line: { from: { x: 1, z: 2 }, to: { x: 5, belowSurface: 2 }, count: 2 } } },
    'runs from z to belowSurface',
  ],
  [
    { model: { vp: 1500 }, receivers: [{ x: 1, aboveSeafloor: 3 }] },
    'Receiver 0 is placed by aboveSeafloor, but at x = 1 m vp never rises',
  ],
  [
    { model: { vp: 1800 }, sources: [{ x: 1, aboveSeafloor: 3 }] },
    'Source 0 is placed by aboveSeafloor, but at x = 1 m vp at the top',
  ],
  [{ receivers: [{ x: 1, aboveSeafloor: 300 }] }, 'lies outside the domain'],
  [{ receivers: [{ x: 1, z: 2, component: 'vy' }] }, 'receivers[0].component is vy, but the problem is 2D'],
  [{ receivers: [{ x: 1, z: 2, component: 'z' }] }, 'must be one of p, vx, vy, vz'],
  [{ sources: [{ x: 1, z: 2, force: { x: 0 } }] }, 'sources[0].force needs an x, y or z that is not 0'],
  [{ sources: [{ x: 1, z: 0, force: { x: 1 } }] }, 'with its force along it'],
  [{ sources: [{ x: 1, z: 2, relativeTo: 'source' }] }, 'Unknown key "relativeTo" in sources[0]'],
  [
    { sources: [sources[0], { ...sources[1], receivers: streamer }], survey: { simultaneous: true } },
    'Sources 0 and 1 fire together',
  ],
] as [Partial<Job>, string][])('%j is refused', async ([changes, words]) => {
  await expect(plan(base(changes))).rejects.toThrow(words);
});
