import { describe, expect, test } from 'vitest';
import { InputError, type Job, openOperators, solve, UnconvergedError } from '../../../../app/index.ts';
import { blobJob, inner, moved, noise, ordersOf } from '../../../support/inversion.ts';
import { misfit as distance, ONE_THREAD } from '../../../support/jobs.ts';
import { hills, surfaceOf } from '../../../support/terrains.ts';

const layers = (...pairs: [number, number][]) => ({ layers: pairs.map(([top, value]) => ({ top, value })) });

function roughModel(y?: number) {
  const values = noise(14 * 11 * (y ?? 1), 1).map((value) => 2000 + 300 * value);
  return { values, shape: { x: 14, y, z: 11 }, spacing: 30, units: 'm/s' };
}

/** Points lie off the nodes, and close to faces of every kind. No interface lies on one of vp's. */
function roughJob(dimensions: 2 | 3, changes: Partial<Job> = {}): Job {
  const at = (x: number, y: number, z: number) => (dimensions === 3 ? { x, y, z } : { x, z });
  return {
    model: {
      vp: roughModel(dimensions === 3 ? 6 : undefined),
      density: layers([0, 1000], [111, 1900]),
      q: layers([0, 100], [70, 20]),
    },
    boundaries: { top: 'free' },
    frequencies: [7],
    sources: [{ ...at(47, 33, 21), weight: { re: 0.6, im: -1.3 } }],
    receivers: [at(43, 5, 13), at(385, 147, 120), at(200, 90, 230)],
    grid: { spacing: 40 },
    solver: { precision: 'double', tolerance: 1e-11 },
    output: { wavefield: [] },
    ...changes,
  };
}

/** A force and a geophone lie on the surface, and other points just under it. */
function hillyJob(dimensions: 2 | 3, changes: Partial<Job> = {}): Job {
  const job = roughJob(dimensions);
  const at = (x: number, y: number, belowSurface: number) => ({ x, ...(dimensions === 3 && { y }), belowSurface });
  return {
    ...job,
    model: { ...job.model, surface: surfaceOf(hills, 20, 21, dimensions === 3 ? 9 : undefined) },
    sources: [at(47, 33, 9), ...(dimensions === 2 ? [{ ...at(310, 0, 0), force: { z: 1 } }] : [])],
    receivers: [at(143, 5, 13), { ...at(385, 147, 0), component: 'vz' }, at(200, 90, 170)],
    ...changes,
  };
}

const CASES: Record<string, Job> = {
  'VTI rock in 3D, on a grid too coarse for fits': roughJob(3, {
    model: { ...roughJob(3).model, epsilon: layers([0, 0], [111, 0.17]), delta: layers([0, 0], [111, 0.04]) },
    grid: { spacing: 52, layerThickness: 300, accuracy: false },
    solver: { precision: 'double', tolerance: 1e-11 },
  }),
  'a terrain in 2D': hillyJob(2),
  'a terrain over VTI rock in 2D': hillyJob(2, {
    model: { vp: roughModel(), q: 40, epsilon: 0.2, delta: 0.05, surface: surfaceOf(hills, 20, 21) },
  }),
  'a terrain in 3D': hillyJob(3),
  'a terrain between rigid and radiating sides, over a fitted contrast': hillyJob(2, {
    model: { vp: roughModel(), density: layers([0, 1500], [280, 2600]), surface: surfaceOf(hills, 20, 21) },
    boundaries: { top: 'free', xMin: 'sommerfeld', xMax: 'rigid' },
    grid: { spacing: 25 },
  }),
  '2D with PML, a free surface, density and Q': roughJob(2),
  '3D with PML, a free surface, density and Q': roughJob(3),
  'the iterative solver in 2D': roughJob(2, { solver: { method: 'deflation', precision: 'double', tolerance: 1e-12 } }),
  'radiating, rigid and sponge faces': roughJob(2, {
    boundaries: { top: 'rigid', xMin: 'sommerfeld', xMax: 'sponge', bottom: 'free' },
  }),
  'the second-order scheme': roughJob(2, { grid: { scheme: 'second-order', spacing: 20 } }),
  'a crop of a lossless model of constant density, on a grid chosen from it': roughJob(2, {
    grid: undefined,
    model: { vp: roughModel(), density: 2200 },
    domain: { x: [40, 388], z: [0, 250] },
  }),
  'an extruded section': roughJob(3, { model: { vp: roughModel(), q: 30 }, domain: { y: [0, 150] } }),
  'flat layers': roughJob(2, { model: { vp: layers([0, 1600], [90, 2300]) }, domain: { x: [0, 390], z: [0, 300] } }),
  'damping, a wavelet and sources that fire together': roughJob(2, {
    frequencies: [4, 7],
    damping: 3,
    wavelet: { type: 'ricker', peakFrequency: 6 },
    sources: [50, 61, 300].map((x) => ({ x, z: 107 })),
    survey: { simultaneous: [[0, 1], [2]] },
  }),
};

