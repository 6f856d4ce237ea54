import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { invert, type Job, openTomography, solve, tomography, traveltimes } from '../../../app/index.ts';
import { STEP_METHODS } from '../../../engine/tomography/settings.ts';
import { gaussian, linearMedium, sgtOf, spaced, verticalTime } from '../../support/first-arrivals.ts';
import { scratchFolder, sharedPath, timeCommand } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const FIELD = [
  ['Koenigsee', 'koenigsee/koenigsee.sgt', 1.05],
  ['Refrapy', 'refrapy/field_example_02.sgt', 1.2],
  ['PyRefra', 'pyrefra/picks.dat', 0.8],
] as const;

async function run(name: string, picks: string, ...flags: string[]) {
  const out = scratchFolder();
  const { seconds } = timeCommand('tomography', picks, '--out', out, '--threads', '2', '--quiet', ...flags);
  const pictures = process.env.HELMWAVE_BENCH_PICTURES;
  if (pictures) copyFileSync(join(out, 'model.png'), join(pictures, `tomography-${name}.png`));
  return { seconds, ...(await openTomography(out)) };
}

function saved(text: string) {
  const path = join(scratchFolder(), 'picks.sgt');
  writeFileSync(path, text);
  return path;
}

export async function gradient(): Promise<Measurement[]> {
  const { velocity, time } = linearMedium(1500, { z: 1 });
  const line = (count: number, from: number) => spaced(count, from, 4000).map((x) => ({ x, z: 0 }));
  const [sources, receivers] = [line(11, 0), line(80, 13)].map((points) => points.slice(0, -1));
  const values = new Float32Array(201 * 101).map((_, i) => velocity({ x: 0, z: 20 * Math.floor(i / 201) }));
  const { data } = await traveltimes({
    model: { vp: { values, shape: { x: 201, z: 101 }, spacing: 20 } },
    sources,
    receivers,
  });
  const exact = sources.flatMap((a) => receivers.map((b) => time(a, b)));
  const result = await tomography(saved(sgtOf(sources, receivers, time)));
  const errors = [100, 400, 900].map((depth) =>
    Math.abs(verticalTime(result, { x: 2000 }, depth) / Math.log(1 + depth / 1500) - 1),
  );
  return [
    {
      name: 'Gradient: worst traveltime',
      value: 100 * Math.max(...exact.map((value, i) => Math.abs(data[i] / value - 1))),
      unit: '%',
      atMost: 0.5,
    },
    { name: 'Gradient: worst vertical time, recovered', value: 100 * Math.max(...errors), unit: '%', atMost: 4 },
  ];
}

async function field(): Promise<Measurement[]> {
  const rows: Measurement[] = [];
  for (const [name, file, atMost] of FIELD) {
    const { seconds, record } = await run(name, sharedPath('data/field', file));
    rows.push({
      name: `${name}: RMS`,
      value: 1000 * record.rmsSeconds,
      unit: 'ms',
      atMost,
      note: `chi-squared ${record.chiSquared.toFixed(2)}`,
    });
    rows.push({ name: `${name}: time`, value: seconds, unit: 's', atMost: 10 });
  }
  return rows;
}

export async function methods(): Promise<Measurement[]> {
  const rows: Measurement[] = [];
  for (const [name, file] of FIELD) {
    for (const method of STEP_METHODS) {
      const before = process.cpuUsage();
      const { history } = (await tomography(sharedPath('data/field', file), { method, threads: 1, iterations: 1 }))
        .record;
      const inner = history.reduce((sum, step) => sum + step.innerIterations, 0) / (history.length - 1);
      rows.push({
        name: `${name}: CPU time of one iteration with ${method}`,
        value: process.cpuUsage(before).user / 1e6,
        unit: 's',
        note: `${inner.toFixed(0)} LSQR iterations a step`,
      });
    }
  }
  return rows;
}

/** 100 sources into 1,024 receivers on a hill, over a tilted gradient and a slow lens, with 1 ms of noise. */
export async function volumePicks() {
  const [shape, spacing, origin] = [{ x: 81, y: 81, z: 37 }, 25, { x: 0, y: 0, z: -50 }];
  const velocity = ({ x, y, z }) =>
    (1500 + 0.1 * x + 1.8 * z) *
    (1 - 0.2 * Math.exp(-(((x - 900) / 300) ** 2) - ((y - 1100) / 300) ** 2 - ((z - 150) / 110) ** 2));
  const values = new Float32Array(81 * 81 * 37).map((_, i) =>
    velocity({ x: 25 * (i % 81), y: 25 * (Math.floor(i / 81) % 81), z: 25 * Math.floor(i / 81 / 81) - 50 }),
  );
  const patch = (count: number, margin: number) => {
    const places = spaced(count, margin, 2000 - margin);
    return places.flatMap((x) => places.map((y) => ({ x, y, z: -40 + 2e-5 * ((x - 1000) ** 2 + (y - 1000) ** 2) })));
  };
  const [sources, receivers, noise] = [patch(10, 50), patch(32, 0), gaussian(1)];
  const { data } = await traveltimes(
    { model: { vp: { values, shape, spacing, origin } }, sources, receivers },
    { spacing },
  );
  let pick = 0;
  return { velocity, text: sgtOf(sources, receivers, () => data[pick++] + 0.001 * noise()) };
}

