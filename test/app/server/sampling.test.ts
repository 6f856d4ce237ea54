import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { interpolate, resample } from '../../../app/server/sampling/interpolate.ts';
import { readNodes, readResampled } from '../../../app/server/sampling/read-nodes.ts';
import { extent, latticeOver, selectedLattice, selectNodes } from '../../../app/server/sampling/samples.ts';
import { decode, encode } from '../../../app/server/transport/wire.ts';
import { componentOf } from '../../../app/ui/render/paint.ts';
import { clipOf } from '../../../app/ui/render/scales.ts';
import { isosurface } from '../../../app/ui/scene/isosurface.ts';
import { AXES, nodeCount, perAxis } from '../../../engine/axes.ts';

const SEEDED = { seed: 5, numRuns: 60 };
const unit = fc.double({ min: 0, max: 1, noNaN: true });
const cube = (side, spacing = 1) => ({
  shape: perAxis(() => side),
  spacing: perAxis(() => spacing),
  origin: perAxis(() => 0),
});

function sampled(lattice, valueAt) {
  const { shape, spacing, origin } = lattice;
  const values = Array.from({ length: nodeCount(shape) }, (_, node) => {
    const index = {
      x: node % shape.x,
      y: Math.floor(node / shape.x) % shape.y,
      z: Math.floor(node / shape.x / shape.y),
    };
    return valueAt(perAxis((axis) => origin[axis] + index[axis] * spacing[axis]));
  });
  return { lattice, values: Float32Array.from(values.flat()) };
}

function planeWave(wavelength, azimuth, dip) {
  const along = [Math.cos(azimuth) * Math.cos(dip), Math.sin(azimuth) * Math.cos(dip), Math.sin(dip)];
  return ({ x, y, z }) => {
    const phase = (2 * Math.PI * (along[0] * x + along[1] * y + along[2] * z)) / wavelength;
    return [Math.cos(phase), Math.sin(phase)];
  };
}

const largestGap = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);

describe('interpolation', () => {
  test('follows a wave of six points per wavelength within 1.5%, right up to the edges', () => {
    fc.assert(
      fc.property(unit, unit, fc.record({ x: unit, y: unit, z: unit }), (azimuth, dip, share) => {
        const wave = planeWave(60, 2 * Math.PI * azimuth, Math.PI * dip);
        const point = perAxis((axis) => 110 * share[axis]);
        expect(largestGap(interpolate(sampled(cube(12, 10), wave), point, 'band-limited'), wave(point))).toBeLessThan(
          0.015,
        );
      }),
      SEEDED,
    );
  });

  test('gives the stored values back on their own nodes', () => {
    const samples = sampled(cube(7), ({ x, y, z }) => Math.sin(x * x + 3 * y + z * z * z));
    expect(resample(samples, samples.lattice, 'band-limited')).toEqual(samples.values);
  });

  test('puts a field on to another grid', async () => {
    const wave = planeWave(8, 0.4, 0.9);
    const stored = cube(20);
    const read = async ({ start, shape }) => sampled({ ...stored, origin: start, shape }, wave).values;
    const onto = latticeOver({ x: [2.5, 17], y: [4, 9], z: [1, 18] }, { x: 9, y: 4, z: 23 });
    const values = await readResampled({ parts: 2, slabAxis: 'z', read }, stored, onto);
    expect(largestGap(values, sampled(onto, wave).values)).toBeLessThan(0.01);
  });
});

describe('reading by boxes', () => {
  test('a selection keeps to its budget and to the grid, and is whole where the budget allows', () => {
    const side = fc.integer({ min: 1, max: 900 });
    const range = fc.tuple(unit, unit).map((ends) => ends.toSorted((a, b) => a - b));
    fc.assert(
      fc.property(
        fc.record({ x: side, y: side, z: side }),
        fc.record({ x: range, y: range, z: range }),
        fc.integer({ min: 1, max: 1e6 }),
        (shape, shares, budget) => {
          const lattice = { ...cube(1, 10), shape };
          const box = perAxis((axis) => shares[axis].map((share) => share * extent(lattice)[axis][1]));
          const { start, stride, count } = selectNodes(lattice, box, budget);
          expect(nodeCount(count)).toBeLessThanOrEqual(budget);
          const covered = extent(selectedLattice(lattice, selectNodes(lattice, box, Infinity)));
          for (const axis of AXES) {
            expect(start[axis] + stride[axis] * (count[axis] - 1)).toBeLessThan(shape[axis]);
            expect(covered[axis][0]).toBeLessThanOrEqual(box[axis][0] + 5);
            expect(covered[axis][1]).toBeGreaterThanOrEqual(box[axis][1] - 5);
          }
        },
      ),
      SEEDED,
    );
  });

  test('nodes spread over a billion are read in small pieces', async () => {
    const sizes = [];
    const indices = perAxis(() => [0, 3, 500, 999]);
    async function read({ start, shape }) {
      sizes.push(nodeCount(shape));
      return new Float32Array(nodeCount(shape)).map(
        (_, at) => start.z + Math.floor(at / shape.x / shape.y) + 1000 * (start.x + (at % shape.x)),
      );
    }
    const values = await readNodes({ parts: 1, slabAxis: 'z', read }, indices);
    expect([...values]).toEqual(indices.z.flatMap((z) => indices.y.flatMap(() => indices.x.map((x) => z + 1000 * x))));
    expect(Math.max(...sizes)).toBeLessThanOrEqual(2 ** 20);
  });
});

test('messages keep their arrays, wherever the frame starts', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: 'grapheme' }),
      fc.float32Array(),
      fc.float64Array(),
      fc.nat(7),
      (text, singles, doubles, offset) => {
        const frame = encode({ text, parts: [singles, { doubles }] });
        const shifted = new Uint8Array(offset + frame.length);
        shifted.set(frame, offset);
        expect(decode(shifted.subarray(offset))).toEqual({ text, parts: [singles, { doubles }] });
      },
    ),
    SEEDED,
  );
});

test('animated waves travel away from their source', () => {
  const outgoing = Array.from({ length: 100 }, (_, r) => [Math.cos(r / 20), Math.sin(r / 20)]).flat();
  const crest = (phase) => componentOf(outgoing, 'real', phase).findIndex((value) => value > 0.9999);
  expect([crest(0), crest(1), crest(2)]).toEqual([0, 20, 40]);
});

test("the default clip is not set by the source's peak", () => {
  const { values } = sampled(cube(41), ({ x, y, z }) => [1 / Math.max(1e-3, Math.hypot(x - 20, y - 20, z - 20)), 0]);
  const radiusOfTopFivePercent = Math.cbrt((0.05 * 41 ** 3 * 3) / (4 * Math.PI));
  expect(clipOf(values, 95) * radiusOfTopFivePercent).toBeCloseTo(1, 1);
});

test('the isosurface of a ball is closed, and lies at its radius', () => {
  const radiusOf = ({ x, y, z }) => Math.hypot(x - 200, y - 200, z - 200);
  const { positions, triangles } = isosurface(sampled(cube(41, 10), radiusOf), 150);
  const vertices = positions.length / 3;
  const radii = Array.from({ length: vertices }, (_, k) =>
    radiusOf({ x: positions[3 * k], y: positions[3 * k + 1], z: positions[3 * k + 2] }),
  );
  expect(
    largestGap(
      radii,
      radii.map(() => 150),
    ),
  ).toBeLessThan(3);
  // Euler's formula for a closed surface of triangles without handles.
  expect(vertices - triangles.length / 6).toBe(2);
});
