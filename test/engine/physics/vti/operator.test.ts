import fc from 'fast-check';
import { expect, test } from 'vitest';
import { complex } from '../../../../engine/complex.ts';
import { chooseBackend } from '../../../../engine/compute/backends.ts';
import { Machine } from '../../../../engine/compute/machine.ts';
import { STENCILS } from '../../../../engine/physics/acoustic/stencil.ts';
import { VtiDispersion } from '../../../../engine/physics/vti/dispersion.ts';
import { VtiLevel } from '../../../../engine/physics/vti/level.ts';
import { Planes } from '../../../../engine/physics/vti/plane.ts';
import { physicsOf } from '../../../../engine/session/discretise.ts';
import { allFaces, noise, problemOf, relativeError, solveAt } from '../../../support/engine.ts';
import { combination, download, eachNode, upload } from '../../../support/oracle.ts';
import { cellProperty, uniform } from '../../../support/properties.ts';

const blocks = (value: (x: number, y: number, z: number) => number) =>
  cellProperty({ x: [130], y: [70], z: [60] }, value);
const rockWith = (gap: number) => ({
  vp: blocks((x, y, z) => 1500 + 400 * x + 200 * y + 300 * z),
  density: blocks((x, y, z) => 1000 + 500 * x + 200 * y + 600 * z),
  q: uniform(30),
  epsilon: blocks((x, y, z) => 0.05 * y + gap * x * z),
  delta: blocks((x, y) => 0.05 * y - 0.02 * x),
});

const side = fc.constantFrom('pml', 'sponge', 'free', 'rigid');
const cases = fc.record({
  cells: fc.record({
    x: fc.integer({ min: 4, max: 50 }),
    y: fc.integer({ min: 2, max: 60 }),
    z: fc.integer({ min: 3, max: 8 }),
  }),
  boundaries: fc.record({
    xMin: side,
    xMax: side,
    yMin: side,
    yMax: side,
    top: side,
    bottom: fc.constant('sommerfeld'),
  }),
});

/** kappa times a field. */
function timesKappa(level: VtiLevel, field: Float64Array) {
  const product = new Float64Array(field.length);
  eachNode(level.space.shape, (at, { x, y, z }) => {
    const { re, im } = level.kappaAt(x, y, z);
    product.set([re * field[at] - im * field[at + 1], re * field[at + 1] + im * field[at]], at);
  });
  return product;
}

/** A u from p = Mz u, by the plain code that spreads a source. */
function productOf(level: VtiLevel, u: Float64Array, p: Float64Array) {
  const { m1 } = level.physics.stencil;
  const [planes, { shape }] = [new Planes(level.physics, level.rocks), level.space];
  const vertical = combination([1 / m1, u], [-1 / m1, p], [-1, timesKappa(level, p)]);
  const stress = Float64Array.from(p);
  eachNode(shape, (at, { x, y, z }) => {
    for (const i of [at, at + 1]) stress[i] *= level.rocks.at('stretch', x, y, z);
  });
  const plane = (values: Float64Array, z: number) =>
    values.subarray(2 * z * shape.x * shape.y).subarray(0, 2 * shape.x * shape.y);
  for (let z = 0; z < shape.z; z++) planes.spread(planes.whole, z, plane(vertical, z), plane(stress, z));
  return vertical;
}

