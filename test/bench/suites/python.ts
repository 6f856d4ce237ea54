import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import type * as Library from '../../../app/index.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { findPythons, type Python } from '../../support/python.ts';
import { scratchFolder, Unavailable } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const THREADS = Number(process.env.HELMWAVE_BENCH_THREADS ?? availableParallelism());
/** The built library, since the engine that Python starts is built too. */
const library: typeof Library = await import(pathToFileURL(packagePath('dist/app/index.js')).href);

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The two take turns, after one gradient each to warm up. */
async function compare(name: string, python: Python, job: object, observed: string, pairs: number) {
  const path = join(scratchFolder(), 'job.json');
  writeFileSync(path, JSON.stringify(job));
  const script = packagePath('test/bench/peers/python_gradient.py');
  const env = { ...process.env, PYTHONPATH: packagePath('python'), PYTHONWARNINGS: 'ignore' };
  const child = spawn(python.path, [script, path, observed, String(THREADS)], {
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const operators = await library.openOperators(path, { observed, threads: THREADS });
  const times: [number, number][] = [];
  for (let pair = 0; pair <= pairs; pair++) {
    child.stdin.write('\n');
    const [seconds, misfit] = String((await lines.next()).value)
      .split(' ')
      .map(Number);
    const began = performance.now();
    const own = await operators.gradient(operators.model);
    if (pair > 0) times.push([seconds, (performance.now() - began) / 1000]);
    if (!(Math.abs(misfit / own.misfit - 1) < 1e-6)) throw new Error(`The misfits differ: ${misfit}, ${own.misfit}.`);
  }
  child.stdin.end();
  await operators.close();
  const [theirs, ours] = [0, 1].map((side) => median(times.map((pair) => pair[side])).toPrecision(3));
  const value = median(times.map(([a, b]) => a / b));
  return { name, value, unit: 'times', atMost: 1.1, note: `${theirs} s and ${ours} s; median of ${pairs} pairs` };
}

async function observe(job: Library.Job) {
  const out = scratchFolder();
  await library.solve({ ...job, output: { wavefield: [] } }, { out, threads: THREADS });
  return join(out, 'receivers.npy');
}

/** 10 million samples, at a frequency so low that the solves hide little of the cost of moving them. */
function volumeJob(): Library.Job {
  const shape = { x: 250, y: 250, z: 160 };
  const file = join(scratchFolder(), 'vp.bin');
  const samples = new Float32Array(shape.x * shape.y * shape.z);
  writeFileSync(
    file,
    samples.map((_, i) => 1800 + 1.6e-4 * i + 60 * Math.sin((i % shape.x) / 20)),
  );
  return {
    model: { vp: { file, shape, spacing: 20, order: 'xyz', units: 'm/s', checkLayout: false } },
    frequencies: [4],
    sources: [{ x: 2500, y: 2500, z: 100 }],
    receivers: { grid: { x: { from: 100, to: 4900, count: 13 }, y: { from: 100, to: 4900, count: 13 }, z: 1500 } },
  };
}

export default async function run(): Promise<Measurement[]> {
  const [python] = findPythons();
  if (!python) throw new Unavailable('needs Python 3.11 with NumPy');
  const { job: whole } = await library.loadJob(packagePath('examples/tutorial/invert.job.json'));
  const tutorial = { ...whole, frequencies: [1], inversion: undefined };
  const tutorialData = await observe({ ...tutorial, grid: { pointsPerWavelength: 9 } });
  const volume = volumeJob();
  const volumeData = await observe({
    ...volume,
    model: { vp: 2500 },
    domain: { x: [0, 4980], y: [0, 4980], z: [0, 3180] },
  });
  return [
    await compare('a gradient from Python over the library: tutorial, 1 Hz', python, tutorial, tutorialData, 21),
    await compare('the same in 3D: 10 million samples, one shot', python, volume, volumeData, 5),
  ];
}
