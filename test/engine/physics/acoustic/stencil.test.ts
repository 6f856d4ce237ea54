import { describe, expect, test } from 'vitest';
import { STENCILS } from '../../../../engine/physics/acoustic/stencil.ts';
import { fitStencil, worstPhaseError } from '../../../../scripts/fit-stencil.ts';

describe('the stencil', () => {
  test.each([
    ['fine', 6, 1e-5],
    ['sparse', 4, 1.2e-4],
    ['coarse', 3, 9e-4],
  ] as const)('of the %s level is the least-squares fit', (name, sampling, limit) => {
    const fitted = fitStencil(sampling, STENCILS[name].m1);
    for (const stencil of [fitted, STENCILS[name]]) expect(worstPhaseError(stencil, sampling)).toBeLessThan(limit);
    for (const key of ['a', 'b', 'm2', 'm3'] as const) expect(fitted[key]).toBeCloseTo(STENCILS[name][key], 2);
  });
});
