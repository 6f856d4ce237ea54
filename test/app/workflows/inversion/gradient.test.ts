import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeArrayBuffer } from 'geotiff';
import { beforeAll, describe, expect, test } from 'vitest';
import type { GradientOptions, Job, ReceiverValues } from '../../../../app/index.ts';
import { gradient, InputError, solve } from '../../../../app/index.ts';
import { timesComplex } from '../../../../engine/inversion/vectors.ts';
import { readNpy } from '../../../../models/formats/npy/read.ts';
import { writeNpy } from '../../../../models/formats/npy/write.ts';
import { ANOMALY, blobJob, runInversion } from '../../../support/inversion.ts';
import { misfit as distance, ONE_THREAD, scratch } from '../../../support/jobs.ts';

let run: string;
let observed: ReceiverValues;
let whole: Awaited<ReturnType<typeof gradientOf>>;

async function gradientOf(job: Job, options: Partial<GradientOptions> = {}) {
  const { out = scratch() } = options;
  const record = await gradient(job, { ...ONE_THREAD, observed, out, ...options });
  const read = async (name: string) => (await readNpy(join(out, record.files[name]))).values;
  return { ...record, out, read };
}

async function saved(values: Float64Array, shape: number[], complex = true) {
  const path = join(scratch(), 'data.npy');
  await writeNpy(path, { shape, complex, values });
  return path;
}

beforeAll(async () => {
  run = scratch();
  observed = await (await solve(blobJob({}, ANOMALY), { ...ONE_THREAD, out: run })).receivers();
  whole = await gradientOf(blobJob());
});

test('a run folder gives the frequencies that the job names, whatever else it holds', async () => {
  const [low, high] = [{ frequencies: [5] }, { frequencies: [9] }].map((part) => ({ ...blobJob(), ...part }));
  const parts = [await gradientOf(low, { observed: run }), await gradientOf(high, { observed: run })];
  expect((Number(parts[0].misfit) + Number(parts[1].misfit)) / Number(whole.misfit)).toBeCloseTo(1, 9);
});

test('SEG-Y gathers of a model are fitted by that model, and not by another', async () => {
  const wavelet = { type: 'ricker', peakFrequency: 4 } as const;
  const out = scratch();
  const timed = { ...blobJob({}, ANOMALY), frequencies: undefined, wavelet, time: { length: 1.5, maxFrequency: 13 } };
  const { record } = await solve(timed, { ...ONE_THREAD, out });
  const options = { observed: join(out, record.files.gathers) };
  const misfitOf = async (anomaly: number) =>
    Number((await gradientOf({ ...blobJob({}, anomaly), frequencies: [5], wavelet }, options)).misfit);
  expect((await misfitOf(ANOMALY)) / (await misfitOf(0))).toBeLessThan(0.02);
});

test('gaps and offsets weigh each value as the job says', async () => {
  const data = observed.data.map((value, i) => (i % 7 ? value : Number.NaN));
  const job = blobJob({ offsets: { min: 100, max: 700, power: 1 } });
  const { misfit, read, job: resolved } = await gradientOf(job, { observed: await saved(data, observed.shape) });
  const predicted = await read('receivers');
  let expected = 0;
  for (let i = 0; i < data.length / 2; i++) {
    const offset = Math.abs(resolved.sources[Math.floor(i / 18) % 6].x - resolved.receivers[i % 18].x);
    const size = Math.hypot(predicted[2 * i] - data[2 * i], predicted[2 * i + 1] - data[2 * i + 1]);
    if (offset >= 100 && offset <= 700 && size >= 0) expected += ((offset / 1000) * size) ** 2 / 2;
  }
  expect(Number(misfit) / expected).toBeCloseTo(1, 10);
});

test('estimated source strengths are written', async () => {
  const scaled = { ...observed, data: timesComplex(observed.data, { re: 3, im: -2 }) };
  const { read } = await gradientOf(blobJob({ sourceEstimation: true }, ANOMALY), { observed: scaled });
  expect(distance(await read('strengths'), Array(12).fill([3, -2]).flat())).toBeLessThan(1e-5);
});

test('samples that bathymetry floods have no gradient', async () => {
  const file = join(scratch(), 'floor.tif');
  writeFileSync(file, new Uint8Array(writeArrayBuffer(new Uint8Array(9).fill(160), { width: 3, height: 3 })));
  const bathymetry = { file, spacing: 600, origin: { x: -100, y: -600 }, positive: 'down' } as const;
  const job = { ...blobJob(), model: { ...blobJob().model, bathymetry } };
  const values = await (await gradientOf(job)).read('gradient');
  expect([values.findIndex((value) => value !== 0), values.lastIndexOf(0)]).toEqual([7 * 41, 7 * 41 - 1]);
  const uniform = { ...job, model: { vp: 2000, bathymetry }, domain: { x: [0, 1000], z: [0, 600] } } as never;
  await expect(gradientOf(uniform)).rejects.toThrow(/must cover the domain/);
});

