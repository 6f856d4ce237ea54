import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { InversionSpec, Job } from '../../../../app/index.ts';
import { gradient, jobProblems, openOperators, solve, startingModel } from '../../../../app/index.ts';
import { readNpy } from '../../../../models/formats/npy/read.ts';
import {
  arrayOf,
  blobJob,
  inner,
  moved,
  noise,
  ordersOf,
  runInversion,
  SHAPE,
  velocities,
} from '../../../support/inversion.ts';
import { misfit as distance, ONE_THREAD, scratch } from '../../../support/jobs.ts';

const rough = (mean: number, seed: number, shape = { x: 14, z: 11 }, spacing = 30) => ({
  values: noise(shape.x * shape.z, seed).map((value) => mean * (1 + 0.15 * value)),
  shape,
  spacing,
});

/** The top row of vp is water. Density and Q have samples of their own. */
const roughJob = (inversion: InversionSpec, model = {}): Job => ({
  model: {
    vp: { ...rough(2000, 1), values: rough(2000, 1).values.fill(1500, 0, 14), units: 'm/s' },
    density: { ...rough(2000, 2, { x: 9, z: 7 }, 50), units: 'kg/m3' },
    q: rough(30, 3, { x: 5, z: 4 }, 100),
    ...model,
  },
  boundaries: { top: 'free' },
  frequencies: [7],
  sources: [{ x: 47, z: 21 }],
  receivers: [
    { x: 243, z: 13 },
    { x: 385, z: 120 },
    { x: 200, z: 230, component: 'vz' },
  ],
  grid: { spacing: 40, accuracy: false },
  solver: { precision: 'double', tolerance: 1e-11 },
  output: { wavefield: [] },
  inversion,
});

/** The data feel Q, which is the one under 100, so little that it takes a larger step to rise above rounding. */
const shareOf = (value: number) => (value < 100 ? 5e-3 : 1e-3);

const CASES: Record<string, Job> = {
  density: roughJob({ parameters: ['density'] }),
  Q: roughJob({ parameters: ['q'] }),
  'Q, vp and density': roughJob({ parameters: ['q', 'vp', 'density'] }),
  'a density and a Q that are given as numbers': roughJob({ parameters: ['density', 'q'] }, { density: 1800, q: 40 }),
  'all three in VTI rock, which is held': {
    ...roughJob({ parameters: ['q', 'vp', 'density'] }, { epsilon: rough(0.13, 4, { x: 4, z: 3 }, 130), delta: 0.02 }),
    sources: [{ x: 47, z: 121 }],
    damping: 2,
  },
  "vp under Gardner's rule, with Q": roughJob({ parameters: ['vp', 'q'], gardner: true }),
};

test.each(Object.entries(CASES))(
  '%s: the dot-product test to 1e-8, and Taylor tests at second order',
  async (_, job) => {
    const errors = noise(6, 2);
    const modelled = await (await solve(job, ONE_THREAD)).receivers();
    const observed = { ...modelled, data: modelled.data.map((value, i) => value * (1 + 0.5 * errors[i])) };
    const operators = await openOperators(job, { ...ONE_THREAD, observed });
    try {
      const { model } = operators;
      const change = noise(model.length, 3).map(
        (value, i) => shareOf(model[i]) * (model[i] < 100 ? 1 + value : value) * model[i],
      );
      const [data, born] = [await operators.forward(model), await operators.born(model, change)];
      // Each trace has a say, although particle velocities are a million times smaller than pressures.
      const balanced = (values: Float64Array) =>
        values.map((value, i) => value / Math.hypot(data.data[i], data.data[i ^ 1]));
      const image = await operators.adjoint(model, { ...modelled, data: balanced(errors) });
      expect(Math.abs(inner(born.data, balanced(errors)) / inner(image, change) - 1)).toBeLessThan(1e-8);

      const { misfit, gradient: slope } = await operators.gradient(model);
      const orders = [
        await ordersOf(
          async (step) => (await operators.misfit(moved(model, step, change))) - misfit - step * inner(slope, change),
        ),
        await ordersOf(async (step) =>
          distance(
            balanced((await operators.forward(moved(model, step, change))).data),
            balanced(moved(data.data, step, born.data)),
          ),
        ),
      ];
      for (const order of orders.flat()) expect(Math.abs(order - 2)).toBeLessThan(0.1);
    } finally {
      await operators.close();
    }
  },
);

test("Gardner's rule gives the data of that density, and leaves the water the job's", async () => {
  const tied = roughJob({ gardner: { factor: 300 } }, { density: 1030 });
  const vp = rough(2000, 1);
  const values = vp.values.map((value, i) => (i < 14 ? 1030 : 300 * value ** 0.25));
  const given = await solve(roughJob({}, { density: { ...vp, values, units: 'kg/m3' } }), ONE_THREAD);
  const { model, forward, close } = await openOperators(tied, ONE_THREAD);
  expect(distance((await forward(model).finally(close)).data, (await given.receivers()).data)).toBeLessThan(1e-9);
  expect((await startingModel(tied, { parameter: 'density' })).values[20]).toBeCloseTo(values[20], 9);
});

test("under Gardner's rule the error is estimated with the density that the rule gives", async () => {
  const { values, ...geometry } = rough(2000, 1);
  const density = { ...geometry, values: values.map((vp, i) => (i < 14 ? 1000 : 310 * vp ** 0.25)), units: 'kg/m3' };
  const grid = { spacing: 40 };
  const given = await solve({ ...roughJob({}, { density }), grid }, ONE_THREAD);
  const { forward, model, close } = await openOperators(
    { ...roughJob({ gardner: true }, { density: 1000 }), grid },
    ONE_THREAD,
  );
  expect(distance((await forward(model).finally(close)).data, (await given.receivers()).data)).toBeLessThan(1e-9);
});

