import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Job, openInversion } from '../../../app/index.ts';
import { indexOfSample } from '../../../app/workflows/inversion/samples.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { scratchFolder, sharedPath, timeCommand } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const THREADS = ['--threads', '2', '--quiet'];
const FINER = { grid: { pointsPerWavelength: 10 }, output: { wavefield: [] }, inversion: undefined };

function save(folder: string, name: string, job: unknown) {
  writeFileSync(join(folder, name), JSON.stringify(job));
  return join(folder, name);
}

/** Models the data of `truth` at 10 points per wavelength, and inverts them at the default 6. */
async function recover(name: string, truth: Job, job: Job) {
  const folder = scratchFolder();
  const [observed, out] = [join(folder, 'observed'), join(folder, 'inversion')];
  timeCommand('solve', save(folder, 'truth.json', { ...truth, ...FINER }), '--out', observed, ...THREADS);
  const { seconds } = timeCommand(
    'invert',
    save(folder, 'job.json', job),
    '--observed',
    observed,
    '--out',
    out,
    ...THREADS,
  );
  const pictures = process.env.HELMWAVE_BENCH_PICTURES;
  if (pictures) copyFileSync(join(out, 'model.png'), join(pictures, `${name}.png`));
  return { seconds, inversion: await openInversion(out) };
}

const marmousiJob = (sources: number): Job => ({
  name: 'Marmousi II',
  model: {
    vp: {
      file: sharedPath('data/models/marmousi_II_marine_500x174.vp'),
      shape: { x: 500, z: 174 },
      spacing: 20,
      order: 'zx',
    },
  },
  frequencies: [2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9, 10],
  sources: { grid: { x: { from: 100, to: 9900, count: sources }, z: 20 } },
  receivers: { grid: { x: { from: 20, to: 9940, step: 40 }, z: 30 } },
});

async function marmousi(): Promise<Measurement[]> {
  const job = marmousiJob(50);
  const { seconds, inversion } = await recover('marmousi', job, {
    ...job,
    inversion: {
      smoothStart: 500,
      trueModel: 'job',
      mask: { water: true },
      bounds: { min: 1400, max: 5000 },
      offsets: { min: 300 },
      groups: [
        [2, 2.5],
        [3, 3.5],
        [4, 5],
        [6, 7],
        [8, 9, 10],
      ],
      iterations: 20,
    },
  });
  const { startError, error } = await inversion.compare(undefined, { maxDepth: 2500 });
  const note = `RMS ${startError.toFixed(0)} to ${error.toFixed(0)} m/s, below the water`;
  return [
    {
      name: 'Marmousi: fall of the error above 2.5 km',
      value: 100 * (1 - error / startError),
      unit: '%',
      atLeast: 33.4,
      note,
    },
    { name: 'Marmousi: 100 iterations, 2 to 10 Hz, 50 sources', value: seconds, unit: 's', atMost: 600 },
  ];
}

const ANOMALY = { x: 700, y: 520, z: 320, radius: 120, size: -250 };

