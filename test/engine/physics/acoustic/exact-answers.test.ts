import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BOUNDARY_KINDS, type Point } from '../../../../engine/grid/geometry.ts';
import { allFaces, relativeError, type Setting, scatter, solveAt } from '../../../support/engine.ts';
import { cellProperty, layered, uniform } from '../../../support/properties.ts';
import { flatLayerField } from '../../../support/wavenumber-integration.ts';

const [VELOCITY, FREQUENCY] = [1500, 5];
const K = (2 * Math.PI * FREQUENCY) / VELOCITY;
const water = { model: { vp: uniform(VELOCITY) }, frequency: FREQUENCY };
const box = { x: [0, 1530], y: [0, 1210], z: [0, 1090] } as const;
const section = { x: [0, 3070], z: [0, 1490] } as const;
const source = { x: 312.3, y: 577.7, z: 131.9 };
const lineSource = { ...source, y: 0 };

const distance = (a: Point, b: Point) => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);
const wave = (size: number, phase: number) => [size * Math.cos(phase), size * Math.sin(phase)];

const spherical = (r: number, decay = 0) => wave(Math.exp(-decay * r) / (4 * Math.PI * r), K * r);

/** (i / 4) H0(k r), from its integral along the path of steepest descent. */
function cylindrical(r: number) {
  let [re, im] = [0, 0];
  for (let t = 0.005; t < 6; t += 0.01) {
    const slope = (t * t) / (2 * K * r);
    const [a, b] = wave(
      0.01 * Math.exp(-t * t) * (1 + slope * slope) ** -0.25,
      K * r + Math.PI / 4 - Math.atan(slope) / 2,
    );
    [re, im] = [re + a, im + b];
  }
  return [re, im].map((part) => part / (Math.PI * Math.sqrt(2 * K * r)));
}

/** The error against a sum of images, each a place and a sign. */
async function errorOf(setting: Setting, images: [Point, number][], green: (r: number) => number[]) {
  const receivers = scatter(setting.domain, images[0][0], 300);
  const solved = await solveAt(setting, [images[0][0]], receivers);
  expect(solved).toMatchObject({ converged: true, notes: [] });
  const exact = receivers.flatMap((at) =>
    [0, 1].map((part) => images.reduce((sum, [from, sign]) => sum + sign * green(distance(at, from))[part], 0)),
  );
  return relativeError(solved.receivers, exact);
}

describe("Green's functions", () => {
  test('a point source in 3D', async () => {
    expect(await errorOf({ ...water, domain: box }, [[source, 1]], spherical)).toBeLessThan(0.005);
  });

  test('a line source in 2D', async () => {
    expect(await errorOf({ ...water, domain: section }, [[lineSource, 1]], cylindrical)).toBeLessThan(0.005);
  });

  test('Q damps as exp(-k r / 2Q)', async () => {
    const setting = { ...water, model: { ...water.model, q: uniform(15) }, domain: box };
    expect(await errorOf(setting, [[source, 1]], (r) => spherical(r, K / 30))).toBeLessThan(0.005);
  });

  test('a complex frequency damps as exp(-damping r / v)', async () => {
    const setting = { ...water, domain: box, damping: 2 };
    expect(await errorOf(setting, [[source, 1]], (r) => spherical(r, 2 / VELOCITY))).toBeLessThan(0.005);
  });

  test('a jump in density alone reflects like an image of strength (rho2 - rho1) / (rho2 + rho1)', async () => {
    const density = layered([
      { top: 0, value: 1000 },
      { top: 1013, value: 2000 },
    ]);
    const receivers = scatter({ ...section, z: [0, 850] }, lineSource, 300);
    const solved = await solveAt(
      { ...water, model: { ...water.model, density }, domain: section },
      [lineSource],
      receivers,
    );
    const image = { ...lineSource, z: 2 * 1013 - lineSource.z };
    const exact = receivers.flatMap((at) =>
      cylindrical(distance(at, lineSource)).map((part, i) => part + cylindrical(distance(at, image))[i] / 3),
    );
    expect(relativeError(solved.receivers, exact)).toBeLessThan(0.01);
  });
});

