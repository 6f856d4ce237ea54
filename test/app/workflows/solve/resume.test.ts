import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { collect, type Job, type ProgressEvent, runStatus, type SolveOptions, solve } from '../../../../app/index.ts';
import { SolverSession } from '../../../../engine/session/session.ts';
import {
  COMMAND,
  misfit,
  ONE_THREAD,
  receiversIn,
  recordIn,
  saveJob,
  scratch,
  start,
  survey,
} from '../../../support/jobs.ts';

const job = survey({ frequencies: [6, 20], output: { pictures: 0 }, solver: { method: 'deflation', tolerance: 1e-5 } });
const command = (out: string, ...flags: string[]) => [...COMMAND, 'solve', saveJob(job), '--out', out, ...flags];

/** How many solves a run had to make. */
async function solvesMade(out: string, changes: Partial<Job> = {}, options: SolveOptions = {}) {
  let made = 0;
  const onProgress = ({ type }: ProgressEvent) => type === 'solved' && made++;
  await solve({ ...job, ...changes }, { ...ONE_THREAD, out, onProgress, ...options });
  return made;
}

let reference: Float64Array;
beforeAll(async () => {
  reference = (await (await solve(job, ONE_THREAD)).receivers()).data;
});
afterEach(() => vi.restoreAllMocks());

function expectWhole(out: string) {
  expect(recordIn(out).status).toBe('complete');
  expect(misfit(receiversIn(out), reference)).toBeLessThan(1e-4);
  expect(readdirSync(join(out, 'wavefields'))).toHaveLength(6);
}

async function expectResumes(out: string) {
  const { converged, status } = await runStatus(out);
  expect([status, existsSync(join(out, 'receivers.npy'))]).toEqual(['incomplete', false]);
  expect(converged).toBeGreaterThan(0);
  expect(await solvesMade(out)).toBe(6 - converged);
  expectWhole(out);
}

test.for([
  ['SIGINT', 130],
  ['SIGKILL', null],
] as const)('a run goes on after %s', async ([signal, status]) => {
  const out = scratch();
  const { child, ended } = start(command(out, '--threads', '1'));
  child.stderr?.on('data', (text) => /source 0: /.test(text) && child.kill(signal));
  expect((await ended).status).toBe(status);
  await expectResumes(out);
});

test('a run goes on after the disk has refused a file', async () => {
  const out = scratch();
  // The wavefields at 6 Hz pass under this limit, and those at 20 Hz do not.
  const limited = ['sh', '-c', 'ulimit -f 32; exec "$@"', 'sh', ...command(out, '--threads', '1', '--quiet')];
  const { status, stderr } = await start(limited).ended;
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^Error: .*make room and run the same command again\.\n$/),
  ]);
  await expectResumes(out);
});

test('a finished run solves nothing again but a wavefield that was lost', async () => {
  const out = scratch();
  await solvesMade(out);
  expect(await solvesMade(out, { name: 'Renamed' })).toBe(0);
  rmSync(join(out, recordIn(out).solves[1].files.npy));
  expect(await solvesMade(out)).toBe(1);
  expectWhole(out);
});

test('a changed job or model is refused and loses nothing, until told to overwrite', async () => {
  const [out, file] = [scratch(), join(scratch(), 'vp.bin')];
  const values = new Float32Array(41 * 26).fill(2000);
  const first = {
    model: { vp: { file, shape: { x: 41, z: 26 }, spacing: 20, order: 'xz' as const } },
    frequencies: [6],
  };
  writeFileSync(file, values);
  writeFileSync(join(out, 'notes.txt'), 'mine');
  await solvesMade(out, first);
  const before = receiversIn(out);
  const changes: [string, Partial<Job>][] = [
    ['frequencies', { frequencies: [6.5] }],
    ['boundaries', { boundaries: {} }],
    ['receivers', { receivers: [{ x: 1, z: 1 }] }],
    ['wavelet', { wavelet: { type: 'ricker', peakFrequency: 5 } }],
    ['solver', { solver: { tolerance: 1e-3 } }],
  ];
  for (const [name, change] of changes) {
    await expect(solvesMade(out, { ...first, ...change })).rejects.toThrow(new RegExp(`changed: ${name}.*--overwrite`));
  }
  values[500] = 2001;
  writeFileSync(file, values);
  await expect(solvesMade(out, first)).rejects.toThrow('changed: model)');
  expect(receiversIn(out)).toEqual(before);
  expect(await solvesMade(out, first, { overwrite: true })).toBe(3);
  expect(readFileSync(join(out, 'notes.txt'), 'utf8')).toBe('mine');
});

