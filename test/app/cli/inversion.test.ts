import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadPlugIn } from '../../../app/cli/options/fit.ts';
import { InputError, loadJob, openInversion, solve, startingModel } from '../../../app/index.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { arrayOf, blobData, blobJob, inner, moved, noise, SHAPE, velocities } from '../../support/inversion.ts';
import { COMMAND, helmwave, ONE_THREAD, recordIn, saveJob, scratch, start } from '../../support/jobs.ts';

const data = blobData();

/** The job with its model in a raw file of km/s, stored depth first. */
async function filesOf(changes = {}) {
  const dir = scratch();
  const model = velocities(0);
  const stored = model.map((_, i) => model[(i % SHAPE.z) * SHAPE.x + Math.floor(i / SHAPE.z)] / 1000);
  writeFileSync(join(dir, 'vp.bin'), stored);
  const vp = { file: 'vp.bin', shape: SHAPE, spacing: 25, order: 'zx', dtype: 'float64', units: 'km/s' };
  const observed = await data;
  await writeNpy(join(dir, 'data.npy'), { shape: observed.shape, complex: true, values: observed.data });
  const [job, out] = [saveJob({ ...blobJob(), model: { vp }, ...changes }, dir), join(dir, 'out')];
  return { dir, out, observed, args: [job, '--observed', join(dir, 'data.npy'), '--out', out, '--threads', '1'] };
}

test('gradient gives the misfit of solve, and its derivative by m/s indexed [z, x]', async () => {
  const { args, out, observed } = await filesOf();
  const { status, stdout } = await helmwave('gradient', ...args, '--json');
  expect([status, JSON.parse(stdout)]).toEqual([0, recordIn(out)]);
  const change = noise(SHAPE.x * SHAPE.z, 5);
  const misfitAt = async (step: number) => {
    const job = { ...blobJob(), model: { vp: arrayOf(moved(velocities(0), step, change)) } };
    const residual = moved((await (await solve(job, ONE_THREAD)).receivers()).data, -1, observed.data);
    return inner(residual, residual) / 2;
  };
  const [above, below] = [await misfitAt(3), await misfitAt(-3)];
  const { shape, values } = await readNpy(join(out, 'gradient.npy'));
  expect(shape).toEqual([SHAPE.z, SHAPE.x]);
  expect((above + below) / 2 / JSON.parse(stdout).misfit).toBeCloseTo(1, 2);
  expect((above - below) / 6 / inner(values, change)).toBeCloseTo(1, 2);
});

test('a gradient from solves that missed their tolerance exits 3, under another name', async () => {
  const { args, out } = await filesOf({ solver: { method: 'deflation', maxIterations: 1 } });
  const { status, stderr } = await helmwave('gradient', ...args);
  expect([status, stderr]).toEqual([3, expect.stringContaining('missed the tolerance')]);
  expect(['gradient.npy', 'gradient-unconverged.npy'].map((name) => existsSync(join(out, name)))).toEqual([
    false,
    true,
  ]);
});

test("invert, killed with a user's regulariser at work, resumes", async () => {
  const { args, out, dir } = await filesOf();
  const plugIn = join(dir, 'mine.mjs');
  writeFileSync(
    plugIn,
    `let calls = 0;
     export default ({ values }) => {
       if (++calls === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
       return { value: 0.25, gradient: new Float64Array(values.length) };
     };`,
  );
  const command = [...COMMAND, 'invert', ...args, '--regulariser', plugIn];
  expect((await start(command, { KILL_AT: '5' }).ended).status).toBeNull();
  const kept = (await openInversion(out)).record.steps;
  expect(kept.length).toBeGreaterThan(1);
  expect((await start(command).ended).status).toBe(0);
  const { steps, status } = (await openInversion(out)).record;
  expect([status, steps.length, steps[11].penalty]).toEqual(['complete', 12, 0.25]);
  expect(steps.slice(0, kept.length)).toEqual(kept);
});

test("a module's own faults are reported as bad input, with their place", async () => {
  const run = async (text: string) => {
    const path = join(scratch(), 'mine.mjs');
    writeFileSync(path, text);
    (await loadPlugIn<() => void>(path))?.();
  };
  await expect(run('export default () => { throw new Error("oops"); };')).rejects.toThrow(/mine\.mjs.*oops/);
  for (const text of ['export default 3;', 'export default (', 'export default () => null.x;']) {
    await expect(run(text)).rejects.toThrow(InputError);
  }
});

test("the tutorial shows its job's settings, and its two jobs share one survey", async () => {
  const [observe, inverse] = await Promise.all(
    ['observe', 'invert'].map(async (name) => (await loadJob(packagePath(`examples/tutorial/${name}.job.json`))).job),
  );
  const shown = /```json\n([^`]+)```/.exec(readFileSync(packagePath('docs/tutorial.md'), 'utf8'))?.[1];
  expect(JSON.parse(`{${shown}}`)).toEqual({ inversion: inverse.inversion });
  const { name, inversion, ...survey } = inverse;
  expect(observe).toMatchObject(survey);
  expect((await startingModel(inverse)).lattice.shape).toEqual({ x: 601, y: 1, z: 141 });
});
