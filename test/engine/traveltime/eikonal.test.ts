import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nodeCount } from '../../../engine/axes.ts';
import { Eikonal } from '../../../engine/traveltime/eikonal.ts';
import { groundOf } from '../../../engine/traveltime/ground.ts';
import { shareOfDepth, slownessOnLattice } from '../../../engine/traveltime/mesh.ts';
import { MarcherPool } from '../../../engine/traveltime/pool.ts';
import { apart, linearMedium, spaced } from '../../support/first-arrivals.ts';

/** 2000 by 1000 m, and 1000 m across in 3D. */
function latticeAt(step: number, solid = false) {
  const shape = { x: 2000 / step + 1, y: solid ? 1000 / step + 1 : 1, z: 1000 / step + 1 };
  return { shape, spacing: { x: step, y: step, z: step }, origin: { x: 0, y: 0, z: 0 } };
}

function slownessOf({ shape, spacing }, velocity) {
  return new Float64Array(nodeCount(shape)).map((_, node) => {
    const [x, y, z] = [node % shape.x, Math.floor(node / shape.x) % shape.y, Math.floor(node / shape.x / shape.y)];
    return 1 / velocity({ x: x * spacing.x, y: y * spacing.y, z: z * spacing.z });
  });
}

function worstError(lattice, { velocity, time }, source, receivers, surface?) {
  const times = new Eikonal(groundOf(lattice, surface), slownessOf(lattice, velocity)).march(source, receivers);
  return Math.max(...receivers.map((receiver, i) => Math.abs(times[i] / time(source, receiver) - 1)));
}

const within = (max: number) => fc.integer({ min: 0, max: 10 * max }).map((tenths) => tenths / 10);
const places = fc.record({ x: within(2000), y: within(1000), z: within(500) });
const scattered = spaced(40, 3, 1997).map((x, i) => ({ x, y: (i * 377) % 1000, z: i % 2 ? 0 : (i * 53) % 500 }));

test('a uniform medium is exact, wherever the source lies', () => {
  const uniform = { velocity: () => 1700, time: (a, b) => apart(a, b) / 1700 };
  const property = fc.property(places, (source) => worstError(latticeAt(100, true), uniform, source, scattered) < 1e-9);
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test.each([false, true])('a tilted gradient is within half a percent (3D: %s)', (solid) => {
  const medium = linearMedium(1500, { x: 0.05, z: 0.9 });
  const flatten = (point) => (solid ? point : { ...point, y: 0 });
  const property = fc.property(places, (source) => {
    expect(worstError(latticeAt(solid ? 40 : 20, solid), medium, flatten(source), scattered.map(flatten))).toBeLessThan(
      0.005,
    );
  });
  fc.assert(property, { seed: 2, numRuns: solid ? 4 : 20 });
});

test('the error falls with the square of the spacing', () => {
  const receivers = spaced(9, 1000, 1800).map((x) => ({ x, y: 0, z: 600 }));
  const [coarse, fine] = [20, 10].map((step) =>
    worstError(latticeAt(step), linearMedium(1500, { z: 1 }), { x: 200, y: 0, z: 200 }, receivers),
  );
  // First order would give 2, and second order tends to 4.
  expect(coarse / fine).toBeGreaterThan(3);
});

test.each([0.1, 0.4, 0.8])('a wave goes round a valley whose sides dip by %s, and not through its air', (dip) => {
  const surface = (x) => 53 + dip * (1000 - Math.abs(x - 1000));
  const at = (x) => ({ x, y: 0, z: surface(x) });
  const time = (a, b) => (b.x < 1000 ? apart(a, b) : apart(a, at(1000)) + apart(at(1000), b)) / 1000;
  const receivers = spaced(60, 150, 1950).map(at);
  // The top nodes lie up to a cell above the floor, which cuts the corner there by up to this many metres.
  const shortcut = 2 * 10 * dip;
  expect(worstError(latticeAt(10), { velocity: () => 1000, time }, at(113), receivers, surface)).toBeLessThan(
    shortcut / 900,
  );
});

test('a plane that dips along x and y delays no wave', () => {
  const surface = (x, y) => 20 + 0.15 * x + 0.25 * y;
  const [source, ...receivers] = [{ x: 930, y: 410 }, ...scattered].map(({ x, y }) => ({ x, y, z: surface(x, y) }));
  const uniform = { velocity: () => 1000, time: (a, b) => apart(a, b) / 1000 };
  expect(worstError(latticeAt(40, true), uniform, source, receivers, surface)).toBeLessThan(0.005);
});

const ground = groundOf(latticeAt(10), (x) => 60 + 40 * Math.sin(x / 250));
const mesh = { shape: { x: 41, y: 1, z: 20 }, growth: 1.1 };
const onMesh = (value) =>
  new Float64Array(nodeCount(mesh.shape)).map((_, node) =>
    value((node % 41) / 40, shareOfDepth(mesh, Math.floor(node / 41))),
  );
const fans = spaced(24, 100, 600).map((x) => ({
  source: { x, y: 0, z: 110 },
  receivers: spaced(6, 900, 1900).map((to) => ({ x: to, y: 0, z: 110 })),
}));
const model = onMesh((_, depth) => -Math.log(1000 + 2500 * depth));

async function solved(values: Float64Array, own = fans, threads = 1) {
  const pool = new MarcherPool(ground, own, { threads, mesh });
  const results = await pool.solve(slownessOnLattice(mesh, ground, values)).finally(() => pool.close());
  return { results, coverage: pool.coverage.slice() };
}

test("a ray's row is the derivative of its time", async () => {
  const bump = onMesh((x, depth) => 0.01 * Math.exp(-(((x - 0.45) / 0.25) ** 2) - ((depth - 0.35) / 0.25) ** 2));
  const one = async (factor) =>
    (
      await solved(
        model.map((value, i) => value + factor * bump[i]),
        fans.slice(0, 1),
      )
    ).results[0];
  const [{ rows }, more, less] = [await one(0), await one(1), await one(-1)];
  for (const ray of more.times.keys()) {
    let change = 0;
    for (let k = rows.start[ray]; k < rows.start[ray + 1]; k++) change += rows.re[k] * bump[rows.index[k]];
    expect(change / ((more.times[ray] - less.times[ray]) / 2)).toBeCloseTo(1, 1);
  }
});

test('threads change no bit of the times, the rays or the coverage', async () => {
  expect(await solved(model, fans, 3)).toEqual(await solved(model));
});
