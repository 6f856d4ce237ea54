import { afterAll, describe, expect, test } from 'vitest';
import { placePoints } from '../../../engine/grid/points.ts';
import { planSolve } from '../../../engine/session/plan.ts';
import { SolverSession } from '../../../engine/session/session.ts';
import { BACKENDS, blocks, faces, gridded } from '../../support/direct.ts';
import { uniform } from '../../support/properties.ts';

const SLOW = 120_000;
const domain = { x: [0, 1300], z: [0, 900] };
const rocks = { vp: blocks(1500, 4000, 1), density: blocks(1000, 2500, 2), q: blocks(30, 200, 3) };
const line = (count, z) => Array.from({ length: count }, (_, i) => ({ x: 30 + (1240 * i) / count, y: 0, z }));
const receivers = line(9, 433);

const sessions = new Map();
afterAll(() => Promise.all([...sessions.values()].map((session) => session.close())));

async function solve({ model = rocks, request, sources = line(3, 55), threads = 1, backend = 'auto', ...given } = {}) {
  const settings = { method: 'direct', tolerance: 1e-4, precision: 'single', ...given };
  const whole = { domain, boundaries: faces('pml', { top: 'free' }), frequency: 12, ...request };
  const problem = await gridded(model, whole, settings.precision);
  const key = `${threads} ${backend} ${settings.precision}`;
  if (!sessions.has(key)) sessions.set(key, new SolverSession({ threads, backend }));
  const session = sessions.get(key);
  await session.prepare({ ...problem, settings, shots: sources.length });
  const shots = (await placePoints(model, sources)).map((source) => ({ sources: [source] }));
  return session.solve(shots, { receivers });
}

const values = (results) => results.flatMap((result) => [...result.receivers]);
const difference = (a, b) => Math.hypot(...a.map((value, i) => value - b[i])) / Math.hypot(...b);

/** (i/4) H0(x), by Hankel's expansion, which is good to 1e-4 beyond x = 10. */
function green(x) {
  const [p, q, phase] = [1 - 9 / (128 * x * x), -1 / (8 * x), x + Math.PI / 4];
  const size = Math.sqrt(2 / (Math.PI * x)) / 4;
  return [size * (p * Math.cos(phase) - q * Math.sin(phase)), size * (p * Math.sin(phase) + q * Math.cos(phase))];
}

