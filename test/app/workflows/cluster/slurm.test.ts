import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { plan, runStatus, solve, submit } from '../../../../app/index.ts';
import { ResultFolder } from '../../../../app/jobs/store/folder.ts';
import { quote } from '../../../../app/workflows/cluster/script.ts';
import { helmwave, misfit, ONE_THREAD, receiversIn, saveJob, scratch, survey } from '../../../support/jobs.ts';

// Only the test node is used, never a cluster that this machine may belong to.
const configuration = join(process.env.HELMWAVE_SLURM_DIR ?? '/tmp/helmwave-slurm', 'slurm.conf');
const HOSTILE = `it's "a" $(touch hacked) \`touch hacked\` 100%j;`;

afterEach(() => vi.unstubAllEnvs());

test('any text reaches a program through the shell as one unchanged word', () => {
  const unit = fc.constantFrom(...`a '"\\$\`!*;&|<>()#~\né`);
  const words = fc.sample(fc.string({ unit }), { seed: 6, numRuns: 200 });
  const echoed = execFileSync('sh', ['-c', `printf '%s\\0' ${words.map(quote).join(' ')}`], { encoding: 'utf8' });
  expect(echoed.split('\0').slice(0, -1)).toEqual(words);
});

test('a dry run divides the job by frequency and source group, and asks for the memory of the plan', async () => {
  const job = survey({
    name: 'Line\n#SBATCH --mail-user=x',
    domain: { x: [0, 4000], y: [0, 4000], z: [0, 2000] },
    frequencies: [2, 14],
    sources: { grid: { x: [100, 200], y: [100, 200], z: 50 } },
    receivers: [],
  });
  const { script, tasks, arrays } = await submit(job, { out: scratch(), sourcesPerTask: 2, dryRun: true });
  expect([tasks, arrays.map(({ indices }) => indices)]).toEqual([
    4,
    [
      [3, 4],
      [1, 2],
    ],
  ]);
  const margin = arrays[0].memoryBytes / (await plan(job, ONE_THREAD)).peakMemoryBytes;
  expect([margin > 1.2, margin < 1.6]).toEqual([true, true]);
  expect(readFileSync(script, 'utf8')).not.toMatch(/^#SBATCH --mail/m);
});

test('the cluster that took a job is the one asked about it', async () => {
  const [bin, out] = [scratch(), scratch()];
  const standIn = (name, body) => writeFileSync(join(bin, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  standIn('sbatch', 'echo "41;north"');
  standIn('squeue', 'case "$*" in *--clusters=north*) printf "CLUSTER: north\\n41 1 RUNNING\\n41 2 PENDING\\n";; esac');
  vi.stubEnv('PATH', bin);
  expect((await submit(survey(), { out, sbatchArgs: ['--clusters=north'] })).arrays).toMatchObject([
    { cluster: 'north' },
  ]);
  expect((await runStatus(out)).tasks.map(({ state }) => state)).toEqual(['running', 'pending']);
  expect(await submit(survey(), { out })).toMatchObject({ queued: 2, arrays: [] });
});

test('on a real Slurm, a killed task is the only one to run again', async (context) => {
  vi.stubEnv('SLURM_CONF', configuration);
  const isUp = existsSync(configuration) && spawnSync('scontrol', ['ping']).status === 0;
  context.skip(!isUp, 'the Slurm test node is not running: start it with scripts/slurm-test-node.sh');
  const base = scratch();
  mkdirSync(join(base, HOSTILE));
  const job = survey({ name: HOSTILE });
  const [path, out] = [saveJob(job, join(base, HOSTILE)), join(base, HOSTILE, 'run')];
  const queue = async (...flags: string[]) =>
    JSON.parse((await helmwave('submit', path, '--out', out, '--json', ...flags)).stdout);

  const [{ jobId }] = (await queue('--sbatch=--hold', '--sbatch=--mem-per-cpu=700M', '--max-running=2')).arrays;
  const taken = execFileSync('scontrol', ['show', 'job', jobId], { encoding: 'utf8' });
  expect(taken).toMatch(/ArrayTaskThrottle=2.*MinMemoryCPU=700M/s);
  expect(await submit(path, { out })).toMatchObject({ tasks: 2, queued: 2, arrays: [] });
  // While the folder is held, a task that has started cannot finish.
  await new ResultFolder(out).exclusively(async () => {
    const patiently = { timeout: 120_000, interval: 200 };
    execFileSync('scontrol', ['release', jobId]);
    await vi.waitUntil(() => existsSync(join(out, 'slurm', 'logs', `${jobId}_2.log`)), patiently);
    await vi.waitUntil(async () => {
      spawnSync('scancel', ['--batch', '--signal=KILL', `${jobId}_2`]);
      return (await runStatus(out)).tasks[1].state === 'stopped';
    }, patiently);
  });
  expect((await helmwave('collect', out, '--wait')).status).toBe(4);
  const { tasks, converged } = await runStatus(out);
  expect([converged, tasks.map(({ state }) => state)]).toEqual([3, ['done', 'stopped']]);

  expect(await queue()).toMatchObject({ finished: 1, arrays: [{ indices: [2] }] });
  expect((await helmwave('collect', out, '--wait')).status).toBe(0);
  expect(misfit(receiversIn(out), (await (await solve(job, ONE_THREAD)).receivers()).data)).toBeLessThan(1e-4);
  expect(readdirSync(base, { recursive: true }).filter((name) => String(name).endsWith('hacked'))).toEqual([]);
});