async function buriedAnomaly(): Promise<Measurement[]> {
  const [shape, spacing] = [{ x: 31, y: 31, z: 18 }, 40];
  const folder = scratchFolder();
  const distanceOf = (sample: number) => {
    const { x, y, z } = indexOfSample(shape, sample);
    return Math.hypot(spacing * x - ANOMALY.x, spacing * y - ANOMALY.y, spacing * z - ANOMALY.z);
  };
  const modelWith = async (size: number) => {
    const values = new Float32Array(shape.x * shape.y * shape.z).map(
      (_, i) =>
        1800 + 1.2 * spacing * indexOfSample(shape, i).z + size * Math.exp(-((distanceOf(i) / ANOMALY.radius) ** 2)),
    );
    const file = join(folder, `vp${size}.npy`);
    await writeNpy(file, { shape: [shape.z, shape.y, shape.x], values });
    return { file, spacing };
  };
  const surface = (margin: number, count: number) => {
    const along = { from: margin, to: 1200 - margin, count };
    return { grid: { x: along, y: along, z: 20 } };
  };
  const survey = {
    name: 'A buried slow anomaly',
    frequencies: [3, 4.5, 6],
    sources: surface(100, 3),
    receivers: surface(0, 16),
  };
  const [truth, start] = [await modelWith(ANOMALY.size), await modelWith(0)];
  const settings = {
    trueModel: truth,
    mask: { above: 100 },
    offsets: { min: 200 },
    groups: [survey.frequencies],
    iterations: 8,
  };
  const { seconds, inversion } = await recover(
    'anomaly',
    { ...survey, model: { vp: truth } },
    { ...survey, model: { vp: start }, grid: { spacing: 50 }, inversion: settings },
  );
  const { values } = await inversion.update(undefined, 0);
  const peak = values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 0);
  return [
    {
      name: '3D anomaly: largest change, from its centre',
      value: distanceOf(peak),
      unit: 'm',
      atMost: ANOMALY.radius / 2,
    },
    {
      name: `3D anomaly: largest change, over the true ${ANOMALY.size} m/s`,
      value: values[peak] / ANOMALY.size,
      unit: '',
      atLeast: 0.25,
    },
    { name: '3D anomaly: 8 iterations, 3 frequencies, 9 sources', value: seconds, unit: 's' },
  ];
}

/** On one thread, since on two a long survey is given a second solver. */
function memoryAgainstSources(): Measurement[] {
  const [few, many] = [200, 800].map((sources) => {
    const folder = scratchFolder();
    const job = {
      ...marmousiJob(sources),
      frequencies: [10],
      receivers: [{ x: 5000, z: 400 }],
      output: { wavefield: [] },
    };
    const [path, observed] = [save(folder, 'job.json', job), join(folder, 'observed')];
    timeCommand('solve', save(folder, 'truth.json', { ...job, ...FINER }), '--out', observed, ...THREADS);
    return timeCommand('gradient', path, '--observed', observed, '--out', join(folder, 'gradient'), '--threads', '1');
  });
  const note = [few, many].map(({ peakBytes }) => `${(peakBytes / 2 ** 20).toFixed(0)} MiB`).join(' and ');
  return [
    {
      name: 'Gradient at 10 Hz: peak memory, 800 sources over 200',
      value: many.peakBytes / few.peakBytes,
      unit: '',
      atMost: 1.2,
      note,
    },
    { name: 'Gradient at 10 Hz: Marmousi, 800 sources, one thread', value: many.seconds, unit: 's' },
  ];
}

function memoryUnderLimit(): Measurement {
  const folder = scratchFolder();
  const job = { ...marmousiJob(24), frequencies: [8, 9, 10], inversion: undefined, output: { wavefield: [] } };
  const observed = join(folder, 'observed');
  timeCommand('solve', save(folder, 'truth.json', { ...job, ...FINER }), '--out', observed, ...THREADS);
  const path = save(folder, 'job.json', { ...job, solver: { maxMemory: '500MiB' } });
  const { peakBytes } = timeCommand('gradient', path, '--observed', observed, '--out', join(folder, 'out'), ...THREADS);
  return {
    name: 'Gradient under a maxMemory of 500 MiB: peak memory',
    value: peakBytes / 2 ** 20,
    unit: 'MiB',
    atMost: 500,
  };
}

async function streamerTutorial(): Promise<Measurement> {
  const folder = scratchFolder();
  execFileSync(process.execPath, [packagePath('examples/streamer/record.mjs'), folder]);
  timeCommand('invert', join(folder, 'invert.job.json'), '--out', join(folder, 'run'), ...THREADS);
  const { error, startError } = await (await openInversion(join(folder, 'run'))).compare();
  return {
    name: 'Streamer tutorial: error over that of the start',
    value: error / startError,
    unit: '',
    atMost: 2 / 3,
  };
}

export default async function inversionSuite(): Promise<Measurement[]> {
  return [
    ...(await buriedAnomaly()),
    ...(await marmousi()),
    ...memoryAgainstSources(),
    memoryUnderLimit(),
    await streamerTutorial(),
  ];
}
