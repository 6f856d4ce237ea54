import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { complex } from '../../../engine/complex.ts';
import { residualRoots, worstResidual } from '../../../engine/precond/polynomial.ts';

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
