import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import type {
  Inversion,
  InversionEvent,
  InversionSpec,
  Misfit,
  ReceiverValues,
  Regulariser,
} from '../../../../app/index.ts';
import { exportInversion, leastSquares, openInversion, startingModel } from '../../../../app/index.ts';
import { timesComplex } from '../../../../engine/inversion/vectors.ts';
import { npyHeader } from '../../../../models/formats/npy/write.ts';
import {
  ANOMALY,
  arrayOf,
  BLOB,
  blobData,
  blobJob,
  noise,
  runInversion,
  SHAPE,
  velocities,
} from '../../../support/inversion.ts';
import { misfit as distance, scratch } from '../../../support/jobs.ts';

let observed: ReceiverValues;
let plain: Inversion;
beforeAll(async () => {
  observed = await blobData();
  plain = await runInversion({ ...blobJob(), output: { wavefield: [] } }, { observed });
});

const valuesOf = async (inversion: Inversion) => (await inversion.model()).values;
const changed = (change: (data: Float64Array) => Float64Array) => ({ ...observed, data: change(observed.data) });

/** The share of the starting model's error that remains. */
async function remaining(inversion: Inversion) {
  const trueModel = { lattice: inversion.record.lattice, values: velocities(ANOMALY) };
  const { error, startError } = await inversion.compare(undefined, { trueModel });
  return error / startError;
}

test('an inversion puts the blob in its place, lowers the misfit at every step, and leaves the water', async () => {
  const { values } = await plain.update(undefined, 0);
  const peak = values.indexOf(Math.max(...values));
  expect(Math.hypot(25 * (peak % SHAPE.x) - BLOB.x, 25 * Math.floor(peak / SHAPE.x) - BLOB.z)).toBeLessThan(30);
  expect(await remaining(plain)).toBeLessThan(0.6);
  expect(values.subarray(0, 4 * SHAPE.x).every((value) => value === 0)).toBe(true);
  const { steps, status, groups } = plain.record;
  expect([status, groups.map(({ frequencies }) => frequencies)]).toEqual(['complete', [[5], [9]]]);
  for (const { index, iteration, misfit } of steps) if (iteration) expect(misfit).toBeLessThan(steps[index - 1].misfit);
});

test('every step can be read back, and its data fit gives its misfit', async () => {
  const inversion = await openInversion(plain.dir);
  for (const { index, misfit, largestUpdate, heldOut } of inversion.record.steps) {
    const fit = await inversion.dataFit(index);
    const squares = [0, 0];
    for (const [i, value] of fit.predicted.data.entries())
      squares[fit.heldOut[i >> 1]] += (value - fit.observed.data[i]) ** 2;
    expect(squares[0] / 2 / misfit).toBeCloseTo(1, 3);
    expect(squares[1] / 2 / Number(heldOut?.misfit)).toBeCloseTo(1, 3);
    expect(Math.max(...(await inversion.update(index)).values.map(Math.abs))).toBe(largestUpdate);
  }
  await expect(inversion.model(99)).rejects.toThrow(/no step 99/);
  expect(readdirSync(plain.dir)).toEqual(expect.arrayContaining(['model.png', 'misfit.png', 'data-fit.png']));
});

test.each(['model.rsf', 'model.npy'])('the result, exported as %s, is a model for another job', async (name) => {
  const [file] = await exportInversion(plain, join(scratch(), name));
  const { lattice, values } = await startingModel({ ...blobJob(), model: { vp: { file } } });
  expect(lattice.shape).toEqual(plain.record.lattice.shape);
  expect(distance(values, await valuesOf(plain))).toBeLessThan(1e-7);
});

const OPTIONS: Record<string, InversionSpec> = {
  'Gauss-Newton': { method: 'gauss-newton', iterations: 2, innerIterations: 3 },
  'the logarithmic misfit': { misfit: { type: 'logarithmic' } },
  'no illumination scaling, and smoothing': { illumination: false, smoothing: 30 },
  batches: { batch: { size: 3 } },
  'both frequencies at once, weighted by offset': {
    offsets: { power: 0.5 },
    groups: [{ frequencies: [9, 5], iterations: 8 }],
  },
};
test.each(Object.entries(OPTIONS))('%s recovers the blob by another path', async (_, spec) => {
  const inversion = await runInversion(blobJob(spec), { observed });
  expect(await remaining(inversion)).toBeLessThan(0.7);
  expect(distance(await valuesOf(inversion), await valuesOf(plain))).toBeGreaterThan(1e-5);
});

