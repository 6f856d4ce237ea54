import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Machine } from '../../../../engine/compute/machine.ts';
import { type DirectedPoint, placePoints } from '../../../../engine/grid/points.ts';
import { discretise } from '../../../../engine/session/discretise.ts';
import { planSolve } from '../../../../engine/session/plan.ts';
import { PreparedProblem } from '../../../../engine/session/prepared-problem.ts';
import { allFaces, problemOf, relativeError } from '../../../support/engine.ts';
import { layered } from '../../../support/properties.ts';
import { type FlatMedium, flatLayerField } from '../../../support/wavenumber-integration.ts';

const FREQUENCY = 5;
const domain = { x: [0, 3000], z: [0, 1300] } as const;

function sea(floor: number, top: FlatMedium['top']): FlatMedium {
  const layers = [
    { top: 0, vp: 1500, density: 1025, q: 1e5 },
    { top: floor, vp: 1850, density: 2000, q: 120 },
    { top: floor + 330, vp: 3400, density: 2400, q: 200 },
  ];
  return { layers, top, frequency: FREQUENCY };
}

async function solveIn(
  medium: FlatMedium,
  source: DirectedPoint,
  receivers: DirectedPoint[],
  backend: 'auto' | 'wasm' = 'auto',
) {
  const property = (name: 'vp' | 'density' | 'q') =>
    layered(medium.layers.map((layer) => ({ top: layer.top, value: layer[name] as number })));
  const model = { vp: property('vp'), density: property('density'), q: property('q') };
  const boundaries = allFaces('pml', { top: medium.top === 'open' ? 'pml' : medium.top });
  const setting = { model, domain, boundaries, frequency: FREQUENCY, layerThickness: 1200 };
  const problem = await discretise(model, await problemOf({ ...setting, solver: { method: 'direct' } }), { backend });
  const plan = planSolve(problem.grid, problem.settings, { threads: 1, backend, shots: 1 });
  const prepared = new PreparedProblem(new Machine(plan.backend, 'single', plan.arenaBytes), problem, plan.method);
  const [result] = prepared.solve([{ sources: await placePoints(model, [source]) }], { receivers, field: 'window' });
  return { ...result, grid: problem.grid };
}

const line = (z: number) => [1500, 2130, 2870].map((x) => ({ x, y: 0, z }));
const exactAt = (medium: FlatMedium, { x, z }: DirectedPoint, points: DirectedPoint[]) =>
  flatLayerField(
    medium,
    { x, z },
    points.map((point) => ({ x: point.x, z: point.z })),
  );

test('wherever the sea floor lies in its cell, points on either side of it are right at 6 points per wavelength', async () => {
  const property = fc.asyncProperty(
    fc.oneof(fc.double({ min: 60, max: 850, noNaN: true }), fc.constantFrom(100, 650, 700)),
    fc.constantFrom('free', 'rigid', 'open'),
    fc.integer({ min: -40, max: 40 }),
    async (floor, top, rise) => {
      const [medium, source] = [sea(floor, top), { x: 310, y: 0, z: floor + rise + 0.5 }];
      const receivers = [12, floor - 0.5, floor + 0.5, floor + 345].flatMap(line);
      const { receivers: values, grid } = await solveIn(medium, source, receivers);
      expect(grid.pointsPerWavelength).toBeCloseTo(6, 6);
      expect(relativeError(values, exactAt(medium, source, receivers))).toBeLessThan(0.01);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 14 });
});

test.each([
  [163, 'auto'],
  [718, 'wasm'],
] as const)('the wavefield is right on each row of nodes around a sea floor at %i m (%s)', async (floor, backend) => {
  const [medium, source] = [sea(floor, 'free'), { x: 310, y: 0, z: 9 }];
  const { field, grid } = await solveIn(medium, source, [], backend);
  const { shape, spacing } = grid.window;
  const columns = [24, 33, 41, 52, 58];
  for (let row = Math.floor(floor / spacing.z) - 2; row < floor / spacing.z + 9; row++) {
    const values = columns.flatMap((x) => [0, 1].map((part) => field?.[2 * (row * shape.x + x) + part] as number));
    const points = columns.map((x) => ({ x: x * spacing.x, y: 0, z: row * spacing.z }));
    expect(relativeError(values, exactAt(medium, source, points))).toBeLessThan(0.006);
  }
});

test.each([0, 162, 164, 900])(
  'the slopes of the pressure at a depth of %i m are those of the exact field',
  async (z) => {
    const [medium, source] = [sea(163, 'free'), { x: 310, y: 0, z: 60 }];
    for (const axis of z === 0 ? (['z'] as const) : (['x', 'z'] as const)) {
      const direction = { x: 0, y: 0, z: 0, [axis]: 1 };
      const { receivers } = await solveIn(
        medium,
        source,
        line(z).map((point) => ({ ...point, direction })),
      );
      const [here, beyond] = [0, 0.01].map((shift) =>
        exactAt(
          medium,
          source,
          line(z).map((point) => ({ ...point, [axis]: point[axis] + shift })),
        ),
      );
      expect(
        relativeError(
          receivers,
          beyond.map((value, i) => (value - here[i]) / 0.01),
        ),
      ).toBeLessThan(0.008);
    }
  },
);

