import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Job, jobProblems, openRun, type ProgressEvent, plan, type Run, solve } from '../../../../app/index.ts';
import { misfit, ONE_THREAD, receiversIn, recordIn, scratch, survey } from '../../../support/jobs.ts';

const source = { x: 203, y: 251, z: 148 };
const cube: Job = {
  name: '<b>Cube & co</b>',
  model: { vp: 2000 },
  domain: { x: [0, 700], y: [0, 500], z: [0, 400] },
  frequencies: [10],
  sources: [source],
  receivers: [
    { x: 611, y: 90, z: 333 },
    { x: 0, y: 500, z: 0 },
  ],
  grid: { pointsPerWavelength: 6 },
};

function green({ x, y = 0, z }: { x: number; y?: number; z: number }) {
  const r = Math.hypot(x - source.x, y - source.y, z - source.z);
  const phase = (2 * Math.PI * 10 * r) / 2000;
  return [Math.cos(phase), Math.sin(phase)].map((part) => part / (4 * Math.PI * r));
}

describe('a 3D run in a folder', () => {
  const out = join(scratch(), 'new', 'run');
  const events: ProgressEvent[] = [];
  let run: Run;
  beforeAll(async () => {
    run = await solve(cube, { out, threads: 2, backend: 'wasm', onProgress: (event) => events.push(event) });
  });

  test("holds the Green's function at the receivers", () => {
    expect(misfit(receiversIn(out), run.record.job.receivers.flatMap(green))).toBeLessThan(0.01);
  });

  test('holds it on the nodes that the record names, indexed [z, y, x]', async () => {
    const { lattice, data } = await (await openRun(out)).wavefield(0, 0);
    const { shape, spacing, origin } = lattice;
    const [found, wanted]: number[][] = [[], []];
    for (let node = 0; node < data.length / 2; node++) {
      const x = origin.x + spacing.x * (node % shape.x);
      const y = origin.y + spacing.y * (Math.floor(node / shape.x) % shape.y);
      const z = origin.z + spacing.z * Math.floor(node / shape.x / shape.y);
      if (Math.hypot(x - source.x, y - source.y, z - source.z) < 200) continue;
      found.push(data[2 * node], data[2 * node + 1]);
      wanted.push(...green({ x, y, z }));
    }
    expect(misfit(found, wanted)).toBeLessThan(0.01);
    const header = readFileSync(join(out, run.record.solves[0].files.npy), 'latin1').slice(0, 128);
    expect(header).toContain(`'<c8', 'fortran_order': False, 'shape': (${shape.z}, ${shape.y}, ${shape.x})`);
  });

  test('records what ran', () => {
    const record = recordIn(out);
    expect(record).toMatchObject({ formatVersion: 1, status: 'complete', backend: 'wasm', threads: 2 });
    expect(record.job).toMatchObject({ boundaries: { top: 'pml' }, solver: { tolerance: 1e-4 } });
    expect(jobProblems(record.job)).toEqual([]);
    expect(record.solves).toMatchObject([{ frequency: 10, source: 0, converged: true }]);
    expect(record.solves[0].residual).toBeLessThanOrEqual(1e-4);
    expect(existsSync(join(out, 'UNCONVERGED.txt'))).toBe(false);
  });

  test('has a picture with both signs of the field and a heading', () => {
    const { data, width } = PNG.sync.read(readFileSync(join(out, run.record.solves[0].files.png)));
    const count = (is: (red: number, blue: number) => boolean, pixels = data.length / 4) =>
      [...Array(pixels).keys()].filter((pixel) => is(data[4 * pixel], data[4 * pixel + 2])).length;
    expect(count((red, blue) => red > blue + 40)).toBeGreaterThan(10_000);
    expect(count((red, blue) => blue > red + 40)).toBeGreaterThan(10_000);
    expect(count((red) => red < 100, 40 * width)).toBeGreaterThan(300);
  });

  test('reports progress that rises to 1, with every iteration', () => {
    const fractions = events.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    expect(events.filter(({ type }) => type === 'iteration').length).toBe(run.record.solves[0].iterations);
  });

  test('was foreseen by plan', async () => {
    const { grids, diskBytes } = await plan(cube);
    expect(grids).toMatchObject([{ frequency: 10, unknowns: run.record.solves[0].unknowns }]);
    expect(diskBytes).toBeGreaterThan(readFileSync(join(out, run.record.solves[0].files.npy)).length);
  });
});

test('a model in an array gives the values of the same model in layers, with no folder', async () => {
  const values = Float32Array.from({ length: 41 * 26 }, (_, i) => (20 * Math.floor(i / 41) < 210 ? 1500 : 2400));
  const job = survey({ frequencies: [6] });
  const vp = { values, shape: { x: 41, z: 26 }, spacing: 20, order: 'xz' as const };
  const fromArray = await solve({ ...job, model: { ...job.model, vp }, domain: undefined }, ONE_THREAD);
  const { data, shape } = await fromArray.receivers();
  expect([fromArray.dir, shape]).toEqual([undefined, [1, 3, 4]]);
  expect(misfit(data, (await (await solve(job, ONE_THREAD)).receivers()).data)).toBeLessThan(1e-3);
});

test('an abort in the middle of a solve rejects with its reason', async () => {
  const controller = new AbortController();
  const reason = new Error('Enough');
  const onProgress = ({ type }: ProgressEvent) => type === 'iteration' && controller.abort(reason);
  await expect(solve(cube, { ...ONE_THREAD, signal: controller.signal, onProgress })).rejects.toBe(reason);
  await expect(solve(cube, { signal: controller.signal })).rejects.toBe(reason);
});

test("a fault in the caller's listener ends the run, and is not taken for a failed solve", async () => {
  const fault = new Error('Listener');
  const onProgress = ({ type }: ProgressEvent) => {
    if (type === 'iteration') throw fault;
  };
  await expect(solve(cube, { ...ONE_THREAD, onProgress })).rejects.toBe(fault);
});
