import fc from 'fast-check';
import { expect, test } from 'vitest';
import { errorOf, gridOf } from '../../../app/workflows/papers/model-problem.ts';
import { eachNode } from '../../../engine/axes.ts';
import { ONE } from '../../../engine/complex.ts';
import { Machine } from '../../../engine/compute/machine.ts';
import { InputError } from '../../../engine/errors.ts';
import { filterModel } from '../../../engine/grid/medium.ts';
import type { GridRequest } from '../../../engine/grid/request.ts';
import { System } from '../../../engine/methods/papers/system.ts';
import { AcousticLevel } from '../../../engine/physics/acoustic/level.ts';
import { derivedLevels, galerkinLevels } from '../../../engine/physics/second-order/deflation-levels.ts';
import { derivedStencils } from '../../../engine/physics/second-order/derived-stencils.ts';
import { closedOff, constantWavenumber, threeLayers, wedge } from '../../../models/problems/catalogue.ts';
import { allFaces, noise, relativeError } from '../../support/engine.ts';
import { download, upload } from '../../support/oracle.ts';
import { solveHere } from '../../support/papers.ts';

/** The middle row of the 2D Laplacian's stencil, and of that of k^2. */
function middleRows(level: number) {
  const { stiffness, mass } = derivedStencils(level);
  const middle = (mass.length - 1) / 2;
  return {
    laplacian: stiffness.map((value, i) => value * mass[middle] + mass[i] * stiffness[middle]),
    wavenumber: mass.map((value) => value * mass[middle]),
  };
}

test("the derived stencils are those of Chen's (4.13), (4.16) and section 5.1.1", () => {
  expect(middleRows(2).laplacian.map((value) => value * 1024)).toEqual([-98, 56, 980, 56, -98]);
  expect(middleRows(2).wavenumber.map((value) => value * 64 ** 2)).toEqual([70, 1960, 4900, 1960, 70]);
  expect(middleRows(3).laplacian.map((value) => value * 4096 * 1024)).toEqual([
    -11956, -354088, 384244, 2945488, 384244, -354088, -11956,
  ]);
  expect(
    middleRows(3)
      .wavenumber.map((value) => value * 4096 ** 2)
      .slice(0, 4),
  ).toEqual([8092, 2605624, 30935716, 65480464]);
  expect(derivedStencils(6).mass).toHaveLength(7);
});

test('for constant k, the separable operator is the Galerkin product wherever no face radiates', async () => {
  const face = fc.constantFrom('free', 'rigid', 'pml');
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(2, 3), fc.nat(3), face, face, async (dimension, extra, low, high) => {
      const problem = constantWavenumber(dimension, 4, 12 + extra);
      const boundaries = allFaces(low, { xMax: high, bottom: high });
      const { prepared, grid } = await solveHere(
        problem,
        { method: 'cslp', inverse: 'none', maxIterations: 1 },
        { boundaries, layerThickness: 0.1 },
      );
      const system = new System(grid, new AcousticLevel(new Machine('wasm', 'double', 2 ** 26), prepared.fine.physics));
      const finest = { operator: system.operator, shifted: () => system.shifted(ONE) };
      const coarsenings = system.coarsenings(dimension === 2 ? 3 : 2);
      const [derived, product] = [
        derivedLevels(finest, coarsenings, ONE, system.links),
        galerkinLevels(finest, coarsenings),
      ].map((levels) => {
        const { operator, transfer } = levels[coarsenings.length];
        const { space } = coarsenings[coarsenings.length - 1].fine;
        const { x, y, z } = space.shape;
        const [input, output] = [operator.space.allocate(), operator.space.allocate()];
        transfer?.restrict(upload(space, noise(2 * x * y * z, 1)), input);
        operator.apply(input, output);
        return download(operator.space, output);
      });
      expect(relativeError(derived, product)).toBeLessThan(1e-12);
    }),
    { seed: 3, numRuns: 12 },
  );
});

