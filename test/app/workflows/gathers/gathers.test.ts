import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import type { Job, Run, WaveletSpec } from '../../../../app/index.ts';
import { gathersToFrequencies, shotGather, solve, waveletSpectrum, writeGathers } from '../../../../app/index.ts';
import { readNpy } from '../../../../models/formats/npy/read.ts';
import { helmwave, misfit, ONE_THREAD, saveJob, scratch } from '../../../support/jobs.ts';

const [VELOCITY, PEAK, DELAY] = [2000, 8, 0.2];
const wavelet = { type: 'ricker', peakFrequency: PEAK, delay: DELAY } as const;

function ricker(time: number, peak = PEAK) {
  const square = (Math.PI * peak * (time - DELAY)) ** 2;
  return (1 - 2 * square) * Math.exp(-square);
}

/** The wavelet convolved with the 2D Green's function, in which t = r cosh(u) / c removes the singularity. */
function lineSourceTrace(distance: number, time: number, pulse: (time: number) => number = ricker) {
  let sum = 0;
  for (let u = 0.002; u < 4; u += 0.004) sum += pulse(time - (distance * Math.cosh(u)) / VELOCITY);
  return (sum * 0.004) / (2 * Math.PI);
}

const flat = (values: { re: number; im: number }[]) => values.flatMap(({ re, im }) => [re, im]);

test('a 3D gather is the wavelet, delayed and spread, within 2%', async () => {
  const distances = [120, 260, 390];
  const job: Job = {
    model: { vp: VELOCITY },
    domain: { x: [0, 400], y: [0, 60], z: [0, 60] },
    sources: [{ x: 5, y: 31, z: 27 }],
    receivers: distances.map((r) => ({ x: 5 + r, y: 31, z: 27 })),
    wavelet,
    time: { length: 0.55, sampleInterval: 0.002 },
  };
  const { data, samples } = await shotGather(await solve(job, ONE_THREAD), 0);
  for (const [index, r] of distances.entries()) {
    const trace = data.subarray(index * samples, (index + 1) * samples);
    const wanted = [...trace].map((_, n) => ricker(0.002 * n - r / VELOCITY) / (4 * Math.PI * r));
    expect(misfit(trace, wanted)).toBeLessThan(0.02);
    expect(trace.indexOf(Math.max(...trace))).toBe(Math.round((DELAY + r / VELOCITY) / 0.002));
  }
});

test('an Ormsby gather has the analytic trace within 2%', async () => {
  const ramp = (low: number, high: number, t: number) =>
    (Math.sin(Math.PI * high * t) ** 2 - Math.sin(Math.PI * low * t) ** 2) / (Math.PI * t) ** 2 / (high - low);
  const ormsby = (time: number) => (ramp(14, 20, time - 0.5) - ramp(2, 6, time - 0.5)) / (20 + 14 - 6 - 2);
  const job: Job = {
    model: { vp: VELOCITY },
    domain: { x: [0, 600], z: [0, 300] },
    sources: [{ x: 50, z: 150 }],
    receivers: [{ x: 550, z: 150 }],
    wavelet: { type: 'ormsby', corners: [2, 6, 14, 20] },
    time: { length: 1.2, sampleInterval: 0.004 },
  };
  const { data } = await shotGather(await solve(job, ONE_THREAD), 0);
  const wanted = [...data].map((_, n) => lineSourceTrace(500, 0.004 * n, ormsby));
  expect(misfit(data, wanted)).toBeLessThan(0.02);
});

test('2D traces at the shortest offsets fall quiet once the wave has passed', async () => {
  const job: Job = {
    model: { vp: VELOCITY },
    domain: { x: [0, 900], z: [0, 300] },
    sources: [{ x: 203, z: 20 }],
    receivers: [203, 215, 250].map((x) => ({ x, z: 20 })),
    wavelet,
    time: { length: 1 },
  };
  const { data, samples } = await shotGather(await solve(job, ONE_THREAD), 0);
  for (let first = 0; first < data.length; first += samples) {
    const sizes = data.subarray(first, first + samples).map(Math.abs);
    expect(Math.max(...sizes.subarray(samples / 2)) / Math.max(...sizes)).toBeLessThan(0.02);
  }
});

