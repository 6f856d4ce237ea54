import { expect, test } from 'vitest';
import { gradient, type Job, openOperators, solve } from '../../../../app/index.ts';
import { withJob } from '../../../../app/jobs/problem/open.ts';
import { allTasks, Modelling } from '../../../../app/workflows/inversion/modelling.ts';
import { arrayOf, inner, noise, velocities } from '../../../support/inversion.ts';
import { misfit, ONE_THREAD, scratch } from '../../../support/jobs.ts';

const NODES = [
  { x: 210, z: 95 },
  { x: 620, z: 95, component: 'vz' },
  { x: 800, z: 0, component: 'vz' },
] as const;

/** Twelve shots over three nodes. The first is a force, two fire together, and the last has one node only. */
const nodal = (reciprocity: boolean | 'auto', anomaly = 0): Job => ({
  model: {
    vp: arrayOf(velocities(anomaly)),
    density: { ...arrayOf(velocities(0).map((vp) => (vp > 1500 ? 2000 : 1000))), units: 'kg/m3' },
  },
  boundaries: { top: 'free' },
  frequencies: [7],
  sources: [
    { x: 30, z: 150, force: { x: 6, z: 8 } },
    { line: { from: { x: 60, z: 20 }, to: { x: 900, z: 20 }, count: 11 } },
    { x: 960, z: 20, weight: { re: 0, im: 2 }, receivers: [NODES[1]] },
  ],
  receivers: [...NODES],
  wavelet: { type: 'ricker', peakFrequency: 6 },
  survey: { reciprocity, simultaneous: [[0], [1, 2], ...Array.from({ length: 10 }, (_, i) => [3 + i])] },
  traces: { weights: [{ component: 'vz', weight: 1.5e6 }] },
  grid: { spacing: 25 },
  solver: { tolerance: 1e-11, precision: 'double' },
  output: { wavefield: [] },
  inversion: { parameters: ['vp', 'density'], sourceEstimation: true, misfit: { type: 'huber' } },
});

const observed = await (await solve(nodal('auto', 200), ONE_THREAD)).receivers();

test('every operator is the same from either end, and passes the dot-product test', async () => {
  const found = [];
  for (const reciprocity of [false, true]) {
    const operators = await openOperators(nodal(reciprocity), { ...ONE_THREAD, observed });
    const { model } = operators;
    const change = noise(model.length, 1);
    const born = await operators.born(model, change);
    const back = await operators.adjoint(model, born);
    expect(inner(back, change) / inner(born.data, born.data)).toBeCloseTo(1, 7);
    const { misfit: value, gradient: image } = await operators.gradient(model);
    found.push([[value], image, await operators.hessian(model, change, { shots: [11, 0, 4, 1] }), born.data]);
    await operators.close();
  }
  expect(found[1].map((values, i) => misfit(values, found[0][i]))).toEqual(Array(4).fill(expect.closeTo(0, 7)));
});

test('a gradient costs two solves for each node, or three where their fields do not fit', async () => {
  const roomy = await gradient(nodal('auto'), { ...ONE_THREAD, observed, out: scratch() });
  expect(roomy.solves.map(({ notes }) => notes.at(-1))).toEqual(
    Array(12).fill('By reciprocity: 6 solves from 3 receivers.'),
  );

  const job = nodal('auto');
  const within = (maxMemory: number) => ({ ...job, solver: { ...job.solver, maxMemory } });
  const fits = (maxMemory: number) =>
    withJob(within(maxMemory), {}, (open) =>
      new Modelling(open, ONE_THREAD).plansOf(open.summary, allTasks(open)),
    ).then(Boolean, () => false);
  let [low, high] = [2 ** 26, 2 ** 28];
  while (high - low > 2 ** 15) {
    const middle = (low + high) / 2;
    [low, high] = (await fits(middle)) ? [low, middle] : [middle, high];
  }
  await withJob(within(high), {}, async (open) => {
    const [modelling, tasks] = [new Modelling(open, ONE_THREAD), allTasks(open)];
    expect(modelling.plansOf(open.summary, tasks)).toMatchObject([{ shots: 3, holdsFields: false }]);
  });
});
