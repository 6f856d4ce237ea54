import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { complex } from '../../../engine/complex.ts';
import type { Backend } from '../../../engine/compute/backends.ts';
import { Machine } from '../../../engine/compute/machine.ts';
import type { Precision } from '../../../engine/compute/precision.ts';
import { fold } from '../../../engine/grid/axis.ts';
import { BOUNDARY_KINDS } from '../../../engine/grid/geometry.ts';
import { canCoarsenMesh } from '../../../engine/grid/grid.ts';
import { transferBetween } from '../../../engine/grid/transfer.ts';
import { fitInterpolation } from '../../../engine/methods/deflation/interpolation.ts';
import { AcousticLevel } from '../../../engine/physics/acoustic/level.ts';
import { physicsOf } from '../../../engine/session/discretise.ts';
import { noise, problemOf, relativeError } from '../../support/engine.ts';
import { combination, download, eachNode, operatorParts, transfer, upload } from '../../support/oracle.ts';
import { cellProperty, uniform } from '../../support/properties.ts';

const face = fc.constantFrom(...BOUNDARY_KINDS);
const cases = fc.record({
  cells: fc.record({ x: fc.integer({ min: 2, max: 70 }), y: fc.nat(34), z: fc.integer({ min: 2, max: 12 }) }),
  boundaries: fc.record({ xMin: face, xMax: face, yMin: face, yMax: face, top: face, bottom: face }),
  scheme: fc.constantFrom('compact', 'compact', 'second-order'),
  flat: fc.boolean(),
  lossy: fc.boolean(),
});
const vp = cellProperty({ x: [130], y: [70], z: [60] }, (x, y, z) => 1500 + 400 * x + 700 * y + 900 * z);

/** The same checks for any variant of the kernels. */
export function describeKernels(backend: Backend, instructions: string, precision: Precision) {
  describe(`${instructions} kernels in ${precision} precision`, () => {
    const tolerance = precision === 'single' ? 3e-6 : 1e-14;
    let machine: Machine;
    beforeAll(() => {
      vi.stubEnv('HELMWAVE_INSTRUCTIONS', instructions);
      machine = new Machine(backend, precision, 2 ** 27);
      expect(machine.runtime.instructions).toBe(instructions);
    });
    afterAll(() => void vi.unstubAllEnvs());

    const onOddGrids = (seed: number, check: (level: AcousticLevel, field: (seed: number) => Float64Array) => void) =>
      fc.assert(
        fc.asyncProperty(cases, async ({ cells, boundaries, scheme, flat, lossy }) => {
          const span = (count: number) => [0, 50 * count] as const;
          const problem = await problemOf({
            model: { vp, q: lossy ? uniform(20) : undefined },
            domain: { x: span(cells.x), y: flat ? undefined : span(cells.y + 2), z: span(cells.z) },
            ...{ boundaries, scheme, frequency: 5, spacing: 50, layerThickness: 130, solver: { precision } },
          });
          const mark = machine.used;
          check(new AcousticLevel(machine, physicsOf(problem)), (which) => noise(2 * problem.grid.unknowns, which));
          machine.release(mark);
        }),
        { seed: seed + 31 * instructions.length + precision.length, numRuns: 5 },
      );

    test('apply the operator and the mass as the oracle does', () =>
      onOddGrids(1, (level, field) => {
        const { space } = level;
        const { stiffness, mass, inertia } = operatorParts(level, field(1));
        const [input, output] = [upload(space, field(1)), space.allocate()];
        level.apply(input, output);
        const expected = combination([1, stiffness], [-1, inertia]);
        expect(relativeError(download(space, output), expected)).toBeLessThan(tolerance);
        level.mass(input, output);
        expect(relativeError(download(space, output), mass)).toBeLessThan(tolerance);
      }));

    test('give the same from steps fused in tiles as from one step after another', () =>
      onOddGrids(2, (level, field) => {
        const { space } = level;
        const [shift, weight] = [complex(1, 0.5), complex(0.11, 0.03)];
        const first = operatorParts(level, field(1));
        const shiftedRhs = combination([1, field(2)], [complex(0, -0.5), first.inertia]);
        const residual = combination([1, field(2)], [-1, first.stiffness], [1, first.inertia]);
        let expected = combination([1, field(1)], [weight, residual]);
        const steps = [1, 2, 3].map((i) => {
          const { stiffness, inertia } = operatorParts(level, expected);
          const rest = combination([1, shiftedRhs], [-1, stiffness], [shift, inertia]);
          expected = combination([1, expected], [weight, rest]);
          return { kind: 'relax', input: i % 2, output: 1 - (i % 2), rhs: 3, shift, weight } as const;
        });
        const vectors = [upload(space, field(1)), space.allocate(), upload(space, field(2)), space.allocate()];
        const resume = { kind: 'resume', input: 0, output: 1, rhs: 2, shiftedRhs: 3, shift, weight } as const;
        level.fused.program([resume, ...steps])(...vectors);
        expect(relativeError(download(space, vectors[0]), expected)).toBeLessThan(tolerance);
      }));

    test('form sums and inner products', () =>
      onOddGrids(3, ({ space }, field) => {
        const fields = Array.from({ length: 1 + ((7 * space.shape.x) % 19) }, (_, i) => field(i));
        const vectors = fields.map((values) => upload(space, values));
        const weights = fields.map((_, i) => complex(1 / (i + 1), i - 2));
        const expected = combination(
          ...fields.map((values, i): [(typeof weights)[0], Float64Array] => [weights[i], values]),
        );
        const output = space.allocate();
        const norm = space.combine(
          output,
          vectors.map((vector, i) => [vector, weights[i]] as const),
        );
        expect(relativeError(download(space, output), expected)).toBeLessThan(tolerance);
        const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, i) => sum + value * b[i], 0);
        expect(Math.abs(norm / Math.sqrt(dot(expected, expected)) - 1)).toBeLessThan(tolerance);
        const turned = combination([complex(0, -1), expected]);
        const products = space.dots(vectors, output).flatMap(({ re, im }) => [re, im]);
        const sums = fields.flatMap((values) => [dot(values, expected), dot(values, turned)]);
        expect(relativeError(products, sums)).toBeLessThan(5 * tolerance);
      }));

    test('restrict and prolong as the oracle does', async () => {
      let checked = 0;
      await onOddGrids(4, (level, field) => {
        if (!canCoarsenMesh(level.physics.mesh)) return;
        const [fine, coarse] = [level, level.coarser()];
        const weights = fitInterpolation(1);
        const values = field(1);
        eachNode(fine.space.shape, (at, { x }) => {
          if (fold(fine.mesh.axes.x, x).weight === 0) values.fill(0, at, at + 2);
        });
        const [up, down, scratch] = [upload(fine.space, values), coarse.space.allocate(), fine.space.allocate()];
        const { restrict, prolong } = transferBetween(fine, coarse, weights, 1);
        restrict(up, down, scratch);
        const restricted = transfer('down', fine.mesh, coarse.mesh, weights, values);
        expect(relativeError(download(coarse.space, down), restricted)).toBeLessThan(tolerance);
        prolong(down, up, scratch);
        const prolonged = transfer('up', fine.mesh, coarse.mesh, weights, restricted);
        expect(relativeError(download(fine.space, up), prolonged)).toBeLessThan(tolerance);
        checked++;
      });
      expect(checked).toBeGreaterThan(0);
    });
  });
}
