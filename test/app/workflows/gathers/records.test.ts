import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  gathersToFrequencies,
  inspectFile,
  type Job,
  openOperators,
  plan,
  spreadOf,
  type TracesSpec,
} from '../../../../app/index.ts';
import { withJob } from '../../../../app/jobs/problem/open.ts';
import { gathersOfJob } from '../../../../app/workflows/gathers/from-gathers.ts';
import { packagePath } from '../../../../engine/package-root.ts';
import { writeNpy } from '../../../../models/formats/npy/write.ts';
import { writeSegy } from '../../../../models/formats/segy/write.ts';
import { helmwave, misfit, ONE_THREAD, saveJob, scratch } from '../../../support/jobs.ts';
import { spsRecord, writeSeg2 } from '../../../support/shots.ts';

const [INTERVAL, HERTZ] = [0.002, 11];

const spikes = (at: Record<number, number>) => Array.from({ length: 400 }, (_, n) => at[n] ?? 0);

/** The transform of spikes, given as [time, height]. */
const spectrum = (...events: [number, number][]) =>
  [Math.cos, Math.sin].map((part) =>
    events.reduce((sum, [time, height]) => sum + height * INTERVAL * part(2 * Math.PI * HERTZ * time), 0),
  );

const line = (changes: Partial<Job>): Job => ({
  model: { vp: 1500, density: 1000 },
  domain: { x: [-50, 600], z: [0, 200] },
  frequencies: [HERTZ],
  sources: [{ x: 0, z: 10 }],
  output: { wavefield: [] },
  ...changes,
});
const spreadsOfJob = (job: Job) => withJob(job, {}, ({ shots, spreads }) => shots.map((_, shot) => spreads.of(shot)));
const dataOf = (path: string, job: Job) => withJob(job, {}, (open) => gathersOfJob(path, open));