test('shards, in any order, add up to the whole', async () => {
  const out = scratch();
  const shard = (index: number) => gradientOf(blobJob(), { out, shard: { index, count: 3 } });
  for (const early of [await shard(3), await shard(1)])
    expect([early.status, early.misfit]).toEqual(['incomplete', undefined]);
  expect(existsSync(join(out, 'gradient.npy'))).toBe(false);
  const last = await shard(2);
  expect(last.solves.map(({ frequency, source }) => [frequency, source])).toEqual(
    whole.solves.map(({ frequency, source }) => [frequency, source]),
  );
  expect(distance(await last.read('gradient'), await whole.read('gradient'))).toBeLessThan(1e-4);
});

test('an interrupted gradient keeps its finished frequencies', async () => {
  const [out, stop] = [scratch(), new AbortController()];
  const onProgress = (event: { type: string; done?: number }) => event.done === 7 && stop.abort(new Error('enough'));
  await expect(gradientOf(blobJob(), { out, onProgress, signal: stop.signal })).rejects.toThrow('enough');
  const counts: unknown[] = [];
  const resumed = await gradientOf(blobJob(), {
    out,
    onProgress: (event) => 'done' in event && counts.push(event.done),
  });
  expect(counts).toEqual([6, 7, 8, 9, 10, 11, 12]);
  expect(await resumed.read('gradient')).toEqual(await whole.read('gradient'));
});

describe('bad input is refused, with nothing written', () => {
  type Case = () => Promise<[Job, Partial<GradientOptions>?]>;
  const data = async (path: string | Promise<string>, changes: Partial<Job> = {}): ReturnType<Case> => [
    { ...blobJob(), ...changes },
    { observed: await path },
  ];
  const text = () => {
    const path = join(scratch(), 'data.npy');
    writeFileSync(path, 'not an array');
    return path;
  };
  const CASES: [RegExp, Case][] = [
    [/\(2, 18, 6\), but the job needs \(2, 6, 18\)/, () => data(saved(observed.data, [2, 18, 6]))],
    [/holds real numbers/, () => data(saved(observed.data.subarray(216), observed.shape, false))],
    [/\[0, 1, 2\] is infinite/, () => data(saved(observed.data.with(41, Infinity), observed.shape))],
    [/Every observed value is NaN/, () => data(saved(observed.data.slice().fill(Number.NaN), observed.shape))],
    [/holds 5, 9 Hz, as run.json says/, () => data(join(run, 'receivers.npy'), { frequencies: [5, 8] })],
    [/not the job's 8 Hz/, () => data(run, { frequencies: [8] })],
    [/damping of 0/, () => data(run, { damping: 2 })],
    [/has 6 sources, but the job has 1/, () => data(run, { sources: [{ x: 9, z: 9 }] })],
    [
      /receiver 0 lies at x = 10/,
      () => data(run, { receivers: { grid: { x: { from: 0, to: 900, count: 18 }, z: 9 } } }),
    ],
    [/no observed data at/, () => data(join(run, 'absent.npy'))],
    [/not a run folder/, () => data(scratch())],
    [/NPY/, () => data(text())],
    [/--observed/, async () => [blobJob(), { observed: undefined }]],
    [/no receivers/, () => data(run, { receivers: [] })],
    [/within inversion.offsets/, async () => [blobJob({ offsets: { min: 5000 } })]],
    [/grid.stencil/, () => data(run, { grid: { scheme: 'second-order', stencil: 'nine-point' } })],
    [/needs .* of memory/, () => data(run, { grid: { spacing: 0.1 }, solver: { maxMemory: '200MiB' } })],
  ];
  const expectRefusal = async (message: RegExp, work: (out: string) => Promise<unknown>) => {
    const out = scratch();
    await expect(work(out)).rejects.toSatisfy((cause) => cause instanceof InputError && message.test(cause.message));
    expect(readdirSync(out)).toEqual([]);
  };

  test.each(CASES)('%s', async (message, make) => {
    const [job, options] = await make();
    await expectRefusal(message, (out) => gradientOf(job, { ...options, out }));
  });

  test.each<[RegExp, Job]>([
    [/outside inversion.bounds.* 1950 m\/s at x = 0, z = 100 m/, blobJob({ bounds: { min: 2000 } })],
    [/outside inversion.bounds/, blobJob({ bounds: { max: 2100 } })],
    [/groups\[1\] names 7 Hz/, blobJob({ groups: [[5], [7]] })],
    [/fixes every sample/, blobJob({ mask: { above: 1000 } })],
    [/Give inversion.spacing/, { ...blobJob(), model: { vp: 2000 }, domain: { x: [0, 1000], z: [0, 600] } }],
    [/In inversion.trueModel/, blobJob({ trueModel: { file: 'absent.npy' } })],
  ])('by invert: %s', (message, job) => expectRefusal(message, (out) => runInversion(job, { observed, out })));

  test('results never replace the data, nor those of another model', async () => {
    for (const path of [run, join(run, 'receivers.npy')]) {
      await expect(gradientOf(blobJob(), { observed: path, out: run, overwrite: true })).rejects.toThrow(
        /would replace/,
      );
    }
    await expect(gradientOf(blobJob({}, 1), { out: whole.out })).rejects.toThrow(/changed: model/);
    expect(readdirSync(run)).toContain('receivers.npy');
  });
});
