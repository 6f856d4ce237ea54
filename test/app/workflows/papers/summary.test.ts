import { expect, test } from 'vitest';
import { within, withinShare } from '../../../../app/workflows/papers/experiment.ts';
import type { Row } from '../../../../app/workflows/papers/reproduce.ts';
import { summarise } from '../../../../app/workflows/papers/summary.ts';
import { helmwave } from '../../../support/jobs.ts';

const row = (table: string, verdict: Row['verdict'], figure: Pick<Row, 'published' | 'range'>): Row => ({
  ...{ paper: 'chen', table, setting: '', size: 'small', quantity: 'iterations', ours: 1, verdict },
  ...figure,
});

test('the summary gives each slack, and an explained figure is still a miss', () => {
  const rows = [
    row('1', 'matches', within(10, 1)),
    row('1', 'explained', within(20, 1)),
    row('2', 'differs', withinShare(8, 0.25)),
    row('2', 'explained', withinShare(12, 0.25)),
    row('3', 'not run', { published: 8, range: [1, 8] }),
    row('3', 'matches', { published: 10, range: [10, 11] }),
  ];
  expect(summarise(rows).split('\n')).toEqual([
    'Chen (2025), table 1, slack ±1; within slack: 1, missed: 1 (1 explained), not run: 0',
    'Chen (2025), table 2, slack ±25%; within slack: 0, missed: 2 (1 explained), not run: 0',
    'Chen (2025), table 3, slack at most or -0, +1; within slack: 1, missed: 0 (0 explained), not run: 1',
    'In all, within slack: 2, missed: 3 (2 explained), not run: 1',
  ]);
});

test('the command prints an explained row as missed, and keeps its verdict and status', async () => {
  const printed = await helmwave('reproduce', 'erlangga:3.1', '--threads', '1');
  const json = await helmwave('reproduce', 'erlangga:3.1', '--threads', '1', '--json');
  const rows: Row[] = JSON.parse(json.stdout).rows;
  // Rounding decides whether k = 40 falls outside its slack.
  const outside = rows.filter(({ ours, published }) => Math.abs(Number(ours) - published) > 1);
  expect(rows.filter(({ verdict }) => verdict === 'explained')).toEqual(outside);
  expect([printed.status, json.status]).toEqual([0, 0]);
  expect(printed.stdout).toMatch(/ 32 +32 +±1 +31 to 33 +within slack/);
  expect(printed.stdout.split('MISSED, explained')).toHaveLength(outside.length + 1);
  expect(printed.stdout).toContain(`In all, within slack: ${4 - outside.length}, missed: ${outside.length} (`);
});
