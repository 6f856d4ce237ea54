import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openTomography, plan, tomography, traveltimes } from '../../../../app/index.ts';
import {
  apart,
  gaussian,
  linearMedium,
  overBedrock,
  sgtOf,
  spaced,
  verticalTime,
} from '../../../support/first-arrivals.ts';
import { helmwave, ONE_THREAD, scratch } from '../../../support/jobs.ts';
import { needShared, sharedPath } from '../../../support/shared.ts';

function saved(text: string) {
  const path = join(scratch(), 'line.sgt');
  writeFileSync(path, text);
  return path;
}

const along = (count: number, length: number, ground = (_x: number) => 0) =>
  spaced(count, 0, length).map((x) => ({ x, z: ground(x) }));

function expectVerticalTimes(result, velocity, places, depths: number[]) {
  for (const place of places) {
    for (const depth of depths) {
      const exact = spaced(200, depth / 400, depth - depth / 400).reduce(
        (sum, down) => sum + depth / 200 / velocity({ ...place, z: place.z + down }),
        0,
      );
      expect(Math.abs(verticalTime(result, place, depth) / exact - 1), `${depth} m under x = ${place.x}`).toBeLessThan(
        0.04,
      );
    }
  }
}

test('a gradient is recovered from its exact picks', async () => {
  const { velocity, time } = linearMedium(500, { z: 40 });
  const result = await tomography(saved(sgtOf(along(7, 120), along(25, 120), time)), ONE_THREAD);
  expectVerticalTimes(result, velocity, along(5, 120), [3, 10, 30]);
});

test('so is one that dips under a hill, which no start holds', async () => {
  const { velocity, time } = linearMedium(1500, { x: 0.25, z: 1.6 });
  const hill = (x: number) => -60 * Math.sin((Math.PI * x) / 2000);
  const result = await tomography(saved(sgtOf(along(11, 2000, hill), along(41, 2000, hill), time)), ONE_THREAD);
  expect(result.record.history[0].chiSquared).toBeGreaterThan(50);
  expect(result.record.fitted).toBe(true);
  expectVerticalTimes(result, velocity, along(5, 2000, hill).slice(1, 4), [50, 150, 400]);
});

test('and in 3D', async () => {
  const { velocity, time } = linearMedium(1200, { x: 0.3, y: -0.2, z: 3 });
  const patch = (count: number) =>
    spaced(count, 0, 600).flatMap((x) => spaced(count, 0, 600).map((y) => ({ x, y, z: 0.02 * x })));
  const result = await tomography(saved(sgtOf(patch(3), patch(8), time)), { ...ONE_THREAD, spacing: 30 });
  expect([result.record.dimensions, result.record.fitted]).toEqual([3, true]);
  expectVerticalTimes(
    result,
    velocity,
    [
      { x: 150, y: 450, z: 3 },
      { x: 450, y: 150, z: 9 },
    ],
    [50, 150],
  );
});

test('stations down two boreholes do not pull the ground down with them', async () => {
  const { velocity, time } = linearMedium(1500, { x: 2, z: 6 });
  const hole = (x: number) => spaced(12, 0, 55).map((z) => ({ x, z }));
  const result = await tomography(saved(sgtOf(hole(0), hole(40), time)), { ...ONE_THREAD, error: 5e-5, spacing: 2 });
  expect([...new Set(result.surface)]).toEqual([0]);
  expectVerticalTimes(result, velocity, [{ x: 20, z: 0 }], [20, 50]);
});

test('noisy picks are fitted to their errors, and mispicks do not bend the model', async () => {
  const [time, noise] = [overBedrock(500, 2200, 6), gaussian(3)];
  let count = 0;
  const picked = (a, b) => time(a, b) + (apart(a, b) > 0 ? 0.001 * noise() : 0) + (++count % 60 === 7 ? 0.02 : 0);
  const { record, fit } = await tomography(saved(sgtOf(along(9, 96), along(33, 96), picked)), {
    ...ONE_THREAD,
    spacing: 1,
  });
  expect(record.outliers).toBe(5);
  const wrong = [...fit.predicted].map(
    (value, i) => value - time(record.sources[fit.source[i]], record.receivers[fit.receiver[i]]),
  );
  expect(Math.hypot(...wrong) / Math.sqrt(wrong.length)).toBeLessThan(0.0007);
});

