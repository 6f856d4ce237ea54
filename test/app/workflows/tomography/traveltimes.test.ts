import { join } from 'node:path';
import { expect, test } from 'vitest';
import { traveltimes } from '../../../../app/index.ts';
import { readNpy } from '../../../../models/formats/npy/read.ts';
import { readPicks } from '../../../../models/picks/read.ts';
import { linearMedium, overBedrock, spaced } from '../../../support/first-arrivals.ts';
import { helmwave, ONE_THREAD, saveJob, scratch } from '../../../support/jobs.ts';

function expectWithin(share: number, data: ArrayLike<number>, sources, receivers, time) {
  const exact = sources.flatMap((a) => receivers.map((b) => time(a, b)));
  expect(data.length).toBe(exact.length);
  expect(Math.max(...exact.map((value, i) => Math.abs(data[i] / value - 1)))).toBeLessThan(share);
}

test.each([false, true])('coarse samples of a steep gradient give its times (3D: %s)', async (solid) => {
  const { velocity, time } = linearMedium(500, { z: 20 });
  const values = new Float32Array(51 * 26).map((_, i) => velocity({ x: 0, z: 2 * Math.floor(i / 51) }));
  const across = (y: number) => (solid ? { y } : {});
  const sources = [{ x: 11.3, ...across(3), z: 0 }];
  const receivers = spaced(30, 0, 100).map((x, i) => ({ x, ...across(i / 2), z: i % 2 ? 0 : i }));
  const job = {
    model: { vp: { values, shape: { x: 51, z: 26 }, spacing: 2 } },
    domain: solid ? { y: [0, 15] } : {},
    sources,
    receivers,
  };
  expectWithin(0.005, (await traveltimes(job, { ...ONE_THREAD, spacing: 0.7 })).data, sources, receivers, time);
});

const layers = [
  { top: 0, value: 600 },
  { top: 12.5, value: 2500 },
];
const onTop = (xs: number[]) => xs.map((x) => ({ x, z: 0 }));
const SURVEY = { sources: onTop([0, 77, 200]), receivers: onTop([31, 150]) };

test('the command writes head waves from sources on a free surface, with no frequency', async () => {
  const out = join(scratch(), 'times.npy');
  const job = saveJob({
    model: { vp: { layers } },
    domain: { x: [0, 200], z: [0, 50] },
    boundaries: { top: 'free' },
    ...SURVEY,
  });
  expect((await helmwave('traveltimes', job, '--out', out, '--threads', '1')).status).toBe(0);
  const { shape, values } = await readNpy(out);
  expect(shape).toEqual([3, 2]);
  expectWithin(0.005, values, SURVEY.sources, SURVEY.receivers, overBedrock(600, 2500, 12.5));
});

test("a jump between a model's samples stays at the face of their cells", async () => {
  const values = new Float32Array(41 * 11).map((_, i) => (i < 3 * 41 ? 600 : 2500));
  const { data } = await traveltimes(
    { model: { vp: { values, shape: { x: 41, z: 11 }, spacing: 5 } }, ...SURVEY },
    { ...ONE_THREAD, spacing: 0.5 },
  );
  expectWithin(0.005, data, SURVEY.sources, SURVEY.receivers, overBedrock(600, 2500, 12.5));
});

test('a short line of geophones is warned of its own faults, and of none that only waves have', async () => {
  const receivers = onTop([3, 9]).map((point) => ({ ...point, component: 'vz' as const }));
  const warningsAt = async (vp: number) => {
    const job = { model: { vp }, domain: { x: [0, 20], z: [0, 5] }, sources: onTop([1]), receivers };
    return (await traveltimes(job, { ...ONE_THREAD, spacing: 1 })).warnings;
  };
  expect(await warningsAt(1500)).toEqual([]);
  expect((await warningsAt(1.5)).join()).toMatch(/km\/s/);
});

test("each source's own spread is padded, and written as picks", async () => {
  const out = join(scratch(), 'picks.sgt');
  const job = {
    model: { vp: 1000 },
    domain: { x: [0, 100], z: [0, 20] },
    sources: [
      { x: 10, z: 0 },
      { x: 20, z: 0, receivers: onTop([90]) },
    ],
    receivers: onTop([30, 50]).map((point) => ({ ...point, relativeTo: 'source' })),
  };
  const { data } = await traveltimes(job, { out, spacing: 2 });
  expect([...data].map((time) => time.toFixed(6))).toEqual(['0.030000', '0.050000', '0.070000', 'NaN']);
  const { picks } = readPicks(out);
  expect([...picks.times]).toEqual([0.03, 0.05, 0.07]);
  expect([...picks.receiver].map((index) => picks.receivers[index].x)).toEqual([40, 60, 90]);
  await expect(traveltimes(job, { out })).rejects.toThrow(/exists already/);
  await expect(traveltimes(job, { spacing: 1e-4 })).rejects.toThrow(/the limit is 30,000,000/);
});