async function volume(): Promise<Measurement[]> {
  const { velocity, text } = await volumePicks();
  const result = await run('volume', saved(text));
  const exact = spaced(400, -39.5, 359.5).reduce((sum, z) => sum + 1 / velocity({ x: 900, y: 1100, z }), 0);
  const error = Math.abs(verticalTime(result, { x: 900, y: 1100 }, 400) / exact - 1);
  return [
    {
      name: '3D, 102,400 picks: time',
      value: result.seconds,
      unit: 's',
      atMost: 300,
      note: `RMS ${(1000 * result.record.rmsSeconds).toFixed(2)} ms`,
    },
    { name: '3D: vertical time through the lens', value: 100 * error, unit: '%', atMost: 4 },
  ];
}

const WATER = { rows: 22, velocity: 1500 };

/** Both starts are given the true water. The gradient is the one that is closest to the truth, which no user has. */
export async function marmousi(threads = 2): Promise<Measurement[]> {
  const [file, shape, folder] = [
    sharedPath('data/models/marmousi_II_marine_500x174.vp'),
    { x: 500, z: 174 },
    scratchFolder(),
  ];
  const truth = { file, shape, spacing: 20, order: 'zx' } as const;
  const job: Job = {
    model: { vp: truth },
    frequencies: [3, 4, 5],
    sources: { grid: { x: { from: 100, to: 9900, count: 25 }, z: 20 } },
    receivers: { grid: { x: { from: 20, to: 9940, step: 80 }, z: 20 } },
    output: { wavefield: [] },
  };
  const picks = join(folder, 'picks.sgt');
  await traveltimes(job, { out: picks, threads });
  const { record, model } = await tomography(picks, {
    error: 0.005,
    threads,
    out: process.env.HELMWAVE_BENCH_PICTURES,
    overwrite: true,
  });
  const { lattice } = record;
  const nearest = (axis, at) =>
    Math.max(0, Math.min(lattice.shape[axis] - 1, Math.round((at - lattice.origin[axis]) / lattice.spacing[axis])));
  const stored = new Float32Array(new Uint8Array(readFileSync(file)).buffer);
  const rock = [...stored.keys()].filter((i) => i % shape.z >= WATER.rows);
  const mean = (term) => rock.reduce((sum, i) => sum + term(i % shape.z, stored[i]), 0) / rock.length;
  const [row, value] = [mean((k) => k), mean((_, v) => v)];
  const slope = mean((k, v) => (k - row) * (v - value)) / mean((k) => (k - row) ** 2);
  const starts = {
    tomography: (i: number, k: number) => model[nearest('z', 20 * k) * lattice.shape.x + nearest('x', 20 * i)],
    gradient: (_: number, k: number) => value + slope * (k - row),
  };
  const observed = join(folder, 'observed');
  await solve({ ...job, grid: { pointsPerWavelength: 8 } }, { out: observed, threads });
  const errors: Record<string, { startError: number; error: number }> = {};
  for (const [name, at] of Object.entries(starts)) {
    const values = stored.map((_, i) =>
      i % shape.z < WATER.rows
        ? WATER.velocity
        : Math.min(4800, Math.max(1530, at(Math.floor(i / shape.z), i % shape.z))),
    );
    const inversion = {
      observed: { file: observed },
      trueModel: truth,
      mask: { water: true },
      bounds: { min: 1400, max: 5000 },
      offsets: { min: 300 },
      groups: [[3], [4], [5]],
      iterations: 10,
    };
    const vp = { values, shape, spacing: 20, order: 'zx' } as const;
    errors[name] = await (
      await invert({ ...job, model: { vp }, inversion }, { out: join(folder, name), threads })
    ).compare();
  }
  const note = Object.entries(errors)
    .map(([name, { startError, error }]) => `${name} ${startError.toFixed(0)} to ${error.toFixed(0)} m/s`)
    .join(', ');
  return [
    {
      name: "Marmousi: FWI's error from tomography over a gradient's",
      value: errors.tomography.error / errors.gradient.error,
      unit: '',
      atMost: 1,
      note,
    },
  ];
}

export default async function tomographySuite(): Promise<Measurement[]> {
  return [...(await gradient()), ...(await field()), ...(await methods()), ...(await volume()), ...(await marmousi())];
}
