import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { huber, leastSquares, logarithmic, type Misfit, phaseOnly } from '../../../engine/inversion/misfits.ts';
import { fitShot } from '../../../engine/inversion/shot-fit.ts';
import { timesComplex } from '../../../engine/inversion/vectors.ts';
import { inner, moved, noise } from '../../support/inversion.ts';

const COUNT = 21;
const RUNS = { seed: 7, numRuns: 25 };
const seeds = fc.integer({ min: 1, max: 1e6 });

/** Has no Hessian, so its source strength is that of least squares, and the chain rule is needed. */
const quartic: Misfit = (predicted, { observed }) => {
  const residual = moved(predicted, -1, observed);
  return { value: residual.reduce((sum, one) => sum + one ** 4, 0), gradient: residual.map((one) => 4 * one ** 3) };
};
const MISFITS = { leastSquares, huber: huber(0.2), logarithmic, phaseOnly, quartic };

function shotOf(seed: number, disagreement = 0.3) {
  const modelled = noise(2 * COUNT, seed).map((value) => Math.sign(value) * (0.5 + Math.abs(value)));
  const observed = timesComplex(moved(modelled, disagreement, noise(2 * COUNT, seed + 1)), { re: 1.2, im: 0.4 });
  const weights = noise(COUNT, seed + 2).map((value) => 1 + value / 2);
  return { modelled, recording: { frequency: 5, shot: 0, receivers: new Int32Array(COUNT), observed, weights } };
}

describe.each(Object.entries(MISFITS))('%s', (_, misfit) => {
  test('has the derivative that differences give, with and without source estimation', () => {
    const check = (seed: number, estimates: boolean) => {
      const { modelled, recording } = shotOf(seed);
      const change = noise(2 * COUNT, seed + 3);
      const at = (step: number) => fitShot(misfit, moved(modelled, step, change), recording, estimates);
      expect((at(1e-6).value - at(-1e-6).value) / 2e-6).toBeCloseTo(inner(at(0).gradient, change), 6);
    };
    fc.assert(fc.property(seeds, fc.boolean(), check), RUNS);
  });

  test('recovers a source strength', () => {
    const { modelled, recording } = shotOf(5, 0);
    const { strength, value } = fitShot(misfit, modelled, recording, true);
    expect(Math.hypot(strength.re - 1.2, strength.im - 0.4)).toBeLessThan(1e-10);
    expect(value).toBeLessThan(1e-20);
  });
});

test.each(Object.entries(MISFITS).slice(0, 4))('where %s fits exactly, its Hessian is the true one', (_, misfit) => {
  const check = (seed: number, estimates: boolean) => {
    const { modelled, recording } = shotOf(seed, 0);
    const fitting = estimates ? modelled : recording.observed;
    const [change, probe] = [noise(2 * COUNT, seed + 3), noise(2 * COUNT, seed + 4)];
    const at = (step: number) => fitShot(misfit, moved(fitting, step, change), recording, estimates);
    const differenced = (inner(at(1e-4).gradient, probe) - inner(at(-1e-4).gradient, probe)) / 2e-4;
    expect(inner(at(0).hessian(change), probe)).toBeCloseTo(differenced, 5);
  };
  fc.assert(fc.property(seeds, fc.boolean(), check), RUNS);
});

test('the values are those of their definitions', () => {
  const recording = { ...shotOf(1).recording, observed: Float64Array.of(1, 0), weights: Float64Array.of(2) };
  const value = (misfit: Misfit) => misfit(Float64Array.of(0, 3), recording).value;
  expect(value(leastSquares)).toBeCloseTo(20, 12);
  expect(value(huber(0.5))).toBeCloseTo(2 * Math.sqrt(10) - 0.5, 12);
  expect(value(phaseOnly)).toBeCloseTo(2 * (Math.PI / 2) ** 2, 12);
  expect(value(logarithmic)).toBeCloseTo(2 * (Math.log(3) ** 2 + (Math.PI / 2) ** 2), 12);
});

test("an outlier spoils the least-squares source strength, and not Huber's", () => {
  const { modelled, recording } = shotOf(9, 0);
  recording.observed[4] += 500;
  const error = (misfit: Misfit) => {
    const { re, im } = fitShot(misfit, modelled, recording, true).strength;
    return Math.hypot(re - 1.2, im - 0.4);
  };
  expect(error(leastSquares)).toBeGreaterThan(1);
  expect(error(huber())).toBeLessThan(0.1);
});

test.each(Object.entries(MISFITS))('%s is finite where the data or the model are zero', (_, misfit) => {
  const { modelled, recording } = shotOf(3);
  const zeros = new Float64Array(2 * COUNT);
  for (const estimates of [false, true]) {
    for (const fit of [
      fitShot(misfit, zeros, recording, estimates),
      fitShot(misfit, modelled, { ...recording, observed: zeros }, estimates),
    ]) {
      expect([fit.value, ...fit.gradient, ...fit.hessian(modelled)].every(Number.isFinite)).toBe(true);
    }
  }
});
