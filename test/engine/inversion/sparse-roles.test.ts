import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolution, smoothModel, tikhonov, totalVariation } from '../../../app/index.ts';
import { newtonDirection } from '../../../engine/inversion/directions.ts';
import { regularisedScaling } from '../../../engine/inversion/regularised-scaling.ts';
import { resolvedBy, sketchedPreconditioner } from '../../../engine/inversion/sketch.ts';
import { halfFilter } from '../../../engine/inversion/smoothing.ts';
import { DIFFUSION_SOLVERS } from '../../../engine/methods/settings.ts';
import { blobData, blobJob, noise, runInversion, SHAPE } from '../../support/inversion.ts';
import { ONE_THREAD } from '../../support/jobs.ts';
import { distance, randomVector } from '../../support/sparse.ts';

const latticeOf = (x: number, z: number) => ({
  shape: { x, y: 1, z },
  spacing: { x: 10, y: 10, z: 10 },
  origin: { x: 0, y: 0, z: 0 },
});

test('diffusion spreads a point by the deviation that is asked for', () => {
  const half = halfFilter(latticeOf(121, 3), { x: 50 }, new Uint8Array(363).fill(1), 'ngilu');
  const spread = half(half(new Float64Array(363).fill(1, 60, 61)));
  expect(spread.reduce((sum, value) => sum + value)).toBeCloseTo(1, 7);
  expect(Math.sqrt(spread.reduce((sum, value, i) => sum + value * (10 * (i - 60)) ** 2, 0))).toBeCloseTo(50, 2);
});

test.each(DIFFUSION_SOLVERS)('%s does not smooth across a fixed channel, as a Gaussian does', (smoother) => {
  const values = new Float64Array(300).map((_, i) => (i % 20 < 10 ? 2000 : i % 20 > 10 ? 4000 : 1500));
  const [model, free] = [
    { lattice: latticeOf(20, 15), values },
    Uint8Array.from(values, (value) => Number(value > 1500)),
  ];
  expect(distance(smoothModel(model, 60, free, smoother).values, values)).toBeLessThan(1e-2);
  expect(distance(smoothModel(model, 60, free).values, values)).toBeGreaterThan(1000);
});

test.each([tikhonov, totalVariation])('the scaling inverts a regulariser among any free samples: %#', (regulariser) => {
  const side = fc.integer({ min: 1, max: 9 });
  const property = fc.property(side, side, side, fc.integer({ min: 1, max: 99 }), (x, y, z, seed) => {
    const [lattice, length] = [{ ...latticeOf(x, z), shape: { x, y, z } }, x * y * z];
    const [model, mask, scaling, change] = [0, 1, 2, 3].map((more) => noise(length, seed + 100 * more));
    const free = Uint8Array.from(mask, (value) => Number(value > -0.6));
    const held = (values: Float64Array) => values.map((value, i) => free[i] * value);
    const at = { lattice, values: model.map((value) => 2000 + 50 * value) };
    const { hessian = held } = regulariser(1e4 * length)(at, at);
    const image = hessian(held(change)).map((value, i) => value + change[i] / Math.exp(scaling[i]));
    const inverse = regularisedScaling(lattice, free, hessian, scaling.map(Math.exp), 'ngilu');
    expect(distance(inverse(image), held(change))).toBeLessThan(1e-4);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test('a strongly regularised inversion descends faster with a solver for its regulariser', async () => {
  const observed = await blobData();
  const reachedWith = async (smoother: 'gaussian' | 'amg-greedy') => {
    const job = blobJob({ groups: [[5]], iterations: 3, regularisation: { tikhonov: 30 }, smoother });
    const { relativeMisfit, penalty } = (await runInversion(job, { observed })).record.steps[3];
    return relativeMisfit + penalty;
  };
  expect(await reachedWith('amg-greedy')).toBeLessThan(0.9 * (await reachedWith('gaussian')));
});

test('a sketch gives the resolution of a Hessian of low rank, and less for a short one', async () => {
  const eigenvalues = new Float64Array(60).map((_, i) => (i < 8 ? 3 ** -i : 0));
  const hessian = async (change: Float64Array) => change.map((value, i) => value * eigenvalues[i]);
  const [exact, ones] = [eigenvalues.map((value) => value / (value + 0.01)), new Float64Array(60).fill(1)];
  expect(distance((await resolvedBy(hessian, ones, 12, 0.01)).diagonal, exact)).toBeLessThan(1e-8);
  const { diagonal } = await resolvedBy(hessian, ones, 4, 0.01);
  expect(diagonal.every((value, i) => value <= 1.01 * exact[i] + 1e-12)).toBe(true);
});

test('a sketch takes outlying eigenvalues out of the Newton step', async () => {
  const eigenvalues = new Float64Array(80).map((_, i) => (i < 6 ? 1e4 / 2 ** i : 1));
  const hessian = async (change: Float64Array) => change.map((value, i) => value * eigenvalues[i]);
  const [gradient, plain] = [randomVector(80), (values: Float64Array) => values.map((value) => 2 * value)];
  const exact = gradient.map((value, i) => -value / eigenvalues[i]);
  const errorWith = async (precondition: typeof plain) =>
    distance(await newtonDirection(gradient, hessian, precondition, 4), exact);
  expect(await errorWith(await sketchedPreconditioner(hessian, plain, 80, 16))).toBeLessThan(
    (await errorWith(plain)) / 5,
  );
});

test('an inversion descends with diffusion and a sketch', async () => {
  const settings = {
    groups: [[5]],
    iterations: 1,
    method: 'gauss-newton',
    nystromRank: 3,
    smoothing: 40,
    smoother: 'ngilu',
  } as const;
  const { record } = await runInversion(blobJob({ ...settings, groups: [[5]] }), { observed: await blobData() });
  expect(record.steps.at(-1)?.relativeMisfit).toBeLessThan(0.3);
});

test('one shot resolves no more numbers than it records, and most between its source and receivers', async () => {
  const receivers = [100, 150, 200].map((z) => ({ x: 400, z }));
  const job = { ...blobJob(), frequencies: [9], sources: [{ x: 100, z: 150 }], receivers };
  const { resolved, map, warnings } = await resolution(job, { rank: 10, damping: 1e-6, ...ONE_THREAD });
  expect(resolved).toBeCloseTo(6, 1);
  expect(map.values[6 * SHAPE.x + 10]).toBeGreaterThan(3 * map.values[22 * SHAPE.x + 38]);
  expect(warnings.join()).not.toMatch(/Raise the rank/);
});