describe('SEG-2', () => {
  const shot = (source: number, keywords = {}, values = spikes({ 50: 3 * 2 ** 16, 121: -900 })) =>
    [10, 20].map((x) => ({
      keywords: { SAMPLE_INTERVAL: INTERVAL, SOURCE_LOCATION: source, RECEIVER_LOCATION: x, ...keywords },
      values,
    }));

  test.for([1, 2, 3, 4, 5].flatMap((code) => [true, false].map((little) => ({ code, little }))))(
    'format $code, little-endian $little, is delayed and descaled',
    async (layout) => {
      const peak = layout.code === 1 ? 30_000 : -3 * 2 ** 17;
      const traces = shot(
        -2,
        { DELAY: -0.04, DESCALING_FACTOR: '2.5E-003', STACK: 5 },
        spikes({ 50: peak, 121: -901 }),
      );
      const path = writeSeg2(join(scratch(), '1.dat'), traces, { ...layout, keywords: { UNITS: 'FEET' } });
      const { data, receivers } = await gathersToFrequencies(path, { frequencies: [HERTZ] });
      expect(misfit(data.subarray(2), spectrum([0.06, peak * 5e-4], [0.202, -901 * 5e-4]))).toBeLessThan(1e-12);
      expect(receivers[1]).toEqual({ x: 6.096, y: 0, z: 0, component: 'vz' });
    },
  );

  test.for([
    ['Geode', {}, 0.3],
    ['SUMMIT X One', {}, -0.1],
    ['SUMMIT X One', { start: 0.01 }, 0.11],
  ] as const)('a positive delay of a %s, with %j, puts a sample at %d s', async ([INSTRUMENT, traces, time]) => {
    const path = writeSeg2(join(scratch(), 'a.sg2'), shot(0, { DELAY: 0.2 }, spikes({ 50: 1 })), {
      keywords: { INSTRUMENT },
    });
    const { data, warnings } = await gathersToFrequencies(path, { frequencies: [HERTZ], traces });
    expect(misfit(data.subarray(0, 2), spectrum([time, 1]))).toBeLessThan(1e-12);
    expect(warnings.join().includes('DELAY')).toBe(!('start' in traces));
  });

  test('a folder of shots gives the sources, their spreads and their data, in the order of its numbers', async () => {
    const dir = scratch();
    for (const number of [10, 9])
      writeSeg2(join(dir, `${number}.dat`), shot(10 * number, {}, spikes({ [number]: 1 })).slice(number - 9));
    writeFileSync(join(dir, 'notes.txt'), 'Windy.');
    const job = line({ sources: { file: dir, z: 5 }, receivers: { file: dir, perShot: true } });
    expect((await spreadsOfJob(job)).map((spread) => spread.map(({ x }) => x))).toEqual([[10, 20], [20]]);
    const { data } = await dataOf(dir, job);
    expect(misfit(data.subarray(4, 6), spectrum([0.02, 1]))).toBeLessThan(1e-12);
    expect(data[6]).toBeNaN();
  });

  test('a damaged file is read or refused in a sentence', async () => {
    const path = writeSeg2(join(scratch(), 'a.seg2'), shot(0, { DELAY: 0 }, [1, 2, 3, 4]));
    const whole = readFileSync(path);
    const place = fc.integer({ min: 0, max: whole.length - 1 });
    await fc.assert(
      fc.asyncProperty(place, fc.nat(255), fc.boolean(), async (at, byte, isCut) => {
        writeFileSync(path, isCut ? whole.subarray(0, at) : Buffer.from(whole).fill(byte, at, at + 1));
        const outcome = await gathersToFrequencies(path, { frequencies: [HERTZ] }).then(
          () => 'InputError',
          ({ name }) => name,
        );
        expect(outcome).toBe('InputError');
      }),
      { seed: 2, numRuns: 300 },
    );
  });

  const field = (...parts: string[]) => packagePath('..', 'shared', 'data', 'field', ...parts);

  test('field shots hold the samples that ObsPy finds', async (context) => {
    context.skip(!existsSync(field()), 'needs ../shared/data/field');
    const files = JSON.parse(readFileSync(field('manifest.json'), 'utf8')).sets.flatMap(
      (set: { files: unknown[] }) => set.files,
    );
    for (const { file, reference } of files.filter(({ format }: { format: string }) => format === 'seg2')) {
      expect(await inspectFile(field(file))).toMatchObject({
        format: 'seg2',
        shape: { x: reference.traces, z: reference.samples },
        warnings: [expect.stringMatching(/SEG-2 shot in time/)],
      });
    }
    const { file, reference } = files.find((one: { file: string }) => one.file.endsWith('1.dat'));
    const { data } = await gathersToFrequencies(field(file), { frequencies: [1e-9] });
    expect(data[0] / ((reference.first_trace_sum * reference.interval_s * 4.2704e-5) / 5)).toBeCloseTo(1, 9);
  });

  test('field shots whose positions are station numbers find the surveyed points', async (context) => {
    context.skip(!existsSync(field()), 'needs ../shared/data/field');
    const table = (name: string) => ({ file: field('pyrefra', name), columns: { x: 2, z: 4 } });
    const job = line({ sources: table('shots.geo'), receivers: { ...table('receivers.geo'), component: 'vz' } });
    const { data, shape, warnings } = await dataOf(field('pyrefra'), job);
    expect([...Array(shape[1]).keys()].filter((shot) => !Number.isNaN(data[2 * shot * shape[2]]))).toEqual([0, 15, 30]);
    expect(warnings.join()).toContain('matched by station number');
  });
});

