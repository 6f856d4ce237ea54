import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type DescentSettings, descend } from '../../../engine/inversion/descent.ts';
import { type CurvaturePair, lbfgsDirection, newtonDirection } from '../../../engine/inversion/directions.ts';
import { preconditioner, scaledBy } from '../../../engine/inversion/preconditioner.ts';
import { damping, tikhonov, totalVariation } from '../../../engine/inversion/regularisers.ts';
import { gaussianFilter, halfFilter, smoothModel } from '../../../engine/inversion/smoothing.ts';
import { inner, moved, noise } from '../../support/inversion.ts';
import { misfit as distance } from '../../support/jobs.ts';

const RUNS = { seed: 11, numRuns: 30 };
const side = fc.integer({ min: 1, max: 6 });
const latticeOf = (x: number, y: number, z: number) => ({
  shape: { x, y, z },
  spacing: { x: 20, y: 35, z: 10 },
  origin: { x: 0, y: 0, z: 0 },
});
const same = (values: Float64Array) => values.slice();

/** Rosenbrock's valley, moved to a minimum at (11, 11), as the squares of two residuals. */
const valley = {
  async evaluate(model: Float64Array) {
    const [x, y] = [model[0] - 10, model[1] - 10];
    const gradient = Float64Array.of(-200 * x * (y - x * x) + x - 1, 100 * (y - x * x));
    return { model, value: (100 * (y - x * x) ** 2 + (x - 1) ** 2) / 2, gradient };
  },
  async hessian(model: Float64Array, [dx, dy]: Float64Array) {
    const x = model[0] - 10;
    return Float64Array.of(-200 * x * (dy - 2 * x * dx) + dx, 100 * (dy - 2 * x * dx));
  },
};

async function minimise(changes: Partial<DescentSettings>, y = 10.4) {
  const defaults = {
    memory: 5,
    innerIterations: 2,
    parts: [{ bounds: { min: 1, max: 20 } }],
    free: Uint8Array.of(1, 1),
  };
  const settings: DescentSettings = { method: 'lbfgs', precondition: same, ...defaults, ...changes };
  let [reached, pairs] = [await valley.evaluate(Float64Array.of(8.8, y)), [] as CurvaturePair[]];
  for (let i = 0; i < 200; i++) {
    const next = await descend(valley, reached, pairs, settings);
    if (!next) break;
    expect(next.reached.value).toBeLessThanOrEqual(reached.value);
    expect(next.pairs.length).toBeLessThanOrEqual(settings.memory);
    ({ reached, pairs } = next);
  }
  return reached.model;
}

test.each(['lbfgs', 'gauss-newton'] as const)('%s finds the minimum, free and against a bound', async (method) => {
  expect(distance(await minimise({ method }), [11, 11])).toBeLessThan(1e-6);
  const bounded = await minimise({ method, parts: [{ bounds: { min: 1, max: 10.5 } }] });
  expect(bounded[0]).toBe(10.5);
  expect(bounded[1]).toBeCloseTo(10.25, 5);
  const parts = [20, 10.25].map((max) => ({ bounds: { min: 1, max } }));
  expect((await minimise({ method, parts }, 10.2))[1]).toBe(10.25);
  const [fixed, free] = await minimise({ method, free: Uint8Array.of(0, 1) });
  expect(fixed).toBe(8.8);
  expect(free).toBeCloseTo(11.44, 5);
});

test('L-BFGS meets the secant equation of its newest pair', () => {
  const check = (seed: number, count: number) => {
    const curvatures = noise(9, seed).map((value) => 2 + value);
    const pairs = Array.from({ length: count }, (_, i) => noise(9, seed + 1 + i)).map((s) => ({
      s,
      y: s.map((value, i) => curvatures[i] * value),
    }));
    const { s, y } = pairs[count - 1];
    expect(distance(lbfgsDirection(y, pairs, same), moved(s, -2, s))).toBeLessThan(1e-9);
  };
  fc.assert(fc.property(fc.nat(1e6), side, check), RUNS);
});

