import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { complex } from '../../../engine/complex.ts';
import { Machine } from '../../../engine/compute/machine.ts';
import { BOUNDARY_KINDS } from '../../../engine/grid/geometry.ts';
import { boxesByDepth, dissect } from '../../../engine/linalg/multifrontal/dissection.ts';
import { Factorisation, factorisationBytes } from '../../../engine/linalg/multifrontal/factorisation.ts';
import { FactorLayout } from '../../../engine/linalg/multifrontal/layout.ts';
import { AcousticLevel } from '../../../engine/physics/acoustic/level.ts';
import { physicsOf } from '../../../engine/session/discretise.ts';
import { BACKENDS, blocks, gridded } from '../../support/direct.ts';

const kind = fc.constantFrom(...BOUNDARY_KINDS);
const extent = (most) => fc.integer({ min: 2, max: most }).map((cells) => [0, 25 * cells]);
const problems = (domain) =>
  fc.record({
    domain,
    boundaries: fc.record({ xMin: kind, xMax: kind, yMin: kind, yMax: kind, top: kind, bottom: kind }),
    scheme: fc.constantFrom('compact', 'second-order'),
    frequency: fc.integer({ min: 3, max: 10 }),
    density: fc.boolean(),
    q: fc.boolean(),
    columns: fc.integer({ min: 1, max: 19 }),
  });

/** Makes right-hand sides from known solutions with the matrix-free operator, and gives the worst error. */
async function worstError(machine, { density, q, columns, ...request }) {
  const { precision, runtime } = machine;
  const model = {
    vp: blocks(1500, 4500, 1),
    density: density ? blocks(1000, 2500, 2) : undefined,
    q: q ? blocks(20, 200, 3) : undefined,
  };
  const problem = await gridded(model, { ...request, spacing: 25, layerThickness: 100 }, precision);
  const mark = machine.used;
  // Damping keeps a closed box away from resonance, where the error would say nothing about the factors.
  const level = new AcousticLevel(machine, physicsOf({ ...problem, damping: 3 }));
  const { space } = level;
  const layout = new FactorLayout(space.shape, { precision, threads: 1, vectorBytes: runtime.vectorBytes });
  const [bundles, before] = [{ count: 2, columns: 7 }, machine.used];
  const factors = new Factorisation(level, layout, bundles);
  expect(machine.used - before).toBeLessThanOrEqual(factorisationBytes(layout, bundles));

  const pairs = Array.from({ length: columns }, (_, column) => {
    const [known, found] = [space.allocate(), space.allocate()];
    const values = space.view(known);
    for (let z = 0; z < space.shape.z; z++) {
      for (let y = 0; y < space.shape.y; y++) {
        for (let x = 0; x < space.shape.x; x++) {
          const index = space.index(x, y, z);
          values[index] = Math.sin(index * index + column);
          values[index + machine.lanes] = Math.cos(index * (column + 1.7));
        }
      }
    }
    level.apply(known, found);
    return { known, found };
  });
  factors.solve(pairs.map(({ found }) => found));
  const errors = pairs.map(({ known, found }) => {
    const terms = [found, known].map((vector, i) => [vector, complex(1 - 2 * i)]);
    return space.combine(found, terms) / space.norm(known);
  });
  machine.release(mark);
  return Math.max(...errors);
}

describe.each(BACKENDS)('the factors invert the matrix-free operator on %s', (backend) => {
  test.each([
    ['2D', 'double', fc.record({ x: extent(70), z: extent(50) }), 40, 1e-11],
    ['2D', 'single', fc.record({ x: extent(70), z: extent(50) }), 40, 1e-3],
    ['3D', 'double', fc.record({ x: extent(8), y: extent(8), z: extent(8) }), 6, 1e-11],
  ])(
    'in %s and %s precision',
    async (_name, precision, domain, numRuns, limit) => {
      const machine = new Machine(backend, precision, 2 ** 29);
      const property = fc.asyncProperty(problems(domain), async (problem) => {
        expect(await worstError(machine, problem)).toBeLessThan(limit);
      });
      await fc.assert(property, { seed: 6, numRuns });
    },
    120_000,
  );
});

describe('the dissection', () => {
  test('eliminates every node once', () => {
    const count = fc.integer({ min: 1, max: 300 });
    fc.assert(
      fc.property(count, fc.oneof(fc.constant(1), count), count, (x, y, z) => {
        const boxes = boxesByDepth(dissect({ x, y, z })).flatMap((depth) => [...depth]);
        expect(boxes.reduce((sum, [box, times]) => sum + times * box.pivots, 0)).toBe(x * y * z);
      }),
      { seed: 6 },
    );
  });

  test("has George's leading terms on an n x n grid", () => {
    const layoutOf = (n) =>
      new FactorLayout({ x: n, y: 1, z: n }, { precision: 'single', vectorBytes: 16, threads: 1 });
    const [small, large] = [layoutOf(4095), layoutOf(8191)];
    // Twice those of Cholesky's factor: 31/4 n^2 log2 n entries and 829/84 n^3 multiplications.
    expect(large.entries / 8191 ** 2 - small.entries / 4095 ** 2).toBeCloseTo(31 / 2, 0);
    expect(large.multiplications / 8191 ** 3).toBeCloseTo(829 / 42, 0);
  });
});
