import { expect, test } from 'vitest';
import { type CompressedRows, InputError, type Job, openHelmholtz, solve } from '../../../app/index.ts';
import { noise } from '../../support/inversion.ts';
import { misfit as distance, ONE_THREAD, survey } from '../../support/jobs.ts';

function product({ size, rowStarts, columns, values }: CompressedRows, x: ArrayLike<number>, adjoint = false) {
  const y = new Float64Array(2 * size);
  for (let row = 0; row < size; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const [to, from] = adjoint ? [columns[k], row] : [row, columns[k]];
      const [re, im] = [values[2 * k], adjoint ? -values[2 * k + 1] : values[2 * k + 1]];
      y[2 * to] += re * x[2 * from] - im * x[2 * from + 1];
      y[2 * to + 1] += re * x[2 * from + 1] + im * x[2 * from];
    }
  }
  return y;
}

const DOUBLE = { precision: 'double', tolerance: 1e-9 } as const;
const small = (changes: Partial<Job> = {}) =>
  survey({ frequencies: [6], grid: { spacing: 35 }, solver: DOUBLE, output: {}, ...changes });
const paper = (grid: Job['grid'], boundaries: Job['boundaries']) =>
  small({ model: { vp: survey().model.vp }, grid: { scheme: 'second-order', spacing: 25, ...grid }, boundaries });

const CASES: Record<string, Job> = {
  'a PML, a free surface and a density jump': small(),
  'radiating and rigid faces, by deflation': small({
    boundaries: { top: 'rigid', xMin: 'sommerfeld', xMax: 'sponge', bottom: 'free' },
    solver: { ...DOUBLE, method: 'deflation' },
  }),
  '3D in single precision': small({
    domain: { x: [0, 300], y: [0, 200], z: [0, 300] },
    sources: [{ x: 130, y: 90, z: 50 }],
    receivers: [],
    solver: { tolerance: 1e-5 },
  }),
  'the nine-point stencil': paper({ stencil: 'nine-point' }, { top: 'sommerfeld' }),
  'a pressure on the free faces': paper({ dirichlet: 2 }, { default: 'sommerfeld', top: 'free' }),
};

test.each(Object.keys(CASES))('products, solves and the matrix are one system, with %s', async (name) => {
  const system = await openHelmholtz(CASES[name], ONE_THREAD);
  const rounding = system.precision === 'single' ? 1e-6 : 1e-14;
  const matrix = await system.matrix();
  const x = noise(2 * matrix.size, 3);
  for (const adjoint of [false, true]) {
    expect(distance(await system.apply(x, { adjoint }), product(matrix, x, adjoint))).toBeLessThan(rounding);
    const { values, converged, residual } = await system.solve(x, { adjoint });
    expect(converged).toBe(true);
    expect(residual).toBeLessThanOrEqual(system.tolerance);
    expect(Math.abs(distance(product(matrix, values, adjoint), x) - residual)).toBeLessThan(0.2 * system.tolerance);
  }
  const pressure = await system.pressure((await system.solve(await system.source(0))).values);
  const field = await (await solve(CASES[name], ONE_THREAD)).wavefield(0, 0);
  expect(system.window.shape).toEqual(field.lattice.shape);
  expect(distance(pressure, field.data)).toBeLessThan(100 * system.tolerance);
  await system.close();
});

test('an inner row of the second-order scheme is the five-point stencil', async () => {
  const system = await openHelmholtz(small({ model: { vp: 2000 }, grid: { scheme: 'second-order', spacing: 25 } }));
  const { rowStarts, columns, values } = await system.matrix();
  const { x, z } = system.lattice.shape;
  const row = Math.floor(z / 2) * x + Math.floor(x / 2);
  const [first, end] = rowStarts.subarray(row);
  expect([...columns.subarray(first, end)]).toEqual([row - x, row - 1, row, row + 1, row + x]);
  const centre = 4 - ((2 * Math.PI * 6 * 25) / 2000) ** 2;
  const expected = Float64Array.of(-1, 0, -1, 0, centre, 0, -1, 0, -1, 0);
  expect(distance(values.subarray(2 * first, 2 * end), expected)).toBeLessThan(1e-12);
  await system.close();
});

test('bad input, a miss and a cancelled call each leave it usable', async () => {
  await expect(openHelmholtz(survey())).rejects.toThrow(/which frequency.*0 to 1/);
  await expect(openHelmholtz(small({ frequencies: [6000], grid: {} }))).rejects.toThrow(InputError);
  const system = await openHelmholtz(
    small({ solver: { ...DOUBLE, method: 'deflation', maxIterations: 2 } }),
    ONE_THREAD,
  );
  const f = await system.source(2);
  await expect(system.source(3)).rejects.toThrow(/which shot.*0 to 2/);
  await expect(system.apply(f.subarray(2))).rejects.toThrow(/unknowns/);
  await expect(system.solve(f.map(() => Number.NaN))).rejects.toThrow(/NaN/);
  const stop = new AbortController();
  await expect(system.solve(f, { signal: stop.signal, onIteration: () => stop.abort() })).rejects.toThrow(/abort/);
  for (const adjoint of [false, true]) {
    const { converged, iterations, notes } = await system.solve(f, { adjoint });
    expect([converged, notes.join()]).toEqual([false, expect.stringContaining('maxIterations')]);
    expect(iterations).toBeLessThanOrEqual(4);
    const zero = f.map(() => 0);
    expect(await system.solve(zero, { adjoint })).toMatchObject({ converged: true, values: zero });
  }
  await system.close();
  await expect(system.apply(f)).rejects.toThrow(/closed/);
});