describe('faulty data', () => {
  const FAULTS: [string, InversionSpec, (data: Float64Array) => Float64Array][] = [
    ['an unknown source', { sourceEstimation: true }, (data) => timesComplex(data, { re: -20, im: 35 })],
    [
      'outliers',
      { misfit: { type: 'huber', threshold: 0.01 } },
      (data) => data.map((one, i) => (i % 47 ? one : 5 * one)),
    ],
    ['wrong gains', { misfit: { type: 'phase' } }, (data) => data.map((one, i) => one * (1 + ((i >> 1) % 3)))],
  ];
  test.each(FAULTS)('%s defeat plain least squares, and not their remedy', async (_, remedy, fault) => {
    const groups = [[9]];
    expect(await remaining(await runInversion(blobJob({ groups }), { observed: changed(fault) }))).toBeGreaterThan(1);
    expect(
      await remaining(await runInversion(blobJob({ groups, ...remedy }), { observed: changed(fault) })),
    ).toBeLessThan(0.8);
  });

  test('gaps, a dead shot among them, are left out', async () => {
    const isGap = (i: number) => i % 9 === 0 || Math.floor(i / 36) % 6 === 2;
    const gappy = changed((data) => data.map((value, i) => (isGap(i) ? Number.NaN : value)));
    expect(await remaining(await runInversion(blobJob(), { observed: gappy }))).toBeLessThan(0.7);
  });
});

test('bounds hold in every step, and are reached', async () => {
  const job = blobJob({ bounds: { min: 1949, max: 2200 }, groups: [[9]] });
  const inversion = await runInversion(job, { observed: await blobData(-300) });
  for (const { index } of inversion.record.steps) {
    const rock = (await inversion.model(index)).values.subarray(4 * SHAPE.x);
    expect(Math.min(...rock)).toBeGreaterThanOrEqual(1949);
    expect(Math.max(...rock)).toBeLessThanOrEqual(2200);
  }
  expect(await valuesOf(inversion)).toContain(1949);
});

test.each(['tikhonov', 'damping', 'totalVariation'])('%s holds the model back', async (name) => {
  const spec = {
    regularisation: { [name]: name === 'damping' ? 1e5 : 100 },
    method: 'gauss-newton',
    iterations: 2,
  } as const;
  const inversion = await runInversion(blobJob({ ...spec, groups: [[5]] }), { observed });
  const peakOf = async (one: Inversion, step?: number) =>
    (await one.update(step, 0)).values[(BLOB.z / 25) * SHAPE.x + Math.round(BLOB.x / 25)];
  expect(await peakOf(inversion)).toBeLessThan(0.6 * (await peakOf(plain, 5)));
  expect(inversion.record.steps.at(-1)?.penalty).toBeGreaterThan(0);
});

test("a user's misfit and regulariser take the place of ours", async () => {
  const tripled: Misfit = (predicted, recording) => {
    const { value, gradient } = leastSquares(predicted, recording);
    return { value: 3 * value, gradient: gradient.map((one) => 3 * one) };
  };
  const own = await runInversion(blobJob(), { observed, misfit: tripled, steps: 1 });
  expect(own.record.steps[1].misfit / plain.record.steps[1].misfit).toBeCloseTo(3, 3);

  const truth = velocities(ANOMALY);
  const towardsTruth: Regulariser = ({ values }) => {
    const gradient = truth.map((value, i) => values[i] - value);
    return { value: gradient.reduce((sum, one) => sum + one ** 2 / 2, 0), gradient };
  };
  expect(await remaining(await runInversion(blobJob(), { observed, regulariser: towardsTruth }))).toBeLessThan(0.02);
  const broken = () => ({ value: 1, gradient: new Float64Array(3) });
  await expect(runInversion(blobJob(), { observed, misfit: broken })).rejects.toThrow(/gradient of 3\d finite/);
  await expect(runInversion(blobJob(), { observed, regulariser: broken })).rejects.toThrow(/gradient of 1025 finite/);
});