describe('a 2D sweep', () => {
  const sources = [100.5, 650].map((x) => ({ x, z: 300 }));
  const receivers = [250, 420.25, 790].map((x) => ({ x, z: 110 }));
  const job: Job = {
    name: 'Zürich $HOME',
    model: { vp: VELOCITY },
    domain: { x: [0, 800], z: [0, 500] },
    sources,
    receivers,
    wavelet,
    time: { length: 1, sampleInterval: 0.004, snapshots: [0.4] },
  };
  const out = scratch();
  const segy = join(out, 'gathers.sgy');
  const analytic = (shot: number, pulse = ricker) =>
    receivers.flatMap(({ x, z }) =>
      Array.from({ length: 251 }, (_, n) =>
        lineSourceTrace(Math.hypot(x - sources[shot].x, z - 300), 0.004 * n, pulse),
      ),
    );
  let run: Run;
  beforeAll(async () => {
    run = await solve(job, { threads: 2, out });
  });

  test('gives the analytic traces within 2%, with its own wavelet or another', async () => {
    expect(misfit((await shotGather(run, 1)).data, analytic(1))).toBeLessThan(0.02);
    const lower = await shotGather(run, 0, { wavelet: { ...wavelet, peakFrequency: 6.5 } });
    expect(
      misfit(
        lower.data,
        analytic(0, (time) => ricker(time, 6.5)),
      ),
    ).toBeLessThan(0.02);
  });

  test('gives the analytic snapshot within 2%', async () => {
    const [{ grid, files }] = run.record.snapshots ?? [];
    const { values } = await readNpy(join(out, files.npy));
    const distances = [...values].map((_, node) => {
      const [i, k] = [node % grid.shape.x, Math.floor(node / grid.shape.x)];
      return Math.hypot(grid.origin.x + i * grid.spacing.x - 100.5, grid.origin.z + k * grid.spacing.z - 300);
    });
    const isFar = (_: number, node: number) => distances[node] > 100;
    const wanted = distances.filter(isFar).map((distance) => lineSourceTrace(distance, 0.4));
    expect(misfit([...values].filter(isFar), wanted)).toBeLessThan(0.02);
  });

  test('writes SEG-Y in which segyio finds the geometry and the traces', (context) => {
    const script = `import json, sys, segyio
with segyio.open(sys.argv[1], ignore_geometry=True) as f:
    print(json.dumps([segyio.tools.dt(f), [f.header[4][k] for k in (9, 13, 37, 41, 49, 69, 71, 73, 81)], f.trace.raw[3:].ravel().tolist()]))`;
    const judge = spawnSync('/usr/bin/python3', ['-c', script, segy], { encoding: 'utf8' });
    context.skip(Boolean(judge.error) || judge.stderr.includes('No module'), 'python3-segyio is not installed');
    const [interval, header, traces] = JSON.parse(judge.stdout);
    expect([interval, header]).toEqual([4000, [2, 2, -230, -110_000, 300_000, -1000, -1000, 650_000, 420_250]]);
    expect(misfit(traces, analytic(1))).toBeLessThan(0.02);
  });

  test('turns back into the values that a solve gives at other frequencies', async () => {
    const direct = { ...job, time: undefined, frequencies: [5, 11], damping: 2, receivers: receivers.toReversed() };
    const wanted = (await (await solve(direct, ONE_THREAD)).receivers()).data;
    const file = join(scratch(), 'observed.npy');
    expect((await helmwave('spectra', segy, '--job', saveJob(direct), '--out', file)).status).toBe(0);
    const { shape, values } = await readNpy(file);
    expect(shape).toEqual([2, 2, 3]);
    expect(misfit(values, wanted)).toBeLessThan(0.02);
  });

  test('marks a receiver that has no trace, and refuses a frequency beyond Nyquist', async () => {
    const points = [250, 333].map((x) => ({ x, y: 0, z: 110 }));
    const { data, warnings } = await gathersToFrequencies(segy, { frequencies: [8], receivers: points });
    expect([data[0], data[2]].map(Number.isNaN)).toEqual([false, true]);
    expect(warnings.join()).toContain('2 of 4 source-receiver pairs have no trace');
    await expect(gathersToFrequencies(segy, { frequencies: [130] })).rejects.toThrow('between 0 and 125 Hz');
  });
});