describe.each(Object.entries(CASES))('%s', (_, job) => {
  test('passes the dot-product test to 1e-8, and Taylor tests at second order', async () => {
    const modelled = await (await solve(job, ONE_THREAD)).receivers();
    const errors = noise(modelled.data.length, 2);
    const observed = { ...modelled, data: modelled.data.map((value, i) => value * (1 + 0.5 * errors[i])) };
    const operators = await openOperators(job, { ...ONE_THREAD, observed });
    try {
      const { model } = operators;
      const change = noise(model.length, 6);
      const born = await operators.born(model, change);
      const image = await operators.adjoint(model, { ...modelled, data: errors });
      expect(Math.abs(inner(born.data, errors) / inner(image, change) - 1)).toBeLessThan(1e-8);

      const { misfit, gradient } = await operators.gradient(model);
      const squares = (data: Float64Array) => data.reduce((sum, value, i) => sum + (value - observed.data[i]) ** 2, 0);
      expect(misfit / (squares(modelled.data) / 2)).toBeCloseTo(1, 8);
      const data = new Map<number, Float64Array>();
      for (const step of [1, 0.5, 0.25]) data.set(step, (await operators.forward(moved(model, step, change))).data);
      const dataAt = (step: number) => data.get(step) as Float64Array;
      const orders = [
        await ordersOf((step) => squares(dataAt(step)) / 2 - misfit - step * inner(gradient, change)),
        await ordersOf((step) => distance(dataAt(step), moved(modelled.data, step, born.data))),
      ];
      for (const order of orders.flat()) expect(order).toBeCloseTo(2, 1);
    } finally {
      await operators.close();
    }
  });
});

async function using<T>(
  job: Job,
  work: (operators: Awaited<ReturnType<typeof openOperators>>) => Promise<T>,
  more = {},
) {
  const operators = await openOperators(job, { ...ONE_THREAD, ...more });
  return work(operators).finally(operators.close);
}

test('the Hessian is Born modelling followed by its adjoint', async () => {
  const job = roughJob(2);
  const observed = await (await solve(job, ONE_THREAD)).receivers();
  await using(
    job,
    async ({ model, hessian, born, adjoint }) => {
      const change = noise(model.length, 6);
      const [product, scattered] = await Promise.all([hessian(model, change), born(model, change)]);
      expect(distance(product, await adjoint(model, scattered))).toBeLessThan(1e-9);
    },
    { observed },
  );
});

test('the illumination of a uniform medium falls as the square of the Green function', async () => {
  const vp = { values: new Float64Array(81 * 41).fill(2000), shape: { x: 81, z: 41 }, spacing: 20, units: 'm/s' };
  const job = { model: { vp }, frequencies: [10], sources: [{ x: 200, z: 400 }], receivers: [{ x: 0, z: 0 }] };
  const values = await using({ ...job, grid: { spacing: 20 } }, ({ model, illumination }) => illumination(model));
  // In 2D the energy falls as 1 / r: here from 400 m to 1200 m.
  expect(values[20 * 81 + 30] / values[20 * 81 + 70]).toBeCloseTo(3, 1);
});

test('a selection of shots and frequencies, on any number of threads, adds up to the whole', async () => {
  const observed = await (await solve(blobJob({}, 100), ONE_THREAD)).receivers();
  const whole = await using(blobJob(), ({ model, gradient }) => gradient(model), { observed, threads: 2 });
  const selections = [{ shots: [5, 0] }, ...[0, 1].map((at) => ({ shots: [1, 2, 3, 4], frequencyIndices: [at] }))];
  await using(
    blobJob(),
    async ({ model, gradient, misfit }) => {
      const parts = await Promise.all(selections.map((only) => gradient(model, only)));
      const sum = parts.map((part) => part.gradient).reduce((a, b) => moved(a, 1, b));
      expect(distance(sum, whole.gradient)).toBeLessThan(1e-3);
      expect((await misfit(model)) / whole.misfit).toBeCloseTo(1, 3);
    },
    { observed },
  );
});

test('bad arguments are refused, and leave the operators usable', async () => {
  await using(blobJob(), async ({ model, forward, born, gradient }) => {
    await expect(forward(model.subarray(1))).rejects.toThrow(/1025 numbers/);
    await expect(forward(model.map(() => -1))).rejects.toThrow(InputError);
    await expect(forward(model, { shots: [6] })).rejects.toThrow(/from 0 to 5/);
    await expect(born(model, model.with(3, Number.NaN))).rejects.toThrow(/finite/);
    await expect(gradient(model)).rejects.toThrow(/needs observed data/);
    expect((await forward(model, { shots: [2] })).shape).toEqual([2, 1, 18]);
  });
});

test('a solve that misses its tolerance gives no result', async () => {
  const job = { ...blobJob(), solver: { method: 'deflation', maxIterations: 1, tolerance: 1e-6 } } as const;
  await expect(using(job, ({ model, forward }) => forward(model))).rejects.toThrow(UnconvergedError);
});

test('a call counts its shots, and can be cancelled without harm to the next', async () => {
  const operators = await openOperators(blobJob(), ONE_THREAD);
  const counts: number[] = [];
  const data = await operators.forward(operators.model, { onProgress: ({ done, total }) => counts.push(done / total) });
  expect([counts.length, counts.at(-1), data.shape]).toEqual([12, 1, operators.dataShape]);
  const stop = new AbortController();
  const cancelled = operators.adjoint(operators.model, data, { signal: stop.signal, onProgress: () => stop.abort() });
  await expect(cancelled).rejects.toThrow(/abort/);
  expect(await operators.forward(operators.model)).toEqual(data);
  await operators.close();
});

test('shots that are solved side by side give the same bits every time', async () => {
  const job = { ...blobJob(), frequencies: [5], solver: { method: 'deflation' as const, tolerance: 1e-2 } };
  const operators = await openOperators(job, { threads: 3 });
  const data = await operators.forward(operators.model);
  const first = await operators.adjoint(operators.model, data);
  for (let i = 0; i < 4; i++) expect(await operators.adjoint(operators.model, data)).toEqual(first);
  await operators.close();
});
