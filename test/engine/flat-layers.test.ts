// The whole solver, with its own choice of grid and layers, against answers that owe nothing to its scheme.
import { expect, test } from 'vitest';
import { solve } from '../../app/index.ts';
import { exactReceivers, type FlatJob } from '../support/wavenumber-integration.ts';

const layers = (tops: number[], values: number[]) => ({ layers: tops.map((top, i) => ({ top, value: values[i] })) });
const TOPS = [0, 412, 777];
const [vp, density, q] = [
  [1500, 2100, 3000],
  [1000, 1900, 2300],
  [1000, 60, 150],
].map((values) => layers(TOPS, values));

const spread = (length: number, y?: number) =>
  [130, 520, 905].flatMap((z) =>
    Array.from({ length: 12 }, (_, i) => ({ x: length - (i * (length - 600)) / 11, y, z })),
  );

const section: FlatJob = {
  model: { vp },
  domain: { x: [0, 3000], z: [0, 1100] },
  frequencies: [5],
  sources: [{ x: 203, z: 151 }],
  receivers: spread(3000),
};
const volume: FlatJob = {
  ...section,
  domain: { x: [0, 1500], y: [0, 400], z: [0, 1100] },
  frequencies: [4],
  sources: [{ x: 203, y: 140, z: 151 }],
  receivers: spread(1500, 290),
};

test.each<[string, FlatJob, ('direct' | 'deflation')?]>([
  ['2D, velocity alone', section, 'direct'],
  ['2D, under a free surface', { ...section, model: { vp, density, q }, boundaries: { top: 'free' } }, 'direct'],
  ['2D, iterated', { ...section, model: { vp, density, q }, boundaries: { top: 'free' } }, 'deflation'],
  ['2D, damped under a rigid top', { ...section, boundaries: { top: 'rigid' }, damping: 1 }, 'direct'],
  ['2D, a source in the rock', { ...section, model: { vp, density }, sources: [{ x: 203, z: 600 }] }, 'direct'],
  ['3D, velocity alone', volume, 'deflation'],
  ['3D, under a free surface', { ...volume, model: { vp, density, q }, boundaries: { top: 'free' } }, 'deflation'],
])('flat layers are solved to one percent: %s', async (_name, job, method) => {
  const run = await solve({ ...job, solver: { method }, output: { wavefield: [] } }, { threads: 1 });
  const { data: values } = await run.receivers();
  const exact = exactReceivers(job);
  expect(values).toHaveLength(exact.length);
  expect(Math.hypot(...exact.map((value, i) => values[i] - value)) / Math.hypot(...exact)).toBeLessThan(0.01);
});