test("a Ricker's spectrum is the transform of its samples, at any damping", async () => {
  const samples = Array.from({ length: 400 }, (_, n) => ricker(0.001 * n));
  const within = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  await fc.assert(
    fc.asyncProperty(within(1, 20), within(0, 8), async (frequency, damping) => {
      const specs: WaveletSpec[] = [wavelet, { type: 'samples', samples, sampleInterval: 0.001 }];
      const [exact, sampled] = await Promise.all(specs.map((spec) => waveletSpectrum(spec, [frequency], { damping })));
      expect(misfit(flat(sampled), flat(exact))).toBeLessThan(1e-5);
    }),
    { seed: 6, numRuns: 30 },
  );
});

test("an Ormsby's spectrum is its trapezoid, and stays so under slight damping", async () => {
  const spec: WaveletSpec = { type: 'ormsby', corners: [2, 6, 20, 30], delay: 0 };
  const wanted = [0, 0.5, 1, 0.3, 0].flatMap((height) => [height / 42, 0]);
  for (const damping of [0, 0.01]) {
    expect(misfit(flat(await waveletSpectrum(spec, [1, 4, 11, 27, 40], { damping })), wanted)).toBeLessThan(0.02);
  }
});

test.for([
  ['one column', (_: number, value: number) => `${value}`, '', 0.002],
  ['seconds', (time: number, value: number) => `${time.toFixed(3)} ${value}`, '# A pulse\n', undefined],
  [
    'milliseconds',
    (time: number, value: number) => `${1000 * time},${value}\r`,
    '\ufefftime (ms),amplitude\r\n',
    undefined,
  ],
] as const)('a wavelet file in %s gives the spectrum of its pulse', async ([, line, heading, sampleInterval]) => {
  const file = join(scratch(), 'wavelet.txt');
  writeFileSync(file, heading + Array.from({ length: 200 }, (_, n) => line(0.002 * n, ricker(0.002 * n))).join('\n'));
  const found = await waveletSpectrum({ type: 'file', file, sampleInterval }, [3, 12]);
  expect(misfit(flat(found), flat(await waveletSpectrum(wavelet, [3, 12])))).toBeLessThan(1e-5);
});

test.for([
  ['0\n0.004\n0.008', 'only rises, like times'],
  ['0 1\n0.004 2\n0.012 1\n0.016 0', 'even steps, but do not at line 3'],
  ['0 1\n4 2\n8 1', 'Give them in seconds'],
  ['0 1 1\n0.004 2 1', '2 rows of 3 columns'],
])('the wavelet file %j is refused', async ([text, words]) => {
  const file = join(scratch(), 'wavelet.txt');
  writeFileSync(file, text);
  await expect(waveletSpectrum({ type: 'file', file, sampleInterval: 0.004 }, [3])).rejects.toThrow(words);
});

test('gathers too coarse for a signed SEG-Y interval are written finer, through the same samples', async () => {
  const job: Job = {
    model: { vp: VELOCITY },
    domain: { x: [0, 900], z: [0, 600] },
    sources: [{ x: 100, z: 300 }],
    receivers: [500, 800].map((x) => ({ x, z: 300 })),
    wavelet: { type: 'ricker', peakFrequency: 2 },
    time: { length: 1.6, sampleInterval: 0.04 },
  };
  const [run, path] = [await solve(job, ONE_THREAD), join(scratch(), 'coarse.sgy')];
  expect((await writeGathers(run, path)).warnings.join()).toMatch(/40 ms.*every 20 ms/);
  const [bytes, { data, samples }] = [readFileSync(path), await shotGather(run, 0)];
  expect([3212, 3216, 3226, 3716].map((at) => bytes.readInt16BE(at))).toEqual([2, 20_000, 2, 20_000]);
  const written = Array.from({ length: samples }, (_, n) => bytes.readFloatBE(3840 + 8 * n));
  expect(misfit(written, data.subarray(0, samples))).toBeLessThan(1e-5);
});