test('conjugate gradients need as many products as there are eigenvalues, or one with the right preconditioner', async () => {
  const curvatures = Float64Array.of(1, 1, 30, 30, 900, 900);
  const gradient = noise(6, 1);
  const hessian = async (change: Float64Array) => change.map((value, i) => curvatures[i] * value);
  const inverse = (values: Float64Array) => values.map((value, i) => value / curvatures[i]);
  const exact = inverse(gradient).map((value) => -value);
  expect(distance(await newtonDirection(gradient, hessian, same, 3), exact)).toBeLessThan(1e-9);
  expect(distance(await newtonDirection(gradient, hessian, same, 1), exact)).toBeGreaterThan(0.5);
  expect(distance(await newtonDirection(gradient, hessian, inverse, 1), exact)).toBeLessThan(1e-12);
});

test.each(Object.entries({ tikhonov, damping, totalVariation }))(
  '%s has the gradient that differences give',
  (_, make) => {
    const check = (x: number, y: number, z: number, seed: number) => {
      const lattice = latticeOf(x + 1, y, z);
      const [start, values, change] = [0, 1, 2].map((i) =>
        noise((x + 1) * y * z, seed + i).map((one) => 2000 + 300 * one),
      );
      const at = (step: number) =>
        make(3)({ lattice, values: moved(values, step, change) }, { lattice, values: start });
      const slope = inner(at(0).gradient, change);
      expect(Math.abs((at(1e-7).value - at(-1e-7).value) / 2e-7 - slope)).toBeLessThan(1e-5 * (1 + Math.abs(slope)));
      expect(inner(at(0).hessian?.(change) ?? [], change)).toBeGreaterThan(0);
    };
    fc.assert(fc.property(side, side, side, fc.nat(1e6), check), RUNS);
  },
);

test('total variation costs a step no more than a ramp, and Tikhonov much more', () => {
  const lattice = latticeOf(1, 1, 21);
  const profile = (value: (i: number) => number) => ({ lattice, values: new Float64Array(21).map((_, i) => value(i)) });
  const [flat, step, ramp] = [
    profile(() => 2000),
    profile((i) => (i > 9 ? 4000 : 2000)),
    profile((i) => 2000 + 100 * i),
  ];
  expect(totalVariation(1)(step, flat).value / totalVariation(1)(ramp, flat).value).toBeCloseTo(1, 1);
  expect(tikhonov(1)(step, flat).value / tikhonov(1)(ramp, flat).value).toBeCloseTo(20, 9);
});

test('the preconditioner is symmetric and positive', () => {
  const check = (x: number, y: number, z: number, smoothing: number, seed: number) => {
    const [a, b, scaling] = [0, 1, 2].map((i) => noise(x * y * z, seed + i));
    const apply = preconditioner(
      [halfFilter(latticeOf(x, y, z), smoothing, new Uint8Array(0))],
      scaledBy(scaling.map(Math.exp)),
    );
    expect(inner(apply(a), b)).toBeCloseTo(inner(a, apply(b)), 12);
    expect(inner(apply(a), a)).toBeGreaterThanOrEqual(0);
  };
  fc.assert(fc.property(side, side, side, fc.nat(500), fc.nat(1e6), check), RUNS);
});

test('smoothing spreads a spike to the deviation that was asked for, in metres', () => {
  const spread = gaussianFilter(latticeOf(101, 1, 1), { x: 130, z: 900 })(new Float64Array(101).with(50, 1));
  const variance = spread.reduce((sum, share, i) => sum + share * (20 * (i - 50)) ** 2, 0);
  expect(Math.sqrt(variance) / 130).toBeCloseTo(1, 2);
});

test('a smoothed model keeps its vertical traveltime, and fixed samples do not leak', () => {
  const model = { lattice: latticeOf(1, 1, 40), values: new Float64Array(40).map((_, i) => (i < 8 ? 1500 : 3000)) };
  const time = (values: ArrayLike<number>) => Array.from(values).reduce((sum, value) => sum + 1 / value, 0);
  expect(time(smoothModel(model, 60).values) / time(model.values)).toBeCloseTo(1, 12);
  expect(smoothModel(model, 60).values[8]).toBeLessThan(2500);
  const free = Uint8Array.from(model.values, (value) => Number(value > 1500));
  expect(distance(smoothModel(model, 60, free).values, model.values)).toBeLessThan(1e-14);
});
