import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { complex } from '../../engine/complex.ts';
import type { BackendChoice } from '../../engine/compute/backends.ts';
import { nativeInstructionSets } from '../../engine/compute/backends.ts';
import { BOUNDARY_KINDS } from '../../engine/grid/geometry.ts';
import { placePoints } from '../../engine/grid/points.ts';
import { STENCILS } from '../../engine/physics/acoustic/stencil.ts';
import { residualRoots, worstResidual } from '../../engine/precond/polynomial.ts';
import { SolverSession } from '../../engine/session/session.ts';
import { fitStencil, worstPhaseError } from '../../scripts/fit-stencil.ts';
import { cellProperty, layered, uniform } from '../support/properties.ts';
import { allFaces, problemOf, relativeError, scatter, solveAt } from './support.ts';

const vp = cellProperty({ x: [700, 1300], y: [500], z: [300, 800] }, (x, y, z) =>
  x === 1 && z === 1 ? 4480 : 1500 + 200 * y + 600 * z,
);
const salt = { model: { vp }, domain: { x: [0, 2130], y: [0, 1270], z: [0, 1150] }, frequency: 5 } as const;
const source = { x: 310, y: 420, z: 90 };
const receivers = scatter(salt.domain, source, 100);

describe('the stencil', () => {
  test.each([
    ['fine', 4, 1.2e-4],
    ['coarse', 3, 9e-4],
  ] as const)('of the %s level is the least-squares fit', (name, sampling, limit) => {
    const fitted = fitStencil(sampling, STENCILS[name].m1);
    for (const stencil of [fitted, STENCILS[name]]) expect(worstPhaseError(stencil, sampling)).toBeLessThan(limit);
    for (const key of ['a', 'b', 'm2', 'm3'] as const) expect(fitted[key]).toBeCloseTo(STENCILS[name][key], 2);
  });
});

describe('polynomial inverses', () => {
  test('on a circle reach the known optimum, (radius / centre)^degree', () => {
    const circle = Array.from({ length: 64 }, (_, i) =>
      complex(3 + 2 * Math.cos(i / 10.186), 2 * Math.sin(i / 10.186)),
    );
    expect(worstResidual(residualRoots(circle, 4), circle) / (2 / 3) ** 4).toBeLessThan(1.7);
  });

  test('never do worse than no step at all, on any segment off the origin', () => {
    const part = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const property = fc.property(
      part(-4, 1),
      part(2, 12),
      part(0.02, 1),
      fc.integer({ min: 2, max: 32 }),
      (from, to, depth, count) => {
        const samples = Array.from({ length: 160 }, (_, i) =>
          complex(from + ((to - from) * (1 - Math.cos((Math.PI * i) / 159))) / 2, -depth),
        );
        const roots = residualRoots(samples, count);
        const squares = samples.reduce((sum, z) => sum + worstResidual(roots, [z]) ** 2, 0);
        expect(squares).toBeLessThan(samples.length);
      },
    );
    fc.assert(property, { seed: 5, numRuns: 40 });
  });
});

