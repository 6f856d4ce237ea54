import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import type { InversionSpec, Job, ReceiverValues } from '../../../../app/index.ts';
import {
  gathersToFrequencies,
  gradient,
  inspectFile,
  openInversion,
  openOperators,
  plan,
  solve,
} from '../../../../app/index.ts';
import { withSteeredJob } from '../../../../app/jobs/accuracy/steer.ts';
import { gridAt } from '../../../../app/jobs/problem/open.ts';
import { alongTheLine, fitPanel } from '../../../../app/workflows/inversion/fit-panel.ts';
import { tiedModel } from '../../../../app/workflows/inversion/gardner.ts';
import { walkThrough } from '../../../../app/workflows/inversion/trace-layout.ts';
import { writeNpy } from '../../../../models/formats/npy/write.ts';
import { ANOMALY, arrayOf, blobData, blobJob, noise, runInversion, velocities } from '../../../support/inversion.ts';
import { misfit as distance, ONE_THREAD, scratch } from '../../../support/jobs.ts';

const RICKER = { type: 'ricker', peakFrequency: 4 } as const;
const line = (z: number, count: number, from = 40) => ({ line: { from: { x: from, z }, to: { x: 960, z }, count } });
const gradientOf = (job: Job, observed) => gradient(job, { ...ONE_THREAD, observed, out: scratch() });

let observed: ReceiverValues;
let gathers: string;
/** Its receivers run past the sources, and its records are short. */
const surveyed = (inversion: InversionSpec = {}, anomaly = 0): Job => ({
  ...blobJob({ trueModel: undefined, ...inversion }, anomaly),
  boundaries: { top: 'free' },
  receivers: [line(40, 24), line(570, 24)],
  wavelet: RICKER,
  frequencies: [4, 7],
});

beforeAll(async () => {
  observed = await blobData();
  const timed = { ...surveyed({}, ANOMALY), frequencies: undefined, time: { length: 1, maxFrequency: 13 } };
  const out = scratch();
  gathers = join(out, (await solve({ ...timed, grid: { spacing: 17 } }, { ...ONE_THREAD, out })).record.files.gathers);
});

async function remaining(job: Job, data = gathers) {
  const inversion = await runInversion(job, { observed: data });
  const trueModel = { lattice: inversion.record.lattice, values: velocities(ANOMALY) };
  const { error, startError } = await inversion.compare(undefined, { trueModel });
  return { ...inversion.record, share: error / startError };
}

describe('data of another survey are refused, and the point is named', () => {
  async function inEveryForm() {
    const spectra = await gathersToFrequencies(gathers, { frequencies: [4, 7] });
    const [dir, run] = [scratch(), scratch()];
    const { data, ...about } = spectra;
    await writeNpy(join(dir, 'data.npy'), { shape: about.shape, complex: true, values: data });
    writeFileSync(join(dir, 'data.npy.json'), JSON.stringify(about));
    await solve(surveyed(), { ...ONE_THREAD, out: run });
    return [spectra, join(dir, 'data.npy'), run, join(run, 'receivers.npy'), gathers];
  }

  test('whether a source or a receiver has moved, across or down', async () => {
    const sources = (change: object) =>
      [0, 1, 2, 3, 4, 5].map((i) => ({ x: 40 + 184 * i, z: 30, ...(i === 2 && change) }));
    const changes: [RegExp, Partial<Job>][] = [
      [/source 2 .*x = 420/, { sources: sources({ x: 420 }) }],
      [/source 2 .*z = 60/, { sources: sources({ z: 60 }) }],
      [/receiver 24 .*x = 20/, { receivers: [line(40, 24), line(570, 24, 20)] }],
      [/receiver 24 .*z = 540/, { receivers: [line(40, 24), line(540, 24)] }],
    ];
    for (const data of await inEveryForm()) {
      await plan(surveyed(), { observed: data });
      for (const [message, change] of changes)
        await expect(plan({ ...surveyed(), ...change }, { observed: data })).rejects.toThrow(message);
    }
  });

  test("and a run's weights, surface and wavelet are compared too", async () => {
    const out = scratch();
    await solve(surveyed(), { ...ONE_THREAD, out });
    const warningsOf = async (change: Partial<Job>) =>
      (await plan({ ...surveyed(), ...change }, { observed: out })).inversion?.warnings.join();
    expect(await warningsOf({})).toBe('');
    expect(await warningsOf({ boundaries: {} })).toMatch(/top boundary is free in .* but absorbing/);
    expect(await warningsOf({ wavelet: undefined })).toMatch(/job has no wavelet/);
    expect(await warningsOf({ wavelet: { ...RICKER, delay: 0.1 } })).toMatch(/another wavelet/);
    const sources = [0, 1, 2, 3, 4, 5].map((i) => ({ x: 40 + 184 * i, z: 30, weight: i === 4 ? -1 : 1 }));
    await expect(warningsOf({ sources })).rejects.toThrow(/source 4 is a plain source/);
  });
});

