import { expect, test } from 'vitest';
import { chooseExperiments, PAPERS, reproduce } from '../../../app/workflows/papers/reproduce.ts';
import { helmwave, scratch } from '../../support/jobs.ts';
import { needShared } from '../../support/shared.ts';

const small = chooseExperiments([], 'small');

test.for(small.map((experiment) => [experiment.paper, experiment.table, experiment.setting, experiment] as const))(
  '%s %s: %s',
  async ([, , , experiment], context) => {
    const rows = [];
    for await (const row of reproduce([experiment], { threads: 1 })) rows.push(row);
    if (rows[0].explanation?.includes('--matrices')) needShared(context);
    expect(rows).toHaveLength(experiment.figures.length);
    for (const { ours, range, verdict, published } of rows) {
      // The one small row that is explained depends on rounding, by up to an eighth.
      const [least, most] = verdict === 'explained' ? [0.875 * published, range[1]] : range;
      expect(ours).toBeGreaterThanOrEqual(least);
      expect(ours).toBeLessThanOrEqual(most);
    }
  },
);

test('every paper has rows, and all but that on large volumes have small ones', () => {
  const papers = (experiments: typeof small) => [...new Set(experiments.map(({ paper }) => paper))];
  expect(papers(chooseExperiments([]))).toEqual(Object.keys(PAPERS));
  expect(papers(small)).toEqual(Object.keys(PAPERS).filter((paper) => paper !== 'riyanti'));
});

test('a table on a collected matrix is not run without the file, and says why', async () => {
  const { value } = await reproduce(chooseExperiments(['bollhoefer:2']), { matrices: scratch() }).next();
  expect(value).toMatchObject({ verdict: 'not run', explanation: expect.stringContaining('--matrices') });
});

test('a figure outside its range, or without a value, differs', async () => {
  const verdicts = [];
  const figures = [{}, { explanation: 'known' }, { explanation: 'known' }].map((more) => ({
    quantity: 'n',
    published: 5,
    range: [4, 6] as const,
    ...more,
  }));
  for await (const row of reproduce([{ ...small[0], figures, run: async () => [7, 7, Number.NaN] }]))
    verdicts.push(row.verdict);
  expect(verdicts).toEqual(['differs', 'explained', 'differs']);
});

test('the command prints one table as JSON, and names the tables when asked for another', async () => {
  const done = await helmwave('reproduce', 'frank-vuik:6.1', '--json');
  expect(done.status).toBe(0);
  expect(JSON.parse(done.stdout).rows.map((row: { ours: number }) => row.ours)).toEqual([73, 63, 56, 48, 50]);
  const refused = await helmwave('reproduce', 'chen:9.9');
  expect(refused.status).toBe(2);
  expect(refused.stderr).toContain('chen:5.13');
});