describe('boundaries', () => {
  const mirrors = {
    top: ['z', 0],
    bottom: ['z', 1],
    xMin: ['x', 0],
    xMax: ['x', 1],
    yMin: ['y', 0],
    yMax: ['y', 1],
  } as const;
  const reflecting = Object.keys(mirrors).flatMap((face) => ['free', 'rigid'].map((kind) => [kind, face] as const));

  test.each(reflecting)('a %s %s face acts as an image source', async (kind, face) => {
    const [axis, end] = mirrors[face];
    const image = { ...source, [axis]: 2 * box[axis][end] - source[axis] };
    const setting = { ...water, domain: box, boundaries: allFaces('pml', { [face]: kind }) };
    const images: [Point, number][] = [
      [source, 1],
      [image, kind === 'free' ? -1 : 1],
    ];
    expect(await errorOf(setting, images, spherical)).toBeLessThan(0.006);
  });

  test('a sponge absorbs', async () => {
    const centre = { x: 1500, y: 0, z: 700 };
    const setting = { ...water, domain: section, boundaries: allFaces('sponge') };
    expect(await errorOf(setting, [[centre, 1]], cylindrical)).toBeLessThan(0.02);
  });

  test('a Sommerfeld face lets out a plane wave that meets it head on', async () => {
    // Between rigid walls less than half a wavelength apart, only a plane wave travels.
    const domain = { x: [0, 3000], z: [0, 100] } as const;
    const boundaries = allFaces('rigid', { xMin: 'sommerfeld', xMax: 'sommerfeld' });
    const from = { x: 1000, y: 0, z: 50 };
    const plane = (r: number) => wave(1 / (2 * K * 100), K * r + Math.PI / 2);
    const receivers = [0, 17, 333, 1666, 2222, 2981, 3000].map((x) => ({ x, y: 0, z: 50 }));
    const solved = await solveAt({ ...water, domain, boundaries, pointsPerWavelength: 12 }, [from], receivers);
    const exact = receivers.flatMap((at) => plane(distance(at, from)));
    expect(relativeError(solved.receivers, exact)).toBeLessThan(0.01);
  });

  test('a closed, lossy box rings as the sum of its images', async () => {
    const domain = { x: [0, 1130], z: [0, 770] } as const;
    const boundaries = allFaces('rigid', { top: 'free' });
    const receivers = scatter(domain, lineSource, 200);
    const solved = await solveAt({ ...water, domain, boundaries, damping: 1 }, [lineSource], receivers);
    // Modes in z, each with its Green's function in x between two rigid walls.
    const [omega, damping] = [2 * Math.PI * FREQUENCY, 1];
    const exact = receivers.flatMap((at) => {
      const sum = [0, 0];
      for (let mode = 0; mode < 300; mode++) {
        const kz = ((mode + 0.5) * Math.PI) / 770;
        const [re, im] = [(omega ** 2 - damping ** 2) / VELOCITY ** 2 - kz ** 2, (2 * omega * damping) / VELOCITY ** 2];
        const [size, angle] = [Math.hypot(re, im) ** 0.5, Math.atan2(im, re) / 2];
        const shape = (2 / 770) * Math.sin(kz * at.z) * Math.sin(kz * lineSource.z);
        for (let n = -30; n < 30; n++) {
          const x = Math.abs(at.x - 2 * 1130 * (n >> 1) - (n & 1 ? -1 : 1) * lineSource.x);
          const phase = size * Math.cos(angle) * x + Math.PI / 2 - angle;
          const [a, b] = wave((shape * Math.exp(-size * Math.sin(angle) * x)) / (2 * size), phase);
          [sum[0], sum[1]] = [sum[0] + a, sum[1] + b];
        }
      }
      return sum;
    });
    expect(solved.converged).toBe(true);
    expect(relativeError(solved.receivers, exact)).toBeLessThan(0.01);
  });
});