describe('a streamer in SEG-Y', async () => {
  const path = join(scratch(), 'streamer.sgy');
  const shots = [
    [0, [100, 200, 300]],
    [50, [150, 250]],
  ] as const;
  const traces = shots.flatMap(([sourceX, spread]) =>
    spread.flatMap((receiverX) =>
      [11, 12].map((traceKind) => ({
        header: { sourceX, sourceDepth: 10, receiverX, receiverElevation: -20, traceKind },
        values: spikes({ 25: 1, [receiverX / 2]: traceKind, 350: 2 }),
      })),
    ),
  );
  await writeSegy(path, { text: [], samples: 400, interval: 1e6 * INTERVAL, traces });
  const job = line({ sources: { file: path }, receivers: { file: path, perShot: true, component: 'p' } });
  const prepared = (spec: TracesSpec) => dataOf(path, { ...job, traces: spec });
  const whole = (x: number, kind = 11) => spectrum([0.05, 1], [x / 1000, kind], [0.7, 2]);

  test('gives each shot its own spread, with its components', async () => {
    const spreads = await spreadsOfJob({ ...job, receivers: { file: path, perShot: true } });
    expect(spreads[1]).toEqual(
      [150, 250].flatMap((x) => [
        { x, y: 0, z: 20 },
        { x, y: 0, z: 20, component: 'vz' },
      ]),
    );
    const own = await gathersToFrequencies(path, { frequencies: [HERTZ], perShot: true });
    expect([own.shape, own.sources.map(({ receivers }) => receivers)]).toEqual([[1, 2, 6], spreads]);
    expect(
      misfit(
        own.data.subarray(12, 20),
        [150, 250].flatMap((x) => [...whole(x), ...whole(x, 12)]),
      ),
    ).toBeLessThan(1e-12);
    expect((await gathersToFrequencies(path, { frequencies: [HERTZ] })).shape).toEqual([1, 2, 5]);
  });

  test('is muted along lines, with a cosine taper', async () => {
    const mute = {
      top: { time: 0.02, velocity: 2000 },
      bottom: { offsets: [100, 300], times: [0.4, 0.8] },
      taper: 0.04,
    };
    const { data } = await prepared({ mute });
    const wanted = [spectrum([0.05, 0.5], [0.1, 11]), spectrum([0.2, 11]), spectrum([0.3, 11], [0.7, 2])];
    expect(misfit(data.subarray(0, 6), wanted.flat())).toBeLessThan(1e-12);
  });

  test('is windowed around its picks, and a trace without one is left out', async () => {
    const file = join(scratch(), 'picks.npy');
    await writeNpy(file, { shape: [2, 3], values: Float64Array.of(0.1, Number.NaN, 0.29, 0.15, 0.25, Number.NaN) });
    const { data, warnings } = await prepared({ window: { picks: { file }, before: 0.01, after: 0.05 } });
    expect(misfit(data.subarray(4, 8), [spectrum([0.3, 11]), spectrum([0.15, 11])].flat())).toBeLessThan(1e-12);
    expect([data[2], warnings.join()]).toEqual([Number.NaN, expect.stringContaining('no pick for 1 trace')]);
  });

  test('finds its picks by position in an .sgt file', async () => {
    const file = join(scratch(), 'picks.sgt');
    const points = [300, 0, 100, 50, 250].map((x) => `${x} ${600 + x / 10}`);
    writeFileSync(file, ['5', '#x y', ...points, '3', '#s g t', '2 1 0.3', '2 3 0.1', '4 5 0.25'].join('\n'));
    const { data } = await prepared({ window: { picks: { file }, before: 0.01, after: 0.05 } });
    expect([0, 1, 2, 3, 4].map((trace) => Number.isNaN(data[2 * trace]))).toEqual([false, true, false, true, false]);
    expect(misfit(data.subarray(8, 10), spectrum([0.25, 11]))).toBeLessThan(1e-12);
  });

  test('is weighted and killed alike in a misfit, whether it comes as gathers or through spectra', async () => {
    const spec = {
      weights: [
        { shots: [1], weight: 3 },
        { offsets: { min: 180 }, weight: 0.5 },
      ],
      kill: [{ shots: [0], channels: { from: 0, to: 1 } }],
    };
    const [weighted, out] = [{ ...job, traces: spec }, join(scratch(), 'data.npy')];
    const { data } = await prepared(spec);
    const live = [
      [300, 0.5],
      [150, 3],
      [250, 1.5],
    ];
    expect([...data.subarray(0, 4)].every(Number.isNaN)).toBe(true);
    expect(
      misfit(
        data.subarray(4, 10),
        live.flatMap(([x, weight]) => whole(x).map((part) => weight * part)),
      ),
    ).toBeLessThan(1e-12);
    expect((await helmwave('spectra', path, '--job', saveJob(weighted), '--out', out)).status).toBe(0);
    for (const [fitted, observed] of [
      [weighted, path],
      [weighted, out],
      [job, out],
    ] as const) {
      const operators = await openOperators(fitted, { ...ONE_THREAD, observed });
      const { data: modelled } = await operators.forward(operators.model);
      const squares = live.flatMap(([x, weight], i) =>
        whole(x).map((part, j) => (weight * (modelled[4 + 2 * i + j] - part)) ** 2),
      );
      expect((await operators.misfit(operators.model)) / squares.reduce((sum, one) => sum + one / 2, 0)).toBeCloseTo(
        1,
        9,
      );
      await operators.close();
    }
  });

  test.for([
    [
      {
        sources: [
          { x: 0, z: 10 },
          { x: 80, z: 10 },
        ],
        receivers: [{ x: 100, z: 20 }],
      },
      "The job's source 1 lies at x = 80",
    ],
    [{ sources: [{ x: 0, z: 30 }], receivers: [{ x: 100, z: 20 }] }, 'has it at z = 10 m'],
    [
      { receivers: [100, 210].map((x) => ({ x, z: 20, relativeTo: 'source' as const })) },
      'receiver 1 of source 0 lies at x = 210',
    ],
    [{ receivers: [{ x: 100, z: 20, component: 'vx' as const }] }, 'and has its component'],
    [{ traces: { kill: [{ shots: [2] }] } }, 'traces.kill[0].shots names 2'],
  ] as [Partial<Job>, string][])('is refused for the job %j', async ([changes, words]) => {
    await expect(dataOf(path, { ...job, ...changes })).rejects.toThrow(words);
  });
});