test('reciprocity holds between points beside two contrasts', async () => {
  const medium = sea(163, 'free');
  const [a, b] = [
    { x: 310, y: 0, z: 150 },
    { x: 2400, y: 0, z: 500 },
  ];
  const [there, back] = [await solveIn(medium, a, [b]), await solveIn(medium, b, [a])];
  expect(
    relativeError(
      there.receivers.map((value) => value * 1025),
      back.receivers.map((value) => value * 2400),
    ),
  ).toBeLessThan(1e-4);
});

test.each([110, 420])('the data do not jump as a contrast %i m below the sea floor grows into a fit', async (below) => {
  const values: number[] = [];
  for (let density = 2030; density <= 2120; density += 1.5) {
    const layers = [...sea(280, 'free').layers.slice(0, 2), { top: 280 + below, vp: 1850, density, q: 120 }];
    const { receivers } = await solveIn({ ...sea(280, 'free'), layers }, { x: 310, y: 0, z: 270 }, line(300));
    values.push(receivers[0] / Math.hypot(receivers[0], receivers[1]));
  }
  const differences = (list: number[]) => list.slice(1).map((value, i) => value - list[i]);
  // A fit that came on at once leaves 8e-5 here, and rounding 1e-5.
  expect(Math.max(...differences(differences(differences(values))).map(Math.abs))).toBeLessThan(4e-5);
});

test('receivers are right at every depth in and around beds of fast rock, each against the field near it', async () => {
  // One thin bed is among the examples. Stacks of them are among the manual's limits.
  const bed = fc.record({
    thickness: fc.integer({ min: 220, max: 260 }),
    vp: fc.integer({ min: 1700, max: 4800 }),
    density: fc.integer({ min: 1800, max: 2600 }),
  });
  const depths = Array.from({ length: 24 }, (_, i) => 15 + 53.3 * i);
  const receivers = depths.flatMap((z) => [1013, 1890].map((x) => ({ x, y: 0, z })));
  const source = { x: 100, y: 0, z: 60 };
  const check = async (
    floor: number,
    top: FlatMedium['top'],
    beds: { thickness: number; vp: number; density: number }[],
  ) => {
    const tops = beds.map((_, i) => beds.slice(0, i).reduce((sum, { thickness }) => sum + thickness, floor));
    const layers = [{ top: 0, vp: 1500, density: 1030 }, ...beds.map((each, i) => ({ ...each, top: tops[i] }))];
    const medium = { layers: layers.map((layer) => ({ ...layer, q: 200 })), top, frequency: FREQUENCY };
    const [found, exact] = [(await solveIn(medium, source, receivers)).receivers, exactAt(medium, source, receivers)];
    for (const i of depths.keys()) {
      const near = exact.slice(4 * Math.max(0, i - 1), 4 * (i + 2));
      const miss = Math.hypot(...found.subarray(4 * i, 4 * i + 4).map((value, j) => value - exact[4 * i + j]));
      expect((miss / Math.hypot(...near)) * Math.sqrt(near.length / 4)).toBeLessThan(0.03);
    }
  };
  const beds = fc.array(bed, { minLength: 3, maxLength: 4 });
  const tunnel = [
    { thickness: 85, vp: 4720, density: 2360 },
    { thickness: 490, vp: 1730, density: 1980 },
  ];
  await fc.assert(fc.asyncProperty(fc.integer({ min: 150, max: 480 }), fc.constantFrom('free', 'open'), beds, check), {
    seed: 2,
    numRuns: 8,
    examples: [[451, 'open', tunnel]],
  });
});

test.each([520, 610])(
  'a streamer is right over a sea floor at %i m, whose fit begins on the surface',
  async (floor) => {
    const [medium, source, receivers] = [sea(floor, 'free'), { x: 310, y: 0, z: 9 }, line(12)];
    const { receivers: values } = await solveIn(medium, source, receivers);
    expect(relativeError(values, exactAt(medium, source, receivers))).toBeLessThan(0.004);
  },
);

test.each([11.3, 12, 12.5, 12.8, 13.4])(
  'a thin bed of fast rock %d cells under a free surface is right, whichever of its faces is fitted from there',
  async (cells) => {
    const layers = [
      { top: 0, vp: 1500, density: 1020, q: 1e5 },
      { top: 120, vp: 2000, density: 1900, q: 200 },
      { top: 50 * cells + 0.01, vp: 5500, density: 2900, q: 200 },
      { top: 50 * cells + 78, vp: 2500, density: 2100, q: 200 },
    ];
    const [medium, source] = [{ layers, top: 'free', frequency: FREQUENCY } as const, { x: 240, y: 0, z: 12 }];
    const { receivers } = await solveIn(medium, source, line(12));
    expect(relativeError(receivers, exactAt(medium, source, line(12)))).toBeLessThan(0.006);
  },
);
