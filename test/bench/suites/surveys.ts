import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Job, loadJob } from '../../../app/index.ts';
import { absoluteJobPaths } from '../../../app/jobs/problem/load.ts';
import { scratchFolder, sharedPath, timeCommand } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const TWO_THREADS = ['--threads', '2'];

async function referenceJob(name: string) {
  const { job, baseDir } = await loadJob(sharedPath('cases', `${name}.job.json`));
  return absoluteJobPaths(job, baseDir);
}

function solveJob(job: Job) {
  const folder = scratchFolder();
  const [path, out] = [join(folder, 'job.json'), join(folder, 'run')];
  writeFileSync(path, JSON.stringify(job));
  return { path, out, ...timeCommand('solve', path, '--out', out, '--quiet', ...TWO_THREADS) };
}

async function sharing(frequency: number): Promise<Measurement[]> {
  const job = { ...(await referenceJob('salt-3d')), frequencies: [frequency] };
  const places = [2700, 5400, 8100, 10_800];
  const sources = places.flatMap((y) => places.map((x) => ({ x, y, z: 300 })));
  const alone = (some: typeof sources) =>
    some.reduce((sum, source) => sum + solveJob({ ...job, sources: [source] }).seconds, 0);
  // Half of the separate runs come before and half after, so that a drift in the machine's speed cancels.
  const before = alone(sources.slice(0, 8));
  const together = solveJob({ ...job, sources }).seconds;
  const separate = before + alone(sources.slice(8));
  const note = `${together.toFixed(1)} s against ${separate.toFixed(1)} s`;
  const name = `Salt at ${frequency} Hz, 16 sources over 16 separate runs`;
  return [{ name, value: together / separate, unit: 'x', atMost: 0.6, note }];
}

async function reciprocity(): Promise<Measurement[]> {
  const job: Job = {
    ...(await referenceJob('volve-3d')),
    sources: { grid: { x: { from: 100, to: 2400, count: 16 }, y: [100, 300, 500, 700], z: 50 } },
    receivers: { grid: { x: [400, 1000, 1600, 2200], y: 400, z: 800 } },
  };
  const [forward, reverse] = [false, true].map((choice) => solveJob({ ...job, survey: { reciprocity: choice } }));
  const value = forward.seconds / reverse.seconds;
  return [{ name: 'Volve, 64 sources and 4 receivers: gain by reciprocity', value, unit: 'x' }];
}

async function memory(): Promise<Measurement[]> {
  const [volve, marmousi] = [await referenceJob('volve-3d'), await referenceJob('marmousi-2d')];
  const line = (count: number) => ({
    line: { from: { x: 100, y: 400, z: 50 }, to: { x: 2400, y: 400, z: 50 }, count },
  });
  const jobs: Record<string, Job> = {
    'Volve, receivers only': volve,
    'Volve, 32 wavefields': { ...volve, sources: line(32), output: {} },
    'Volve, 128 wavefields': { ...volve, sources: line(128), output: {} },
    'salt, with its wavefield': { ...(await referenceJob('salt-3d')), output: {} },
    'Marmousi, a sweep for gathers': {
      ...marmousi,
      frequencies: undefined,
      wavelet: { type: 'ricker', peakFrequency: 3 },
      time: { length: 3 },
    },
  };
  const rows = Object.entries(jobs).map(([title, job]) => {
    const { path, out, peakBytes } = solveJob(job);
    const { peakMemoryBytes } = JSON.parse(timeCommand('plan', path, '--json', ...TWO_THREADS).stdout);
    const { solves } = JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'));
    const note = `${(peakBytes / 2 ** 20).toFixed(0)} MiB for ${solves.length} solves`;
    const value = 100 * Math.abs(peakMemoryBytes / peakBytes - 1);
    return { peakBytes, row: { name: `Error of plan's memory: ${title}`, value, unit: '%', atMost: 20, note } };
  });
  const growth = rows[2].peakBytes / rows[1].peakBytes;
  return [
    ...rows.map(({ row }) => row),
    { name: 'Peak memory of 128 wavefields over that of 32', value: growth, unit: 'x', atMost: 1.1 },
  ];
}

export default async function surveys(): Promise<Measurement[]> {
  return [...(await sharing(2.5)), ...(await sharing(5)), ...(await reciprocity()), ...(await memory())];
}