describe('the direct method', { timeout: SLOW }, () => {
  test("gives Green's function in a uniform medium", async () => {
    const sources = line(2, 55);
    const results = await solve({ model: { vp: uniform(1500) }, request: { boundaries: faces('pml') }, sources });
    const k = (2 * Math.PI * 12) / 1500;
    const exact = sources.flatMap((s) => receivers.flatMap((r) => green(k * Math.hypot(r.x - s.x, r.z - s.z))));
    expect(difference(values(results), exact)).toBeLessThan(0.01);
  });

  test.each(['pml', 'sommerfeld', 'sponge', 'free', 'rigid'])('agrees with deflation under a %s top', async (top) => {
    const options = { request: { boundaries: faces('pml', { top }) }, precision: 'double', tolerance: 1e-9 };
    const [factorised, iterated] = [await solve(options), await solve({ ...options, method: 'deflation' })];
    expect(factorised.map(({ converged, iterations }) => [converged, iterations])).toEqual(Array(3).fill([true, 1]));
    expect(difference(values(factorised), values(iterated))).toBeLessThan(1e-7);
  });

  test.each(BACKENDS)('gives the same bits whatever the threads and the batches on %s', async (backend) => {
    const options = { backend, sources: line(75, 55), tolerance: 1e-5 };
    const expected = values(await solve(options));
    expect(values(await solve({ ...options, threads: 2 }))).toEqual(expected);
    expect(values(await solve({ ...options, threads: 3, maxMemoryBytes: 30e6 }))).toEqual(expected);
    expect(values(await solve({ ...options, maxMemoryBytes: 1 }))).toEqual(expected);
  });

  test('refines single precision until the true residual meets the tolerance', async () => {
    const model = { vp: blocks(1500, 4000, 1) };
    const results = await solve({ model, tolerance: 4e-6, request: { frequency: 25 } });
    for (const { converged, residual, history, iterations } of results) {
      expect(converged).toBe(true);
      expect(history[0]).toBeGreaterThan(4e-6);
      expect([history.length, history.at(-1)]).toEqual([iterations, residual]);
    }
    const exact = await solve({ model, precision: 'double', request: { frequency: 25 } });
    expect(difference(values(results), values(exact))).toBeLessThan(1e-4);
  });

  test('says so when the tolerance is out of reach, and keeps the answer it has', async () => {
    const results = await solve({ tolerance: 1e-10 });
    expect(results[0].converged).toBe(false);
    expect(results[0].notes.join()).toMatch(/solver\.precision to "double"/);
    expect(difference(values(results), values(await solve({ precision: 'double' })))).toBeLessThan(1e-4);
    const [cut] = await solve({ tolerance: 1e-10, maxIterations: 1 });
    expect([cut.converged, cut.iterations, cut.notes.join()]).toEqual([false, 1, expect.stringMatching(/maxIter/)]);
  });

  test.each([3, 7, 15])('solves where every box of %i nodes a side resonates exactly', async (nodes) => {
    const kh = Math.sqrt(2 * (2 - 2 * Math.cos(Math.PI / (nodes + 1))));
    const request = {
      ...{ domain: { x: [0, 1240], z: [0, 1240] }, spacing: 20, scheme: 'second-order' },
      ...{ boundaries: faces('sommerfeld'), frequency: (kh * 2000) / (2 * Math.PI * 20) },
    };
    const options = { model: { vp: uniform(2000) }, request, sources: line(2, 55) };
    const reference = values(await solve({ ...options, method: 'deflation', precision: 'double', tolerance: 1e-10 }));
    for (const [precision, tolerance] of Object.entries({ single: 1e-5, double: 1e-11 })) {
      const results = await solve({ ...options, precision, tolerance });
      expect(results.map(({ converged }) => converged)).toEqual([true, true]);
      expect(difference(values(results), reference)).toBeLessThan(Math.max(1e-8, 30 * tolerance));
    }
  });

  test('solves a closed box without loss', async () => {
    const options = { model: { vp: blocks(1500, 4000, 1) }, request: { boundaries: faces('rigid', { top: 'free' }) } };
    const [single, double] = [await solve(options), await solve({ ...options, precision: 'double' })];
    expect(single.every(({ converged }) => converged)).toBe(true);
    expect(difference(values(single), values(double))).toBeLessThan(0.01);
  });
});

describe('auto', () => {
  const planFor = async (request, shots, maxMemoryBytes) => {
    const { grid } = await gridded({ vp: uniform(1500) }, { boundaries: faces('pml'), ...request }, 'single');
    const settings = { method: 'auto', tolerance: 1e-4, precision: 'single', maxMemoryBytes };
    return planSolve(grid, settings, { threads: 2, backend: 'auto', shots });
  };

  test('factorises for a 2D survey, in smaller batches or not at all where memory is short', async () => {
    const request = { domain, frequency: 150 };
    const roomy = await planFor(request, 100);
    expect(roomy.method).toBe('direct');
    const tight = await planFor(request, 100, 0.6 * roomy.memoryBytes);
    expect(tight.method).toBe('direct');
    expect(tight.batchSize).toBeLessThan(roomy.batchSize);
    expect(tight.memoryBytes).toBeLessThanOrEqual(0.6 * roomy.memoryBytes);
    expect((await planFor(request, 100, 0.2 * roomy.memoryBytes)).method).toBe('deflation');
  });

  test('iterates in 3D', async () => {
    expect((await planFor({ domain: { ...domain, y: [0, 900] }, frequency: 20 }, 100)).method).toBe('deflation');
  });
});
