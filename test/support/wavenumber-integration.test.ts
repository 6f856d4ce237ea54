import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { abs, add, type Complex, complex, exp, hankel0, mul, scale, sqrt, sub } from './complex.ts';
import { needShared, sharedPath } from './shared.ts';
import { exactReceivers, type FlatMedium, flatLayerField, type Position } from './wavenumber-integration.ts';

const FREQUENCY = 5;
const OMEGA = 2 * Math.PI * FREQUENCY;
/** From straight below the source to 40 wavelengths of 300 m. */
const OFFSETS = [0, 0.5, 40, 333, 2500, 12_000];

function green(k: Complex, source: Position, { x, y = 0, z }: Position) {
  const r = Math.hypot(x - source.x, y - (source.y ?? 0), z - source.z);
  if (source.y === undefined) return mul(complex(0, 1 / 4), hankel0(scale(k, r), 1));
  return scale(exp(mul(k, complex(0, r))), 1 / (4 * Math.PI * r));
}

function field(medium: FlatMedium, source: Position, receiver: Position) {
  const [re, im] = flatLayerField(medium, source, [receiver]);
  return complex(re, im);
}

const error = (value: Complex, exact: Complex) => abs(sub(value, exact)) / abs(exact);

// From SciPy's hankel1, on both sides of the change of series.
test.each([
  [0.01, 0, 0.999975000156, -3.00545563708],
  [1, 0, 0.765197686558, 0.0882569642157],
  [5, -3, -1.64192985926, -6.49794458485],
  [11.9, 1, 0.00566124217839, -0.0846401515811],
  [12.1, -2, 0.642055343717, -1.55853230296],
  [250, 3, -0.00130995166164, -0.00214372910249],
])('H0(%f + %f i) has its known value', (x, y, re, im) => {
  expect(error(hankel0(complex(x, y), 1), complex(re, im))).toBeLessThan(1e-8);
  expect(error(hankel0(complex(x, -y), -1), complex(re, -im))).toBeLessThan(1e-8);
});

describe.each([
  ['2D', (x: number, z: number): Position => ({ x, z })],
  ['3D', (x: number, z: number): Position => ({ x: 0.6 * x, y: 0.8 * x, z })],
])('in %s', (_name, at) => {
  const source = at(0, 70);
  const spread = (depths: number[]) =>
    depths.flatMap((z) => OFFSETS.filter((x) => x > 0 || z !== source.z).map((x) => at(x, z)));

  test.each([
    ['open', 0, undefined, 0],
    ['open', 0, 60, 0.4],
    ['free', -1, undefined, 0],
    ['rigid', 1, 100, 0],
  ] as const)('a top that is %s adds %i times the image source (Q %s, damping %f)', (top, sign, q, damping) => {
    const layers = [0, 100, 450].map((depth) => ({ top: depth, vp: 1500, density: 1800, q }));
    const k = mul(complex(OMEGA / 1500, damping / 1500), complex(1, q ? 1 / (2 * q) : 0));
    for (const receiver of spread([8, 70, 100, 3000])) {
      const exact = add(green(k, source, receiver), scale(green(k, at(0, -70), receiver), sign));
      expect(error(field({ layers, top, frequency: FREQUENCY, damping }, source, receiver), exact)).toBeLessThan(1e-6);
    }
  });

  test('a jump in density alone reflects the same share at every angle', () => {
    const layers = [
      { top: 0, vp: 1500, density: 1000 },
      { top: 100, vp: 1500, density: 3000 },
    ];
    const k = complex(OMEGA / 1500);
    for (const receiver of spread([-50, 70, 100, 800])) {
      const image = receiver.z < 100 ? at(0, 130) : source;
      const exact = add(green(k, source, receiver), scale(green(k, image, receiver), 0.5));
      expect(error(field({ layers, top: 'open', frequency: FREQUENCY }, source, receiver), exact)).toBeLessThan(1e-6);
    }
  });

  test('a lossless waveguide gives the sum of its modes', () => {
    const depth = 700;
    const layers = [
      { top: 0, vp: 1500, density: 1 },
      { top: depth, vp: 4000, density: 1e12 },
    ];
    for (const x of [333, 2500, 12_000]) {
      const modes = Array.from({ length: 40 }, (_, n) => {
        const vertical = ((n + 0.5) * Math.PI) / depth;
        const k = sqrt(complex((OMEGA / 1500) ** 2 - vertical ** 2));
        const spreading =
          source.y === undefined
            ? mul(exp(mul(k, complex(0, x))), scale(complex(k.im, k.re), 1 / (2 * abs(k) ** 2)))
            : green(k, { x: 0, z: 0 }, { x, z: 0 });
        return scale(spreading, (2 / depth) * Math.sin(vertical * source.z) * Math.sin(vertical * 410));
      });
      const value = field({ layers, top: 'free', frequency: FREQUENCY }, source, at(x, 410));
      expect(error(value, modes.reduce(add))).toBeLessThan(1e-6);
    }
  });

  test('any layers are reciprocal, and give the same when a layer too deep to matter changes the contour', () => {
    const between = (min: number, max: number) => fc.integer({ min, max });
    const layer = fc.record({ vp: between(1500, 5000), density: between(1000, 3000) });
    const top = fc.constantFrom('free', 'rigid', 'open');
    const property = fc.property(
      fc.array(layer, { minLength: 2, maxLength: 6 }),
      top,
      fc.tuple(between(1, 12_000), between(1, 399), between(1, 399)),
      (rocks, top, [x, from, to]) => {
        const layers = rocks.map((rock, i) => ({ ...rock, top: 200 * i }));
        const medium = { layers, top, frequency: FREQUENCY };
        const timesDensity = (a: number, b: number) =>
          scale(field(medium, at(0, a), at(x, b)), layers[Math.floor(a / 200)].density);
        expect(error(timesDensity(from, to), timesDensity(to, from))).toBeLessThan(1e-6);
        const lossy = { ...medium, damping: 0.02 };
        const deeper = { ...lossy, layers: [...layers, { top: 1e7, vp: 700 }] };
        const [one, other] = [lossy, deeper].map((each) => field(each, at(0, from), at(x, to)));
        expect(error(one, other)).toBeLessThan(1e-5);
      },
    );
    fc.assert(property, { seed: 11, numRuns: 40 });
  });
});

const CASES = ['channel', 'deep', 'land', 'shelf'].flatMap((kind) =>
  ['2d-1', '2d-2', '3d-1'].map((n) => `${kind}-${n}`),
);

test.for(CASES)('it agrees with the independent answer to %s', (name, context) => {
  needShared(context);
  const read = (kind: string) => JSON.parse(readFileSync(sharedPath('cases/geology', `${name}.${kind}.json`), 'utf8'));
  const expected: number[] = read('expected').values.flat();
  const values = exactReceivers(read('job'));
  expect(values).toHaveLength(expected.length);
  expect(Math.hypot(...expected.map((value, i) => values[i] - value)) / Math.hypot(...expected)).toBeLessThan(1e-4);
});