test('inspect knows gathers from models', async () => {
  const { warnings, units } = await inspectFile(gathers);
  expect([warnings[0], units]).toEqual([expect.stringMatching(/seismic traces and not a model/), null]);
  expect(warnings.join()).not.toMatch(/"units"|"spacing"|not positive/);
});

describe('a new inversion of gathers', () => {
  test('leaves out or allows for what its model cannot explain, says so, and gains where the plain fit loses', async () => {
    const { share, assumptions, verdict } = await remaining(surveyed());
    expect(assumptions.join()).toMatch(/within 125 m of the source.*records end before the waves.*held out/);
    expect([share < 0.85, verdict?.grade]).toEqual([true, 'good']);
    const plain = await remaining({ ...surveyed({ offsets: { min: 0, max: 1e4 }, holdOut: 0 }), damping: 0 });
    expect([plain.share > 1, plain.assumptions]).toEqual([true, []]);
  });

  test('estimates a wavelet that is missing, unless told not to; gradient only warns', async () => {
    const without = (inversion = {}) => ({ ...surveyed(inversion), wavelet: undefined });
    const estimated = await remaining(without());
    expect(estimated.warnings.join()).toMatch(/no wavelet. The source is estimated/);
    expect(estimated.share).toBeLessThan(0.9);
    const refused = await remaining(without({ sourceEstimation: false, iterations: 2 }));
    expect([refused.warnings.join(), refused.verdict?.grade]).toEqual([expect.stringMatching(/no wavelet/), 'poor']);
    const { warnings, files } = await gradientOf(without(), gathers);
    expect(warnings.join()).toMatch(/no wavelet.*records end before the waves/);
    expect(files.strengths).toBeUndefined();
    expect((await gradientOf(without({ sourceEstimation: true }), gathers)).warnings.join()).not.toMatch(/wavelet/);
  });

  test('doubts a model that reaches deeper than the echoes in its records', async () => {
    const deep = (bottom: number): Job => ({
      ...surveyed({ spacing: 50, iterations: 1 }),
      model: { vp: 2000 },
      domain: { x: [0, 1000], z: [0, bottom] },
      frequencies: [4],
      traces: { kill: [{ channels: { from: 24, to: 47 } }] },
    });
    expect((await plan(deep(1300), { observed: gathers })).inversion?.warnings.join()).not.toMatch(/echo/);
    const { warnings, verdict, choices } = (await runInversion(deep(2000), { observed: gathers })).record;
    // In 1 s, a wave from 30 m goes down to 1300 m and comes back up to 570 m.
    expect(Math.abs(Number(choices?.reach) - 1300)).toBeLessThanOrEqual(100);
    expect(warnings.join()).toMatch(/records end at 0.99\d s, before any echo returns from below 1\d00 m/);
    expect(verdict?.grade).not.toBe('good');
  });

  test('counts only recorded traces as near the source, and leaves out at most half of those', async () => {
    const leftOut = async (traces: Job['traces']) => {
      const { inversion } = await plan({ ...surveyed(), traces }, { observed: gathers });
      return Number(/(\d+) traces within/.exec(String(inversion?.assumptions))?.[1]);
    };
    // The first source lies on the first of the receivers, which are 40 m apart.
    const others = { shots: { from: 1, to: 5 } };
    expect(await leftOut({ kill: [others] })).toBe(4);
    expect(await leftOut({ kill: [others, { channels: { from: 5, to: 47 } }] })).toBe(2);
  });

  test("takes a few of a sweep's frequencies, within the wavelet's band", async () => {
    const job = { ...surveyed(), frequencies: undefined, time: { length: 1, maxFrequency: 13 } };
    const groups = (await plan(job)).inversion?.groups ?? [];
    expect(groups.flatMap(({ frequencies }) => frequencies)).toEqual([1.2, 2, 2.8, 4.4]);
  });
});