test('gradient writes the derivative by each parameter, per kg/m3 and per unit of Q', async () => {
  const job = roughJob({ parameters: ['density', 'q'] });
  const observed = await (await solve(roughJob({}, { q: 50 }), ONE_THREAD)).receivers();
  const out = scratch();
  await gradient(job, { ...ONE_THREAD, observed, out });
  for (const [name, file] of Object.entries({ vp: 'gradient', density: 'gradient-density', q: 'gradient-q' })) {
    const given = job.model[name];
    const middle = Math.floor(given.shape.z / 3) * given.shape.x + (given.shape.x >> 1);
    const change = given.values.map((value, i) => (i === middle ? shareOf(value) * value : 0));
    const misfitAt = async (step: number) => {
      const model = { ...job.model, [name]: { ...given, values: moved(given.values, step, change) } };
      const residual = moved((await (await solve({ ...job, model }, ONE_THREAD)).receivers()).data, -1, observed.data);
      return inner(residual, residual) / 2;
    };
    const { shape, values } = await readNpy(join(out, `${file}.npy`));
    expect(shape).toEqual([given.shape.z, given.shape.x]);
    expect(((await misfitAt(1)) - (await misfitAt(-1))) / 2 / inner(values, change), name).toBeCloseTo(1, 3);
  }
});

describe('an inversion', () => {
  const blob = (base: number, peak: number, at: { x: number; z: number }) =>
    velocities(0).map(
      (_, i) =>
        base +
        (peak - base) *
          Math.exp(-((25 * (i % SHAPE.x) - at.x) ** 2 + (25 * Math.floor(i / SHAPE.x) - at.z) ** 2) / 90 ** 2),
    );
  const TRUTH = {
    vp: velocities(150),
    density: blob(2000, 2400, { x: 300, z: 330 }),
    q: blob(1 / 100, 1 / 15, { x: 730, z: 300 }).map((loss) => 1 / loss),
  };
  const START = { vp: arrayOf(velocities(0)), density: 2000, q: 100 };
  const UNITS = { vp: 'm/s', density: 'kg/m3', q: '1' };
  const surveyed = (model: object, inversion: InversionSpec = {}): Job => ({
    ...blobJob({ groups: [[5, 9, 13]], iterations: 12, ...inversion }),
    model: { ...START, ...model },
    frequencies: [5, 9, 13],
    receivers: [40, 570].map((z) => ({ line: { from: { x: 10, z }, to: { x: 990, z }, count: 25 } })),
  });
  const dataOf = async (names: string[]) => {
    const model = Object.fromEntries(names.map((name) => [name, { ...arrayOf(TRUTH[name]), units: UNITS[name] }]));
    return (await solve({ ...surveyed(model), grid: { spacing: 17 } }, ONE_THREAD)).receivers();
  };

  test.each([[['density']], [['q']], [['vp', 'density', 'q']]])(
    'for %s lowers the error of each',
    async (parameters) => {
      const inversion = await runInversion(
        surveyed({}, { parameters, ...(parameters.length === 1 && { groups: [[5, 9]], iterations: 9 }) }),
        { observed: await dataOf(parameters) },
      );
      for (const parameter of parameters) {
        const trueModel = { lattice: inversion.record.lattice, values: TRUTH[parameter] };
        const { error, startError } = await inversion.compare(undefined, { parameter, trueModel });
        expect(error / startError, parameter).toBeLessThan(0.85);
        const stored = await readNpy(join(inversion.dir, parameter === 'vp' ? 'model.npy' : `model-${parameter}.npy`));
        expect(distance(stored.values, (await inversion.model(undefined, parameter)).values)).toBeLessThan(1e-6);
      }
    },
  );

  test('keeps Q within its bounds under a regulariser, and resumes to the same model', async () => {
    const settings = {
      parameters: ['q', 'vp'],
      gardner: true,
      bounds: { q: { min: 70 } },
      regularisation: { tikhonov: 1e-3 },
    };
    const job = surveyed({}, { ...settings, groups: [[5]], iterations: 4 });
    const options = { observed: await (await solve(surveyed({ q: 20 }), ONE_THREAD)).receivers() };
    const whole = await runInversion(job, options);
    const { dir: out } = await runInversion(job, { ...options, steps: 2 });
    const resumed = await runInversion(job, { ...options, out });
    const { values } = await resumed.model(undefined, 'q');
    expect(values).toEqual((await whole.model(undefined, 'q')).values);
    expect(Math.min(...values)).toBeCloseTo(70, 9);
    const [vp, density] = [await resumed.model(), await resumed.model(undefined, 'density')];
    expect(density.values[600]).toBeCloseTo(310 * vp.values[600] ** 0.25, 9);
    const other = surveyed({}, { ...job.inversion, gardner: false });
    await expect(runInversion(other, { ...options, out })).rejects.toThrow(/changed: parameters/);
  });
});

test('a parameter needs a start, and a density cannot be both free and tied', async () => {
  await expect(openOperators(blobJob({ parameters: ['q'] }))).rejects.toThrow(/Give model.q/);
  expect(jobProblems(blobJob({ parameters: ['vp', 'density'], gardner: true }))[0].message).toMatch(
    /inversion.gardner/,
  );
});