describe('resuming', () => {
  test('pauses, an abort and a raised limit end where one run does', async () => {
    const job = (iterations: number) =>
      blobJob({ batch: { size: 4, seed: 3 }, groups: [[5], { frequencies: [9], iterations }] });
    const whole = await runInversion(job(5), { observed });
    const { dir: out, record } = await runInversion(job(2), { observed, steps: 3 });
    expect([record.status, record.steps.length]).toEqual(['incomplete', 4]);

    const stop = new AbortController();
    const fractions: number[] = [];
    const onProgress = (event: InversionEvent) => {
      fractions.push(event.fraction);
      if (event.type === 'shots' && event.group === 1 && event.iteration === 1) stop.abort(new Error('paused'));
    };
    await expect(runInversion(job(2), { observed, out, onProgress, signal: stop.signal })).rejects.toThrow('paused');
    expect((await openInversion(out)).record.steps).toHaveLength(7);
    await runInversion(job(2), { observed, out, onProgress });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    const resumed = await runInversion(job(5), { observed, out });
    expect(resumed.record.status).toBe('complete');
    expect(await valuesOf(resumed)).toEqual(await valuesOf(whole));
  });

  test('other data, settings or finished groups are refused, and the results kept', async () => {
    const { dir: out } = plain;
    const other = changed((data) => data.with(0, 1));
    await expect(runInversion(blobJob(), { observed: other, out })).rejects.toThrow(/changed: observed data/);
    await expect(runInversion(blobJob({ memory: 3 }), { observed, out })).rejects.toThrow(/changed: optimiser/);
    await expect(runInversion(blobJob({ groups: [[9], [5]] }), { observed, out })).rejects.toThrow(/groups\[0\]/);
    expect((await openInversion(out)).record).toEqual(JSON.parse(JSON.stringify(plain.record)));
  });

  test('a solve that misses its tolerance stops the inversion, which more iterations take on', async () => {
    const job = (maxIterations: number) => ({ ...blobJob(), solver: { method: 'deflation', maxIterations } as const });
    const { dir: out, record } = await runInversion(job(1), { observed });
    expect([record.status, record.steps, record.error]).toEqual([
      'unconverged',
      [],
      expect.stringMatching(/5 Hz, source 0/),
    ]);
    const { status, error, steps } = (await runInversion(job(200), { observed, out, steps: 1 })).record;
    expect([status, error, steps.length]).toEqual(['incomplete', undefined, 2]);
  });

  test('shards share the work, and end where one process does', async () => {
    const out = join(scratch(), 'shared');
    const solvers = new Set<number>();
    const shard = (index: number) => {
      const misfit: Misfit = (predicted, recording) => {
        solvers.add(index);
        return leastSquares(predicted, recording);
      };
      return runInversion(blobJob(), { observed, out, misfit, shard: { index, count: 3 } });
    };
    // The third never starts, so the others take its part.
    for (const inversion of await Promise.all([shard(1), shard(2)])) {
      expect(inversion.record.steps).toHaveLength(plain.record.steps.length);
      expect(distance(await valuesOf(inversion), await valuesOf(plain))).toBeLessThan(1e-5);
    }
    expect(solvers.size).toBe(2);
  });
});

describe('the starting model', () => {
  test('of a crop is the samples that reach into it', async () => {
    const { lattice, values } = await startingModel({
      ...blobJob({}, ANOMALY),
      domain: { x: [10, 990], z: [20, 580] },
    });
    expect([lattice.shape, lattice.origin.z]).toEqual([{ x: 41, y: 1, z: 23 }, 25]);
    expect(values).toEqual(velocities(ANOMALY).subarray(41, 41 * 24));
  });

  test('of flat layers is their mean over cells of inversion.spacing', async () => {
    const vp = { layers: [1500, 2500].map((value, i) => ({ top: 110 * i, value })) };
    const job = { ...blobJob({ spacing: 100 }), model: { vp }, domain: { x: [0, 1000], z: [0, 600] } } as never;
    const { values } = await startingModel(job);
    expect([0, 11, 22].map((i) => Math.round(values[i]))).toEqual([1500, 1900, 2500]);
  });

  test('is smoothed where the masks leave it free', async () => {
    const file = join(scratch(), 'mask.npy');
    const booleans = npyHeader([25, 41], {}).toString('latin1').replace('<f4', '|b1');
    writeFileSync(file, Buffer.concat([Buffer.from(booleans, 'latin1'), new Uint8Array(1025).fill(1).with(700, 0)]));
    const rough = noise(1025, 1).map((value) => 2000 + 100 * value);
    const job = { ...blobJob({ smoothStart: 50, mask: { above: 50, file } }), model: { vp: arrayOf(rough) } };
    const { values } = await startingModel(job);
    expect([...rough.keys()].filter((i) => values[i] === rough[i])).toEqual([...Array(82).keys(), 700]);
  });
});
