import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BOUNDARY_KINDS } from '../../../engine/grid/geometry.ts';
import {
  allFaces,
  saltReceivers as receivers,
  relativeError,
  salt,
  solveAt,
  saltSource as source,
} from '../../support/engine.ts';
import { layered, uniform } from '../../support/properties.ts';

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
