import { expect, test } from 'vitest';
import { type Job, resonances } from '../../../app/index.ts';

const box: Job = {
  model: { vp: 1500 },
  domain: { x: [0, 900], z: [0, 600] },
  boundaries: { default: 'rigid', top: 'free' },
  frequencies: [3.5],
  sources: [{ x: 200, z: 100 }],
};

const worstError = (found: number[], exact: number[]) => {
  expect(found).toHaveLength(exact.length);
  return Math.max(...exact.sort((a, b) => a - b).map((value, i) => Math.abs(found[i] / value - 1)));
};

const ORDERS = [0, 1, 2, 3, 4, 5];

test.each(['shift-invert', 'schur-cheb'] as const)(
  '%s finds every resonance of a tank, and its first mode',
  async (method) => {
    const exact = ORDERS.flatMap((i) => ORDERS.map((k) => 750 * Math.hypot(i / 900, (k + 0.5) / 600))).filter(
      (f) => f < 3.5,
    );
    const { frequencies, converged, modes } = await resonances(box, { method });
    expect(converged).toBe(true);
    expect(worstError(frequencies, exact)).toBeLessThan(2e-4);
    const [, nz, nx] = modes.shape;
    for (let k = 0; k < nz; k++)
      expect(modes.values[k * nx + 3]).toBeCloseTo(Math.sin((Math.PI * k) / (2 * (nz - 1))), 5);
  },
);

test('a rigid cube repeats its resonances, and a constant is none', async () => {
  const cube: Job = {
    ...box,
    domain: { x: [0, 750], y: [0, 750], z: [0, 750] },
    boundaries: { default: 'rigid' },
    sources: [{ x: 9, y: 9, z: 9 }],
  };
  const { frequencies } = await resonances(cube, { below: 1.8 });
  expect(worstError(frequencies, [1, 1, 1, Math.SQRT2, Math.SQRT2, Math.SQRT2, Math.sqrt(3)])).toBeLessThan(1e-3);
});

test('two layers ring where their impedances balance', async () => {
  const layers = (upper: number, lower: number) => ({
    layers: [
      { top: 0, value: upper },
      { top: 250, value: lower },
    ],
  });
  const job: Job = {
    ...box,
    model: { vp: layers(1500, 2500), density: layers(1000, 2200) },
    domain: { x: [0, 100], z: [0, 600] },
    sources: [{ x: 9, z: 9 }],
  };
  // Free above and rigid below: Z1 tan(k1 h1) tan(k2 h2) = Z2.
  const balance = (f: number) => {
    const [a, b] = [(2 * Math.PI * f * 250) / 1500, (2 * Math.PI * f * 350) / 2500];
    return 1.5 * Math.sin(a) * Math.sin(b) - 5.5 * Math.cos(a) * Math.cos(b);
  };
  const exact = Array.from({ length: 50_000 }, (_, i) => i / 1e4).filter((f) => balance(f) * balance(f + 1e-4) < 0);
  expect(worstError((await resonances(job, { below: 5 })).frequencies, exact)).toBeLessThan(5e-3);
});

test('an open model, or too many modes, is refused', async () => {
  await expect(resonances({ ...box, boundaries: { top: 'free' } })).rejects.toThrow(/closed model/);
  await expect(resonances(box, { below: 500 })).rejects.toThrow(/Lower --below/);
});
