import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gradient, type Job, plan, solve } from '../../../app/index.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { ONE_THREAD, saveJob, scratch, start, survey } from '../../support/jobs.ts';

test.for([2000, 500, 100])('a record of %d s in a domain of 1 km is taken for milliseconds', async (length) => {
  const job = survey({ frequencies: undefined, wavelet: { type: 'ricker', peakFrequency: 8 }, time: { length } });
  await expect(plan(job)).rejects.toThrow(`for ${length} milliseconds, give ${length / 1000}`);
});

const cube: Job = {
  model: { vp: 2000 },
  domain: { x: [0, 9000], y: [0, 9000], z: [0, 4000] },
  frequencies: [12],
  sources: [{ x: 100, y: 100, z: 50 }],
  receivers: [{ x: 1000, y: 100, z: 50 }],
  solver: { maxMemory: '300MiB' },
  output: { wavefield: [] },
};
const manyShots: Job = survey({
  frequencies: { from: 1, to: 10, step: 0.1 },
  sources: { line: { from: { x: 0, z: 9 }, to: { x: 800, z: 9 }, count: 3000 } },
  solver: { maxMemory: '300MiB' },
});

test.for([
  ['a large grid', cube, 1, 'Lower the frequency, crop the domain, or raise solver.maxMemory.'],
  ['a fixed spacing', { ...cube, grid: { spacing: 30 } }, 1, 'Lower the frequency and widen grid.spacing, crop'],
  ['many solves', manyShots, 1, 'No frequency would fit. Split the shots or the frequencies between jobs, or raise'],
  ['many threads', { ...cube, frequencies: [2] }, 64, 'No frequency would fit. Use fewer threads, or raise'],
  [
    'a limit below the bare process',
    { ...cube, solver: { maxMemory: '20MiB' } },
    1,
    'No frequency would fit. Raise solver.maxMemory.',
  ],
] as [string, Job, number, string][])(
  'a memory refusal for %s offers only what helps',
  async ([, job, threads, words]) => {
    const [refusal] = (await plan(job, { threads })).warnings;
    expect(refusal).toContain(words);
    const [, hertz, spacing] = /Up to ([\d.]+) Hz would fit(?:, with a grid.spacing of ([\d.]+))?/.exec(refusal) ?? [];
    if (!hertz) return;
    const lowered = { ...job, frequencies: [Number(hertz)], ...(spacing && { grid: { spacing: Number(spacing) } }) };
    expect((await plan(lowered, { threads })).fits).toBe(true);
  },
);

test('wavefields that fill the memory are sent to a folder, and a gradient on a fixed spacing to a wider one', async () => {
  const sources = { line: { from: { x: 0, y: 0, z: 9 }, to: { x: 800, y: 0, z: 9 }, count: 200 } };
  await expect(solve({ ...cube, frequencies: [3], sources, output: {} }, ONE_THREAD)).rejects.toThrow(
    'write to a run folder',
  );
  const [vp, observed] = [
    { values: new Float32Array(8).fill(2000), shape: { x: 2, y: 2, z: 2 }, spacing: 9000 },
    { shape: [1, 1, 1] as [1, 1, 1], data: new Float64Array(2) },
  ];
  const job = { ...cube, model: { vp }, grid: { spacing: 30 } };
  await expect(gradient(job, { ...ONE_THREAD, observed, out: scratch() })).rejects.toThrow('widen grid.spacing');
});

// Later versions of Node set no limit on the listeners of a signal.
test('a dozen solves side by side draw no warning from Node 20', async (context) => {
  const [node, command] = ['/usr/bin/node', packagePath('dist/app/cli/main.js')];
  const version = spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout ?? '';
  context.skip(!version.startsWith('v20.') || !existsSync(command), 'needs the build, and Node 20 as /usr/bin/node');
  const sources = { line: { from: { x: 10, z: 9 }, to: { x: 790, z: 9 }, count: 12 } };
  const job = survey({ frequencies: [3], sources, solver: { method: 'deflation' }, survey: { reciprocity: false } });
  expect((await plan(job, { threads: 12 })).grids[0].sessions).toBe(12);
  const ended = await start([node, command, 'solve', saveJob(job), '--out', scratch(), '--threads', '12']).ended;
  expect([ended.status, ended.stderr.includes('MaxListeners')]).toEqual([0, false]);
});