describe.for(['0', '2.1'])('SPS revision %s', (revision) => {
  const isNewer = revision === '2.1';
  const point = (letter: string, line: number, number: number, x: number, index = 1) =>
    spsRecord(letter, {
      ...(isNewer
        ? { 11: `${line}.00`, 21: `${number}.00`, 24: index, 34: '8.0' }
        : { 17: line, 25: number, 26: index, 36: '8.0' }),
      55: x.toFixed(1),
      65: '0.0',
      71: '0.0',
    });
  const relation = (shot: number, index: number, [first, last]: number[], [from, to]: number[]) =>
    spsRecord(
      'X',
      isNewer
        ? {
            15: 1,
            27: '7.00',
            37: `${shot}.00`,
            38: index,
            43: first,
            48: last,
            49: 1,
            59: '3.00',
            69: `${from}.00`,
            79: `${to}.00`,
            80: 1,
          }
        : { 11: 1, 29: 7, 37: shot, 38: index, 42: first, 46: last, 47: 1, 63: 3, 71: from, 79: to, 80: 1 },
    );
  const jobOf = (relations: string[]) => {
    const save = (name: string, records: string[]) => {
      const file = join(scratch(), name);
      writeFileSync(file, [`H00 SPS format version number   SPS${isNewer ? ' 2.1' : '001'}`, ...records].join('\r\n'));
      return { file };
    };
    const sources = save('a.sps', [point('S', 7, 1, 0), point('S', 7, 2, 30), point('S', 7, 2, 35, 2)]);
    const receivers = save(
      'a.rps',
      [101, 102, 103, 104, 105].map((number) => point('R', 3, number, 50 * (number - 100))),
    );
    return line({ sources, receivers: { ...receivers, relations: save('a.xps', relations) } });
  };

  test('ties runs of channels to their receivers, in either direction', async () => {
    const job = jobOf([
      relation(2, 2, [3, 4], [104, 105]),
      relation(2, 2, [1, 2], [101, 102]),
      relation(1, 1, [1, 3], [105, 101]),
    ]);
    expect((await spreadsOfJob(job)).map((spread) => spread.map(({ x }) => x))).toEqual([
      [250, 150, 50],
      [],
      [50, 100, 200, 250],
    ]);
    expect((await plan(job)).warnings.join()).toContain('no trace for 1 source, the first being source 1');
  });

  test('refuses a receiver that the R file lacks', async () => {
    await expect(plan(jobOf([relation(1, 1, [1, 3], [104, 106])]))).rejects.toThrow(
      'Line 2 of a.xps names the receiver "3/106"',
    );
  });
});

test("a run's record gives each shot's receivers", () => {
  const job = { sources: [{ x: 5, z: 1 }], receivers: [{ x: 10, z: 2, relativeTo: 'source' as const }] };
  expect(spreadOf({ job, shots: [[0]] }, 0)).toEqual([{ x: 15, y: 0, z: 2 }]);
});
