import { join } from 'node:path';
import { expect } from 'vitest';
import { type InvertOptions, invert, type Job, modelObserved } from '../../app/index.ts';
import { ONE_THREAD, scratch } from './jobs.ts';

/** Repeatable values between -1 and 1. */
export function noise(length: number, seed: number) {
  let state = seed;
  return Float64Array.from({ length }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 31 - 1;
  });
}

export function inner(a: ArrayLike<number>, b: ArrayLike<number>) {
  expect(a.length).toBe(b.length);
  return Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);
}

export const moved = (model: Float64Array, step: number, change: ArrayLike<number>) =>
  model.map((value, i) => value + step * change[i]);

/** The order at which a remainder falls as the step halves, for each halving. */
export async function ordersOf(remainder: (step: number) => number | Promise<number>, steps = [1, 0.5, 0.25]) {
  const sizes: number[] = [];
  for (const step of steps) sizes.push(Math.abs(await remainder(step)));
  return sizes.slice(1).map((size, i) => Math.log2(sizes[i] / size));
}

export const SHAPE = { x: 41, z: 25 };
export const BLOB = { x: 520, z: 300 };

/** 100 m of water over rock that speeds up with depth, and holds a blob of `anomaly` m/s. Samples are 25 m apart. */
export const velocities = (anomaly: number) =>
  Float64Array.from({ length: SHAPE.x * SHAPE.z }, (_, i) => {
    const [x, z] = [25 * (i % SHAPE.x), 25 * Math.floor(i / SHAPE.x)];
    return z < 100 ? 1500 : 1900 + 0.5 * z + anomaly * Math.exp(-((x - BLOB.x) ** 2 + (z - BLOB.z) ** 2) / 80 ** 2);
  });

export const arrayOf = (values: Float64Array) => ({ values, shape: SHAPE, spacing: 25, units: 'm/s' });

/** Six sources above the blob, and receivers below and beside it. */
export const blobJob = (inversion: Job['inversion'] = {}, anomaly = 0): Job => ({
  model: { vp: arrayOf(velocities(anomaly)) },
  frequencies: [5, 9],
  sources: { line: { from: { x: 40, z: 30 }, to: { x: 960, z: 30 }, count: 6 } },
  receivers: [
    { line: { from: { x: 10, z: 570 }, to: { x: 990, z: 570 }, count: 12 } },
    { grid: { x: [15, 985], z: [180, 300, 420] } },
  ],
  grid: { spacing: 25, accuracy: false },
  solver: { tolerance: 1e-5 },
  output: { wavefield: [], pictures: 0 },
  inversion: { mask: { water: true }, iterations: 5, ...inversion },
});

export const ANOMALY = 200;
export const blobData = async (anomaly = ANOMALY) =>
  (await modelObserved(blobJob({}, anomaly), ONE_THREAD)).receivers();

export const runInversion = (job: Job, options: Partial<InvertOptions>) =>
  invert(job, { ...ONE_THREAD, out: join(scratch(), 'inversion'), ...options });
