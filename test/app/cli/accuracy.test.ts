import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { invert, openInversion, solve } from '../../../app/index.ts';
import type { SolveRecord } from '../../../app/jobs/results/record.ts';
import { ResultFolder } from '../../../app/jobs/store/folder.ts';
import { Journal } from '../../../app/jobs/store/journal.ts';
import { formatPercent } from '../../../engine/format.ts';
import { helmwave, ONE_THREAD, recordIn, saveJob, scratch, survey } from '../../support/jobs.ts';

const job = survey({ grid: {}, output: { wavefield: [], pictures: 0 }, inversion: { spacing: 50, iterations: 2 } });
const path = saveJob(job);
const observed = join(scratch(), 'observed');
const data = solve(survey({ model: { vp: 1900 } }), { ...ONE_THREAD, out: observed });

const worstOf = (accuracy: { estimate: number | null; beyond?: { estimate: number } }[] = []) =>
  formatPercent(Math.max(...accuracy.map(({ estimate, beyond }) => beyond?.estimate ?? estimate ?? Number.NaN)));

test('a run of the earlier scheme goes on, and even a quiet command says so', async () => {
  const out = join(scratch(), 'out');
  await solve(job, { ...ONE_THREAD, out, shard: { index: 1, count: 2 } });
  const journal = new Journal<SolveRecord>(new ResultFolder(out).journalPath).refresh();
  journal.append(
    [...journal.records].map(([task, { schemeVersion, ...record }]) => ({
      task,
      record,
      values: journal.values(task),
    })),
  );
  journal.close();

  const { status, stderr } = await helmwave('solve', path, '--out', out, '--threads', '1', '--quiet');
  const { solves, accuracy, warnings } = recordIn(out);
  expect([status, solves.map(({ schemeVersion }) => schemeVersion)]).toEqual([0, [1, 1, 1, 2, 2, 2]]);
  expect(accuracy?.map(({ estimate }) => estimate)).toEqual([null, expect.any(Number)]);
  expect(stderr).toContain('3 solves of this run came from the earlier scheme');
  expect(stderr.trim().split('\n')).toEqual(warnings.map((text) => `Warning: ${text}`));
});

test('an inversion of the earlier scheme goes on, and the command says so, with the estimate', async () => {
  await data;
  const out = join(scratch(), 'out');
  await invert(job, { ...ONE_THREAD, observed, out, steps: 1 });
  const file = join(out, 'inversion.json');
  const withoutVersion = (key: string, value: unknown) => (key === 'schemeVersion' ? undefined : value);
  writeFileSync(file, JSON.stringify(JSON.parse(readFileSync(file, 'utf8'), withoutVersion)));

  const args = [path, '--observed', observed, '--out', out, '--threads', '1', '--steps', '1'];
  const { status, stderr } = await helmwave('invert', ...args);
  const { steps, accuracy } = (await openInversion(out)).record;
  expect([status, steps.map(({ schemeVersion }) => schemeVersion)]).toEqual([0, [1, 1, 2]]);
  expect(stderr).toContain('Warning: The first 2 steps came from the earlier scheme');
  expect(stderr).toContain(`Estimated error of modelling the start: up to ${worstOf(accuracy)}`);
});

test('gradient prints the estimate', async () => {
  await data;
  const out = join(scratch(), 'out');
  const { stdout } = await helmwave('gradient', path, '--observed', observed, '--out', out, '--threads', '1');
  expect(stdout).toContain(`Estimated error of the modelled data: up to ${worstOf(recordIn(out).accuracy)}`);
});