test('results of unknown origin are left as they are', async () => {
  const out = scratch();
  writeFileSync(join(out, 'receivers.npy'), 'precious');
  await expect(solvesMade(out)).rejects.toThrow('already holds other results');
  expect(readdirSync(out)).toEqual(['receivers.npy']);
});

test('a second process on a folder is turned away, and the first is unharmed', async () => {
  const out = scratch();
  const { child, ended } = start(command(out, '--threads', '1'));
  await new Promise((resolve) => child.stderr?.on('data', (text) => /6 solves/.test(text) && resolve(text)));
  child.kill('SIGSTOP');
  await expect(solvesMade(out).finally(() => child.kill('SIGCONT'))).rejects.toThrow(`Process ${child.pid} on `);
  expect((await ended).status).toBe(0);
  expectWhole(out);
});

test('shards that run at once in one folder give the values of a single run', async () => {
  const out = scratch();
  const shards = [1, 2, 3].map((index) => start(command(out, '--threads', '1', '--shard', `${index}/3`)).ended);
  expect((await Promise.all(shards)).map(({ status }) => status)).toEqual([0, 0, 0]);
  expectWhole(out);
});

test('shards in folders of their own are collected, with NaN for what is missing', async () => {
  const [first, second, out] = [scratch(), scratch(), scratch()];
  await solvesMade(first, {}, { shard: { index: 1, count: 2 } });
  await collect(out, { from: [first], partial: true });
  expect([...receiversIn(out)].map(Number.isNaN)).toEqual([...reference].map((_, i) => i >= reference.length / 2));
  await solvesMade(second, {}, { shard: { index: 2, count: 2 } });
  await collect(out, { from: [second] });
  expectWhole(out);
});

test('a shard with nothing to do ends quietly', async () => {
  const out = scratch();
  expect(await solvesMade(out, {}, { shard: { index: 1, count: 7 } })).toBe(0);
  expect(await runStatus(out)).toMatchObject({ missing: 6 });
});

test('a solve that fails is marked, the others go on, and the same job repairs it', async () => {
  const out = scratch();
  const { solve: real } = SolverSession.prototype;
  vi.spyOn(SolverSession.prototype, 'solve').mockImplementation(function (this: SolverSession, shots, options) {
    const isDoomed = shots.some(({ sources }) => sources[0].position.x === 400);
    return isDoomed ? Promise.reject(new Error('Broken')) : real.call(this, shots, options);
  });
  await solvesMade(out);
  const { status, solves } = recordIn(out);
  expect([status, solves.map(({ converged }) => converged)]).toEqual([
    'unconverged',
    [true, false, true, true, false, true],
  ]);
  expect(readFileSync(join(out, 'UNCONVERGED.txt'), 'utf8')).toContain('6 Hz, source 1: FAILED: Broken');
  expect([receiversIn(out)[7], receiversIn(out)[8]].map(Number.isNaN)).toEqual([false, true]);
  vi.restoreAllMocks();
  expect(await solvesMade(out)).toBe(2);
  expectWhole(out);
  expect(existsSync(join(out, 'UNCONVERGED.txt'))).toBe(false);
});