describe('deflation', () => {
  test('uses three levels at 12 points per wavelength, and four at 24', async () => {
    const fine = await solveAt({ ...salt, frequency: 2.5, pointsPerWavelength: 12 }, [source], []);
    expect(fine).toMatchObject({ levels: 3, converged: true, notes: [] });
    expect(fine.iterations).toBeLessThanOrEqual(20);
    const section = { ...salt, domain: { ...salt.domain, y: undefined }, pointsPerWavelength: 24 };
    expect(await solveAt(section, [{ ...source, y: 0 }], [])).toMatchObject({ levels: 4, converged: true, notes: [] });
  });

  test('keeps its iterations nearly level as the frequency doubles', async () => {
    const [low, high] = [await solveAt(salt, [source], []), await solveAt({ ...salt, frequency: 10 }, [source], [])];
    expect(high.iterations).toBeLessThanOrEqual(1.5 * low.iterations);
  });

  test('gives the same field in single precision as in double', async () => {
    const single = await solveAt(salt, [source], receivers);
    const double = await solveAt({ ...salt, solver: { precision: 'double', tolerance: 1e-11 } }, [source], receivers);
    expect(double.residual).toBeLessThan(1e-11);
    expect(relativeError(single.receivers, double.receivers)).toBeLessThan(2e-4);
  });

  // Padding beyond the row's end once held eigenvalues that the polynomials amplified.
  test('converges unaided for any row length, boundaries and sampling', () => {
    const face = fc.constantFrom(...BOUNDARY_KINDS);
    const cases = fc.record({
      width: fc.integer({ min: 300, max: 3000 }),
      pointsPerWavelength: fc.constantFrom(5, 6, 8, 12),
      faces: fc.record({ xMin: face, xMax: face, top: face }),
    });
    const property = fc.asyncProperty(cases, async ({ width, pointsPerWavelength, faces }) => {
      const model = {
        vp: layered([
          { top: 0, value: 1500 },
          { top: 410, value: 2600 },
        ]),
        q: uniform(60),
      };
      const domain = { x: [0, width], z: [0, 930] } as const;
      const setting = { model, domain, frequency: 5, pointsPerWavelength, boundaries: allFaces('pml', faces) };
      expect(await solveAt(setting, [{ x: 130, y: 0, z: 90 }], [])).toMatchObject({ converged: true, notes: [] });
    });
    return fc.assert(property, { seed: 11, numRuns: 40 });
  });

  test('says so when it runs out of iterations', async () => {
    const solved = await solveAt({ ...salt, solver: { maxIterations: 2 } }, [source], []);
    expect(solved).toMatchObject({
      converged: false,
      iterations: 2,
      notes: [expect.stringContaining('maxIterations')],
    });
    expect(solved.residual).toBeGreaterThan(1e-3);
  });

  test('reports the true residual, and not its estimate, when rounding stops it', async () => {
    const solved = await solveAt({ ...salt, solver: { tolerance: 1e-10 } }, [source], []);
    expect(solved).toMatchObject({ converged: false, notes: [expect.stringContaining('"double"')] });
    expect(solved.residual).toBeGreaterThan(1e-8);
  });

  test('falls back when its settings stall it, says so, and is right all the same', async () => {
    const setting = {
      ...salt,
      domain: { x: [0, 9000], z: [0, 3000] },
      boundaries: allFaces('rigid', { xMin: 'pml' }),
    } as const;
    const [from, ...points] = [source, ...receivers].map((point) => ({ ...point, y: 0 }));
    const solved = await solveAt({ ...setting, solver: { coarseTolerance: 1 } }, [from], points);
    expect(solved.converged).toBe(true);
    expect(solved.notes[0]).toMatch(/stalled .* fell back/);
    const direct = await solveAt({ ...setting, solver: { method: 'direct' } }, [from], points);
    expect(relativeError(solved.receivers, direct.receivers)).toBeLessThan(2e-3);
  });
});

describe('a session', () => {
  async function solveOn(threads: number, backend: BackendChoice, signal?: AbortController) {
    const session = new SolverSession({ threads, backend });
    try {
      await session.prepare(await problemOf(salt));
      const shots = [{ sources: await placePoints(salt.model, [source]) }];
      const onIteration = () => signal?.abort();
      return (await session.solve(shots, { receivers, field: 'window', onIteration, signal: signal?.signal }))[0];
    } finally {
      await session.close();
    }
  }

  test.each(nativeInstructionSets().length > 0 ? ['wasm', 'native'] : ['wasm'])(
    'on the %s back end gives the same bits for any number of threads',
    async (backend) => {
      const alone = await solveOn(1, backend);
      expect(alone.converged).toBe(true);
      for (const threads of [2, 5]) {
        const shared = await solveOn(threads, backend);
        expect(shared.history).toEqual(alone.history);
        expect(relativeError(shared.field, alone.field)).toBe(0);
      }
    },
  );

  test('gives the same field on both back ends', async (context) => {
    context.skip(nativeInstructionSets().length === 0, 'the native back end is not built');
    expect(relativeError((await solveOn(2, 'wasm')).field, (await solveOn(2, 'native')).field)).toBeLessThan(1e-4);
  });

  test('stops in the middle of a solve when aborted', async () => {
    await expect(solveOn(2, 'auto', new AbortController())).rejects.toMatchObject({ name: 'AbortError' });
  });
});