test('held-out traces have no say in the model, and gradient fits them all', async () => {
  const job = blobJob({ groups: [[9]], iterations: 2 });
  const first = await runInversion(job, { observed });
  const { heldOut } = await first.dataFit();
  expect(heldOut.filter(Boolean).length / heldOut.length).toBeCloseTo(0.05, 1);
  const spoilt = { ...observed, data: observed.data.map((value, i) => (heldOut[(i >> 1) % 108] ? -value : value)) };
  const second = await runInversion(job, { observed: spoilt });
  expect((await second.model()).values).toEqual((await first.model()).values);
  const [{ misfit, heldOut: held }] = second.record.steps;
  const panel = { shape: [1, 6, 18], data: spoilt.data.subarray(216) };
  const whole = await gradientOf({ ...job, frequencies: [9] }, panel);
  expect(Number(whole.misfit) / (misfit + Number(held?.misfit))).toBeCloseTo(1, 6);
});

test('a start that is a cycle off is warned of at once, and ends as a poor fit', async () => {
  const slow = { vp: arrayOf(velocities(0).map((value) => 0.78 * value)) };
  const job = { ...blobJob({ groups: [[9]], mask: {}, iterations: 3 }), model: slow, output: { wavefield: [] } };
  const { record, dir } = await runInversion(job, { observed, steps: 0 });
  expect([record.warnings.join(), record.verdict]).toEqual([
    expect.stringMatching(/Cycle skipping .* 9 Hz/),
    undefined,
  ]);
  expect(readdirSync(dir)).toContain('phase-residual.png');
  expect((await runInversion(job, { observed, out: dir })).record.verdict?.text).toMatch(/^Poor fit/);
});

test('a large residual is a good fit only if it is noise', async () => {
  const job = (anomaly: number) => ({
    ...blobJob({ groups: [[9]], iterations: 4, holdOut: 0 }, anomaly),
    receivers: line(570, 60),
  });
  const clean = await (await solve(job(2 * ANOMALY), ONE_THREAD)).receivers();
  const verdictWith = async (error: (value: number, i: number) => number) =>
    (await runInversion(job(0), { observed: { ...clean, data: clean.data.map(error) } })).record.verdict?.text;
  const errors = noise(clean.data.length, 5);
  const size = (i: number) => Math.hypot(clean.data[i & ~1], clean.data[i | 1]);
  expect(await verdictWith((value, i) => value + 0.25 * size(i) * errors[i])).toMatch(/^Good fit, to noisy data/);
  // No model gives neighbouring shots such different strengths.
  const strength = (i: number) => (Math.floor(i / 120) % 2 ? 1.22 : 0.82);
  expect(await verdictWith((value, i) => value * strength(i))).toMatch(/^Doubtful.*does not look like noise/);
});

test('velocities that the pressures drown are warned of, with the weight that mends it', async () => {
  const job = {
    ...blobJob(),
    frequencies: [5],
    receivers: [line(570, 6), { ...line(500, 6), component: 'vz' }],
  } as Job;
  const data = await (await solve(job, ONE_THREAD)).receivers();
  const warningsOf = async (traces?: Job['traces']) =>
    String((await plan({ ...job, traces }, { observed: data })).inversion?.warnings);
  const weight = Number(/velocities are (\S+) times smaller/.exec(await warningsOf())?.[1]);
  expect(weight / (1000 * 2150)).toSatisfy((overImpedance) => overImpedance > 0.8 && overImpedance < 2);
  expect(await warningsOf({ weights: [{ component: 'vz', weight }] })).not.toMatch(/no say/);
  expect(await warningsOf({ weights: [{ component: 'vz', weight: 1e11 }] })).toMatch(/pressures are .* smaller/);
});

test("plan counts the error estimate's solves, on the grids that Gardner's rule calls for", async () => {
  const job = (gardner: boolean, accuracy: number | false): Job => ({
    ...blobJob({ gardner: gardner && { factor: 20, exponent: 0.7 } }),
    boundaries: { top: 'free' },
    frequencies: [5],
    grid: { accuracy },
  });
  const [plain, tied] = [await plan(job(false, 0.0015), ONE_THREAD), await plan(job(true, 0.0015), ONE_THREAD)];
  const grids = await withSteeredJob(job(true, 0.0015), { ...ONE_THREAD, solved: tiedModel }, (open) =>
    gridAt(open, 5),
  );
  expect(tied.inversion?.groups[0].unknowns).toBe(grids.unknowns);
  expect(plain.inversion?.groups[0].unknowns).not.toBe(grids.unknowns);
  expect(plain.peakMemoryBytes).toBeGreaterThan(plain.grids[0].peakMemoryBytes);
  const unchecked = await plan(job(false, false), ONE_THREAD);
  expect(unchecked.peakMemoryBytes).toBe(unchecked.grids[0].peakMemoryBytes);
});