describe('reciprocity', () => {
  const face = fc.constantFrom(...BOUNDARY_KINDS);
  const share = fc.double({ min: 0.03, max: 0.97, noNaN: true });
  const place = fc.record({ x: share, y: share, z: share });
  const cuts = { x: [170, 410], y: [230], z: [140, 330] };
  const model = {
    vp: cellProperty(cuts, (x, y, z) => 1500 + 300 * x + 500 * y + 700 * z),
    density: cellProperty(cuts, (x, _y, z) => 1000 + 100 * x + 500 * z),
    q: cellProperty(cuts, (_x, y, z) => 20 + 30 * y + 10 * z),
  };

  test.each([2, 3])('holds in %iD with any boundaries, density and Q', (dimension) =>
    fc.assert(
      fc.asyncProperty(
        fc.record({ xMin: face, xMax: face, yMin: face, yMax: face, top: face, bottom: face }),
        fc.tuple(place, place),
        async (boundaries, shares) => {
          const domain = { x: [0, 610], y: dimension === 3 ? [0, 470] : undefined, z: [0, 530] } as const;
          const points = shares.map(({ x, y, z }) => ({ x: 610 * x, y: dimension === 3 ? 470 * y : 0, z: 530 * z }));
          const solver = { precision: 'double', tolerance: 1e-9 } as const;
          const grid = { pointsPerWavelength: 8, layerThickness: 300 };
          const { results } = await solveAt(
            { model, domain, boundaries, frequency: 5, solver, ...grid },
            points,
            points,
          );
          // A source's strength is divided by the density where it lies.
          const [a, b] = points.map(
            ({ x, z }) =>
              1000 + 100 * cuts.x.filter((at) => x >= at).length + 500 * cuts.z.filter((at) => z >= at).length,
          );
          const there = results[0].receivers.slice(2).map((part) => part * a);
          expect(
            relativeError(
              there,
              results[1].receivers.slice(0, 2).map((part) => part * b),
            ),
          ).toBeLessThan(1e-6);
        },
      ),
      { seed: dimension, numRuns: dimension === 2 ? 25 : 5 },
    ),
  );
});

describe('refinement', () => {
  test('the error in a layered model is small, and falls to that of interpolation', async () => {
    const layers = [
      { top: 0, vp: 1500 },
      { top: 517, vp: 2200 },
      { top: 1083, vp: 4480 },
    ];
    const vp = layered(layers.map(({ top, vp: value }) => ({ top, value })));
    const receivers = scatter(section, lineSource, 300);
    const setting = { model: { vp }, domain: section, frequency: FREQUENCY, layerThickness: 2500 };
    const fields = [];
    for (const pointsPerWavelength of [6, 12]) {
      const solver = { precision: 'double', tolerance: 1e-7 } as const;
      fields.push((await solveAt({ ...setting, pointsPerWavelength, solver }, [lineSource], receivers)).receivers);
    }
    const exact = flatLayerField(
      { layers, top: 'open', frequency: FREQUENCY },
      { ...lineSource, y: undefined },
      receivers.map(({ x, z }) => ({ x, z })),
    );
    const [coarse, fine] = fields.map((field) => relativeError(field, exact));
    expect(coarse).toBeLessThan(2e-4);
    expect(fine).toBeLessThan(Math.min(coarse, 1e-4));
  });

  test('the second-order scheme is of second order', async () => {
    const errors = [];
    for (const pointsPerWavelength of [20, 40]) {
      const setting = {
        ...water,
        domain: { x: [0, 1200], z: [0, 900] },
        pointsPerWavelength,
        layerThickness: 400,
      } as const;
      errors.push(await errorOf({ ...setting, scheme: 'second-order' }, [[lineSource, 1]], cylindrical));
    }
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 0);
  });

  test.each([6, 9, 16, 24])(
    'automatic layers hold the error at %i points per wavelength',
    async (pointsPerWavelength) => {
      const setting = { ...water, domain: section, pointsPerWavelength };
      expect(await errorOf(setting, [[{ ...lineSource, z: 20 }, 1]], cylindrical)).toBeLessThan(0.005);
    },
  );
});