test('picks that cannot be fitted to their errors say so', async () => {
  const [{ time }, noise] = [linearMedium(800, { z: 30 }), gaussian(4)];
  const path = saved(sgtOf(along(7, 90), along(19, 90), (a, b) => Math.abs(time(a, b) + 0.002 * noise())));
  const { record } = await tomography(path, { ...ONE_THREAD, error: 0.0002, spacing: 3 });
  expect(record.fitted).toBe(false);
  expect(record.warnings.join()).toMatch(/not fitted to their errors/);
});

const SLOPE = sgtOf(
  along(5, 400, (x) => -300 - x / 20),
  along(21, 400, (x) => -300 - x / 20),
  linearMedium(3000, { x: 1, z: 7 }).time,
);

test('both preconditioners take the same step', async () => {
  const step = async (method) =>
    (await tomography(saved(SLOPE), { ...ONE_THREAD, spacing: 20, iterations: 1, method })).record.history[1];
  const [plain, schwarz] = [await step('jacobi'), await step('ls-schwarz')];
  expect(schwarz.rmsSeconds / plain.rmsSeconds).toBeCloseTo(1, 1);
  expect(schwarz.innerIterations).toBeLessThan(plain.innerIterations / 2);
});

test("the command's folder holds a model that a job uses as it is", async () => {
  const [path, out] = [saved(SLOPE), join(scratch(), 'result')];
  const ended = await helmwave('tomography', path, '--out', out, '--threads', '1', '--spacing', '5', '--json');
  expect(ended.status).toBe(0);
  const { record, fit } = await openTomography(out);
  expect(JSON.parse(ended.stdout)).toEqual(JSON.parse(readFileSync(join(out, 'tomography.json'), 'utf8')));
  expect(['model.png', 'fit.png'].filter((name) => existsSync(join(out, name)))).toHaveLength(2);
  const job = join(out, 'fwi.job.json');
  expect((await plan(job)).grids).toHaveLength(3);
  const { data } = await traveltimes(job, { ...ONE_THREAD, spacing: 2.5 });
  const rms = Math.hypot(...fit.observed.map((time, i) => time - data[i])) / Math.sqrt(record.picks);
  expect(Math.abs(rms - record.rmsSeconds)).toBeLessThan(2e-4);
  await expect(tomography(path, { out })).rejects.toThrow(/exists already/);
  const again = await tomography(join(out, 'fit.csv'), { ...ONE_THREAD, spacing: 5 });
  expect(again.record.rmsSeconds).toBeCloseTo(record.rmsSeconds, 6);
});

test.each([
  [{ error: 1 }, /For 1 ms, give 0.001/],
  [{ spacing: 0.001 }, /the limit is 20,000,000/],
  [{ depth: -3 }, /depth must be a positive number/],
  [{ smothing: 3 }, /no setting "smothing"/],
])('%o is refused', async (options, message) => {
  await expect(tomography(saved(SLOPE), options)).rejects.toThrow(message);
});

test.for([
  ['koenigsee/koenigsee.sgt', 714, 1.05],
  ['refrapy/field_example_02.sgt', 207, 1.2],
  ['pyrefra/picks.dat', 1858, 0.8],
])('the real picks of %s are fitted by velocities that ground has', async ([name, count, milliseconds], context) => {
  needShared(context);
  const { record, model } = await tomography(sharedPath('data', 'field', name), ONE_THREAD);
  expect(record.picks).toBe(count);
  expect(1000 * record.rmsSeconds).toBeLessThan(milliseconds);
  expect(model.every((velocity) => velocity > 90 && velocity < 6500)).toBe(true);
});