test("MADP solves the thesis's equations on the wedge, written out node by node", async () => {
  const [cells, h, omega] = [36, 600 / 36, 2 * Math.PI * 5];
  const { field, grid } = await solveHere(wedge(5, cells), { method: 'madp', tolerance: 1e-11 });
  const { x: nx, z: nz } = grid.window.shape;
  const mirrored = (index: number, count: number) => Math.min(Math.abs(index), 2 * (count - 1) - index);
  const at = (i: number, j: number, part: number) => field[2 * (mirrored(j, nz) * nx + mirrored(i, nx)) + part];
  let worst = 0;
  eachNode(grid.window.shape, (i, _, j) => {
    const [x, z] = [i * h, j * h];
    const kh = (omega * h) / (z < 400 + x / 6 - 1e-6 ? 2000 : z > 800 - x / 3 + 1e-6 ? 3000 : 1500);
    const faces = Number(i % (nx - 1) === 0) + Number(j % (nz - 1) === 0);
    const [re, im] = [0, 1].map(
      (part) =>
        (4 - kh * kh) * at(i, j, part) -
        at(i - 1, j, part) -
        at(i + 1, j, part) -
        at(i, j - 1, part) -
        at(i, j + 1, part),
    );
    // A source on a face acts on half a cell.
    const source = i === cells / 2 && j === 0 ? 2 : 0;
    worst = Math.max(worst, Math.hypot(re + 2 * faces * kh * at(i, j, 1) - source, im - 2 * faces * kh * at(i, j, 0)));
  });
  expect(worst).toBeLessThan(1e-9);
});

test.each([
  [2, 'madp'],
  [2, 'direct'],
  [3, 'cslp'],
] as const)(
  'the closed-off problem in %iD converges at second order to its exact solution, by %s',
  async (dimension, method) => {
    const errors = [];
    for (const cells of [16, 32]) {
      const problem = closedOff(dimension, 5, cells);
      const { grid, field } = await solveHere(problem, { method });
      expect(field[0]).toBe(1);
      errors.push(errorOf(problem, grid, field) ?? Number.NaN);
    }
    expect(errors[0] / errors[1]).toBeGreaterThan(3.7);
    expect(errors[0] / errors[1]).toBeLessThan(4.3);
  },
);

test.each([
  [2, 'standard', 0.3],
  [2, 'nine-point', 0.3],
  [2, 'bilinear', 0.3],
  [3, 'standard', 0.4],
] as const)(
  "in %iD with the %s stencil, Erlangga's boundary reflects far less than Sommerfeld's",
  async (dimension, stencil, share) => {
    const problem = constantWavenumber(dimension, dimension === 2 ? 15 : 8, dimension === 2 ? 48 : 16);
    const solve = async (changes: Partial<GridRequest>) =>
      (await solveHere(problem, { method: 'cslp', tolerance: 1e-5 }, { stencil, ...changes })).field;
    const open = await solve({ boundaries: allFaces('pml') });
    const [first, second] = [
      relativeError(await solve({}), open),
      relativeError(await solve({ radiation: 'second-order' }), open),
    ];
    expect(second).toBeLessThan(share * first);
  },
);

test("at 8 points per wavelength, the nine-point stencil has a fraction of the five-point one's error", async () => {
  const problem = { ...constantWavenumber(2, 50, 64), boundary: 'pml' } as const;
  const away = ({ field }: { field: Float64Array }) => field.slice(0, 2 * 65 * 24);
  const exact = away(await solveHere(problem, { method: 'direct' }, { scheme: 'compact' }));
  const errorWith = async (stencil: GridRequest['stencil']) =>
    relativeError(away(await solveHere(problem, { tolerance: 1e-5 }, { stencil })), exact);
  expect(await errorWith('nine-point')).toBeLessThan(0.2 * (await errorWith('standard')));
});

test('the second-order scheme keeps a model that lies on its nodes, and the compact one filters it', async () => {
  const problem = threeLayers(5, 12);
  const column = async (scheme: GridRequest['scheme']) => {
    const { compliance, shape } = (await filterModel(problem, await gridOf(problem, { scheme }), 'double')).medium;
    return Array.from({ length: shape.y }, (_, y) => Number(Math.sqrt(compliance[y * shape.x]).toFixed(5)));
  };
  const layers = [1.2, 1.2, 1.2, 1.2, 1, 1, 1, 1, 1.5, 1.5, 1.5, 1.5, 1.5];
  expect(await column('second-order')).toEqual(layers);
  expect(await column('compact')).not.toEqual(layers);
});

test.each<[Partial<GridRequest>, RegExp, (2 | 3)?]>([
  [{ stencil: 'nine-point', scheme: 'compact' }, /belongs to the second-order scheme/],
  [{ stencil: 'nine-point' }, /2D only/, 3],
  [{ dirichlet: 1 }, /there is none/],
  [{ radiation: 'second-order', boundaries: allFaces('pml') }, /there is neither/],
  [
    { dirichlet: 1, radiation: 'second-order', boundaries: allFaces('sommerfeld', { top: 'free' }) },
    /needs the standard stencil/,
  ],
])('the grid %j is refused', async (changes, reason, dimension = 2) => {
  const grid = gridOf(constantWavenumber(dimension, 5, 8), changes);
  await expect(grid).rejects.toThrow(InputError);
  await expect(grid).rejects.toThrow(reason);
});