test('a model that is shaped by noise is doubted', async () => {
  const errors = noise(observed.data.length, 8);
  const data = observed.data.map((value, i) => value * (1 + 0.25 * errors[i]));
  const job = blobJob({ groups: [[9]], iterations: 30, holdOut: 0.3, tolerance: 0 });
  expect((await runInversion(job, { observed: { ...observed, data } })).record.verdict?.text).toMatch(
    /held-out traces did not gain/,
  );
});

test('a folder of format 1 goes on with its own settings', async () => {
  const whole = await runInversion(blobJob({ holdOut: 0, iterations: 3 }), { observed });
  const { dir, record } = await runInversion(blobJob({ holdOut: 0, iterations: 3 }), { observed, steps: 1 });
  const { parameters, choices, ...released } = record;
  writeFileSync(join(dir, 'inversion.json'), JSON.stringify({ ...released, formatVersion: 1 }));
  expect((await openInversion(dir)).record.parameters).toEqual(['vp']);
  const resumed = await runInversion(blobJob({ iterations: 3 }), { observed, out: dir });
  expect([resumed.record.formatVersion, resumed.record.assumptions]).toEqual([1, []]);
  expect(distance((await resumed.model()).values, (await whole.model()).values)).toBeLessThan(1e-9);
});

test('the data fit is laid out along the line, whatever the order of the points', async () => {
  const laidOut = async (order: number[]) => {
    const job = (anomaly: number) => ({
      ...blobJob({ holdOut: 0, groups: [[5]] }, anomaly),
      sources: order
        .slice(0, 12)
        .filter((i) => i < 12)
        .sort((a, b) => order[a] - order[b])
        .map((i) => ({ x: 50 + 70 * i, z: 30 })),
      receivers: order.map((i) => ({ x: 30 + 80 * i, z: 500 + 30 * Math.sin(i) })),
    });
    const data = await (await solve(job(ANOMALY), ONE_THREAD)).receivers();
    const inversion = await runInversion(job(0), { observed: data, steps: 0 });
    return alongTheLine(inversion, await fitPanel(inversion)).observed;
  };
  const shuffled = [7, 0, 11, 3, 9, 1, 5, 10, 2, 8, 4, 6];
  expect(distance(await laidOut(shuffled), await laidOut([...shuffled.keys()]))).toBeLessThan(1e-4);
});

test('a walk takes each of two lines from end to end', () => {
  const points = Array.from({ length: 20 }, (_, i) => ({ x: 10 * (i % 10), z: i < 10 ? 5 : 300 }));
  const check = (shuffled: typeof points) => {
    const walk = walkThrough(shuffled).map((i) => shuffled[i]);
    const steps = walk.slice(1).map(({ x, z }, i) => Math.hypot(x - walk[i].x, z - walk[i].z));
    expect([walk[0].x, steps.filter((step) => step !== 10)]).toEqual([0, [295]]);
  };
  fc.assert(fc.property(fc.shuffledSubarray(points, { minLength: 20 }), check), { seed: 1, numRuns: 20 });
});

test('the operators refuse a model that is too slow for their grid, at the frequencies where it is', async () => {
  const { model, forward, close } = await openOperators(blobJob(), ONE_THREAD);
  const slow = model.with(500, 800);
  await expect(forward(slow)).rejects.toThrow(/3.6 points per wavelength at 9 Hz/);
  expect((await forward(slow, { frequencyIndices: [0], shots: [0] }).finally(close)).shape).toEqual([1, 1, 18]);
});

test("plan gives an inversion's solves and disk, and says what invert would refuse", async () => {
  const job = blobJob({ tolerance: 0 });
  const { inversion } = await plan(job, ONE_THREAD);
  const { dir, record } = await runInversion(job, { observed });
  const bytes = readdirSync(dir, { recursive: true }).reduce(
    (sum, name) => sum + statSync(join(dir, String(name))).size,
    0,
  );
  const solves = 12 * record.steps.reduce((sum, { evaluations }) => sum + evaluations, 0);
  expect(Math.abs(Math.log(Number(inversion?.solves) / solves))).toBeLessThan(0.2);
  expect(Number(inversion?.diskBytes) / bytes).toSatisfy((ratio) => ratio > 1 && ratio < 1.5);
  expect(inversion).toMatchObject({ samples: 1025, freeSamples: 1025 - 4 * 41 });
  expect(JSON.parse(readFileSync(join(dir, 'inversion.json'), 'utf8')).formatVersion).toBe(2);
  const refused = await plan(blobJob({ bounds: { min: 2000 } }));
  expect([refused.inversion, refused.warnings.join()]).toEqual([
    undefined,
    expect.stringMatching(/would refuse.*bounds/),
  ]);
});