test.each([
  ['auto', 'single'],
  ['wasm', 'double'],
] as const)('the kernels agree with plain code, fused or not: %s, %s', async (backend, precision) => {
  const machine = new Machine(chooseBackend(backend), precision, 2 ** 27);
  const tolerance = precision === 'single' ? 2e-5 : 1e-13;
  const smoothings = new Set<number | undefined>();
  for (const [seed, [flat, gap]] of [
    [true, 0.01],
    [true, 0.15],
    [false, 0.01],
    [false, 0.15],
  ].entries()) {
    const check = fc.asyncProperty(cases, async ({ cells, boundaries }) => {
      const span = (count: number) => [0, 50 * count] as const;
      const domain = { x: span(cells.x), y: flat ? undefined : span(cells.y), z: span(cells.z) };
      const setting = { domain, boundaries, frequency: 5, spacing: 50, layerThickness: 130, solver: { precision } };
      const problem = await problemOf({ model: rockWith(Number(gap)), ...setting });
      smoothings.add(problem.grid.anisotropy?.smoothing);
      const mark = machine.used;
      const level = new VtiLevel(machine, physicsOf(problem));
      const { space } = level;
      const [u, rhs] = [1, 2].map((which) => noise(2 * problem.grid.unknowns, which));
      const [input, output] = space.allocateMany(2);
      const mapped = (map: VtiLevel['apply'], field: Float64Array) => {
        map(upload(space, field), output);
        return download(space, output);
      };
      expect(relativeError(mapped(level.apply, u), productOf(level, u, mapped(level.mass, u)))).toBeLessThan(tolerance);

      const [shift, weight, excess] = [complex(1, 0.5), complex(0.11, 0.03), complex(0, 0.5)];
      let expected = u;
      for (let i = 0; i < 4; i++) {
        const shifted = timesKappa(level, combination([1, expected], [-1, u]));
        const residual = combination([1, rhs], [-1, mapped(level.apply, expected)], [excess, shifted]);
        expected = combination([1, expected], [weight, residual]);
      }
      const corrected = upload(space, u);
      level.correction({ shift, weights: new Array(4).fill(weight) }, input)(upload(space, rhs), corrected);
      expect(relativeError(download(space, corrected), expected)).toBeLessThan(tolerance);
      machine.release(mark);
    });
    await fc.assert(check, { seed: seed + precision.length, numRuns: 2 });
  }
  expect([...smoothings].sort()).toEqual([0, 1]);
});

test('the phase of a plane wave is right in every direction, and no shear wave fits on the grid', () => {
  const { m1 } = STENCILS.fine;
  const rocks = fc.record({
    delta: fc.double({ min: -0.15, max: 0.25, noNaN: true }),
    gap: fc.double({ min: -0.1, max: 0.3, noNaN: true }),
    sampling: fc.double({ min: 7.5, max: 20, noNaN: true }),
  });
  const property = fc.property(rocks, ({ delta, gap, sampling }) => {
    const [k, normal] = [(2 * Math.PI) / sampling, 1 + 2 * delta];
    const rock = new VtiDispersion({ stencil: STENCILS.fine, omega: complex(k), mesh: { step: 1 } }, 1);
    rock.evaluate(1, 0, 2 * delta, normal * gap, normal * gap * gap);
    const difference = (wavenumber: number) => 2 - 2 * Math.cos(wavenumber);
    const down = (kz: number) => difference(kz) / (1 - m1 * difference(kz));
    const denominator = (d: number) => 1 - (m1 + rock.re - rock.root ** 2 * d) * d;
    for (let share = 0.1; share <= 1; share += 0.1) {
      const kx = share * k * (normal + gap) ** -0.5;
      const kz = Math.sqrt(Math.max(0, k * k - (normal * kx * kx) / (1 - (gap * kx * kx) / (k * k))));
      const symbol = down(kz) - down(k) + (rock.stretch ** 2 * difference(kx)) / denominator(difference(kx));
      expect(Math.abs(symbol) / (2 * k * k)).toBeLessThan(8e-5 + (0.008 * gap * gap) / normal ** 2);
    }
    for (let d = difference(1.2 * k * (normal + gap) ** -0.5); d <= 4; d += 0.02) {
      for (const kz of [0, Math.PI])
        expect((down(kz) - down(k)) * denominator(d) + rock.stretch ** 2 * d).toBeGreaterThan(0);
    }
  });
  fc.assert(property, { seed: 16, numRuns: 200 });
});

test.each([2, 3])('reciprocity holds in %iD, in rock that varies every way', async (dimensions) => {
  const points = [
    { x: 210, y: 40, z: 170 },
    { x: 55, y: 130, z: 20 },
  ].map((point) => ({ ...point, y: dimensions === 3 ? point.y : 0 }));
  const { results, grid } = await solveAt(
    {
      model: rockWith(0.15),
      domain: { x: [0, 400], y: dimensions === 3 ? [0, 200] : undefined, z: [0, 250] },
      boundaries: allFaces('pml', { top: 'free', xMax: 'rigid' }),
      ...{ frequency: 5, spacing: 50 },
      solver: { method: dimensions === 3 ? 'deflation' : 'direct', precision: 'double', tolerance: 1e-10 },
    },
    points,
    points,
  );
  expect(grid.anisotropy?.smoothing).toBe(1);
  const [first, second] = dimensions === 3 ? [2100, 1200] : [2100, 1000];
  const heard = (shot: number, density: number) =>
    results[shot].receivers.subarray(2 - 2 * shot, 4 - 2 * shot).map((value) => value * density);
  expect(relativeError(heard(0, first), heard(1, second))).toBeLessThan(1e-7);
});
