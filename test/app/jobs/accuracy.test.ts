import { describe, expect, test } from 'vitest';
import { type Job, openOperators, plan, solve } from '../../../app/index.ts';
import { noise } from '../../support/engine.ts';
import { errorAgainst, layeredJob } from '../../support/layered-models.ts';
import { exactReceivers, type FlatJob } from '../../support/wavenumber-integration.ts';

async function solved(job: FlatJob, more: Partial<Job> = {}) {
  const run = await solve({ ...job, output: { wavefield: [] }, ...more }, { threads: 1 });
  const { record } = run;
  const error = errorAgainst((await run.receivers()).data, exactReceivers(job));
  return { record, error, estimate: record.accuracy?.[0].estimate as number, step: record.solves[0].grid.spacing.x };
}

function expectHonest({ error, estimate }: { error: number; estimate: number }) {
  expect(error).toBeLessThan(Math.max(3 * estimate, 0.005));
  expect(estimate).toBeLessThan(Math.max(5 * error, 0.01));
}

const shelf = layeredJob(0, '2D');

test.each([...[4, 5, 6, 7].map((seed) => [seed, '2D'] as const), [1, 'narrow 3D'] as const])(
  'random layers %i in %s are right to one percent, and say how right',
  async (seed, shape) => {
    const outcome = await solved(layeredJob(seed, shape));
    expect(outcome.error).toBeLessThan(0.01);
    expectHonest(outcome);
    expect(outcome.record.warnings).toEqual([]);
  },
);

test('a closer target is met by a finer grid, which plan foresees', async () => {
  const more = { grid: { accuracy: 0.002 } };
  const outcome = await solved(layeredJob(9, '2D'), more);
  expect(outcome.error).toBeLessThan(0.002);
  expect(outcome.step).toBeLessThan(45);
  const planned = await plan({ ...layeredJob(9, '2D'), ...more }, { threads: 1 });
  expect(planned.grids[0].spacing.x).toBe(outcome.step);
  expect(planned.accuracy).toEqual(outcome.record.accuracy);
});

describe('a target that is missed', () => {
  test.each([
    [{ pointsPerWavelength: 4.2 }, /Set grid.(pointsPerWavelength) to (\d+)/],
    [{ spacing: 72 }, /Set grid.(spacing) to (\d+)/],
    [{ layerThickness: 150 }, /Set grid.(layerThickness) to (\d+)/],
  ])('with %j is warned of, with a setting that mends it', async (grid, remedy) => {
    const outcome = await solved(shelf, { grid });
    expectHonest(outcome);
    const warning = outcome.record.warnings.find((text) => /estimated error is [\d.]+%/.test(text));
    const [, key, value] = remedy.exec(warning ?? '') ?? [];
    expect((await solved(shelf, { grid: { [key]: Number(value) } })).error).toBeLessThan(0.01);
  });

  test('for want of memory says so', async () => {
    const job = { ...layeredJob(1, 'wide 3D'), output: { wavefield: [] } };
    const { peakMemoryBytes } = await plan({ ...job, grid: { accuracy: false } }, { threads: 1 });
    const solver = { maxMemory: Math.ceil(1.02 * peakMemoryBytes), method: 'deflation' } as const;
    const { fits, warnings } = await plan({ ...job, solver, grid: { accuracy: 0.001 } }, { threads: 1 });
    expect(fits).toBe(true);
    expect(warnings.join()).toMatch(/estimated error is [\d.]+%.*does not fit in memory/);
  });
});

test('a sweep is tried at three frequencies, and every one has an estimate', async () => {
  const { accuracy = [] } = await plan({ ...shelf, frequencies: [1, 1.5, 2, 2.5, 3] }, { threads: 1 });
  expect(accuracy.map(({ method }) => method.startsWith('as at'))).toEqual([false, true, false, true, false]);
  for (const { estimate } of accuracy) expect(estimate).toBeGreaterThan(1e-5);
});

test('receivers beside the source count in the estimate, but do not drive the grid', async () => {
  const [{ x, z }] = shelf.sources;
  const job = { ...shelf, receivers: [{ x: x + 30, z: z + 20 }, ...shelf.receivers] };
  const outcome = await solved(job);
  expect(outcome.estimate).toBeGreaterThan(Math.max(outcome.error, 0.01));
  expect(outcome.record.accuracy?.[0].beyond?.estimate).toBeLessThan(0.01);
  expect(outcome.step).toBe((await solved(shelf)).step);
});

test('the estimate can be switched off, and a target must be a share', async () => {
  expect((await plan({ ...shelf, grid: { accuracy: false } })).accuracy).toBeUndefined();
  for (const accuracy of [1, 0, true, '1%']) {
    await expect(plan({ ...shelf, grid: { accuracy } } as Job)).rejects.toThrow(/grid.accuracy.*(0.5|0.0001)/);
  }
});

test('damping, which the fit leaves to the filter, is made up for by the grid', async () => {
  const outcome = await solved({ ...layeredJob(2, '2D'), damping: 1 });
  expect(outcome.error).toBeLessThan(0.01);
  expectHonest(outcome);
});

test('on a fixed spacing, Born data are the derivative of what solve computes, across a jump in density', async () => {
  const shape = { x: 40, z: 22 };
  const isWater = (i: number) => Math.floor(i / shape.x) < 5;
  const vp = Float64Array.from({ length: shape.x * shape.z }, (_, i) => (isWater(i) ? 1500 : 1900 + i / 2));
  const change = noise(vp.length, 2);
  const jobAt = (step: number): Job => ({
    model: {
      vp: { values: vp.map((value, i) => value + step * change[i]), shape, spacing: 40, units: 'm/s' },
      density: { values: vp.map((_, i) => (isWater(i) ? 1020 : 2050)), shape, spacing: 40, units: 'kg/m3' },
    },
    boundaries: { top: 'free' },
    frequencies: [5],
    grid: { spacing: 47 },
    solver: { precision: 'double', tolerance: 1e-10 },
    sources: [{ x: 190, z: 12 }],
    receivers: [700, 1100, 1480].map((x) => ({ x, z: 179 })),
    output: { wavefield: [] },
  });
  const dataAt = async (step: number) => (await (await solve(jobAt(step), { threads: 1 })).receivers()).data;
  const [above, below] = [await dataAt(0.5), await dataAt(-0.5)];
  const operators = await openOperators(jobAt(0), { threads: 1 });
  const born = await operators.born(operators.model, change).finally(() => operators.close());
  expect(
    errorAgainst(
      born.data,
      Float64Array.from(above, (value, i) => value - below[i]),
    ),
  ).toBeLessThan(0.002);
});

test('a model with air in it is warned of, and is not refined in vain', async () => {
  const density = { layers: [1.2, 2000].map((value, i) => ({ top: 130 * i, value })) };
  const job = {
    ...{ model: { vp: 1500, density }, domain: { x: [0, 2400] as [number, number], z: [0, 500] as [number, number] } },
    ...{ frequencies: [5], sources: [{ x: 100, z: 200 }], receivers: [{ x: 1500, z: 250 }], output: { wavefield: [] } },
  };
  const { solves, warnings } = (await solve(job, { threads: 1 })).record;
  expect(solves[0].grid.spacing.x).toBeCloseTo(50, 6);
  expect(warnings.join()).toMatch(/Density varies/);
});
