import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { AXES, type Axis, nodeCount, type PerAxis } from '../../../engine/axes.ts';
import { type Backend, nativeInstructionSets } from '../../../engine/compute/backends.ts';
import { type AxisMap, mapAxis } from '../../../engine/grid/resample.ts';

const BACKENDS: Backend[] = nativeInstructionSets().length ? ['native', 'wasm'] : ['wasm'];

function check(backend: Backend, shape: PerAxis<number>, axis: Axis, given: AxisMap, adds: boolean) {
  const map = given.map((taps) => taps.map(({ index, weight }) => ({ index: index % shape[axis], weight })));
  const values = Float32Array.from({ length: nodeCount(shape) }, (_, i) => ((i * 7919) % 251) - 125);
  const mapped = { ...shape, [axis]: map.length };
  const expected = new Float64Array(nodeCount(mapped)).map((_, i) => {
    const node = { x: i % mapped.x, y: Math.floor(i / mapped.x) % mapped.y, z: Math.floor(i / mapped.x / mapped.y) };
    const taps = map[node[axis]];
    return taps.reduce((sum, { index, weight }) => {
      node[axis] = index;
      return sum + weight * values[(node.z * shape.y + node.y) * shape.x + node.x];
    }, Number(adds));
  });
  const output = adds ? new Float64Array(expected.length).fill(1) : undefined;
  const found = mapAxis({ shape, values }, axis, map, output, { backend }).values;
  expect(found.length).toBe(expected.length);
  expect(found.findIndex((value, i) => value !== expected[i])).toBe(-1);
}

describe.each(BACKENDS)('a map along an axis, on %s', (backend) => {
  const size = fc.integer({ min: 1, max: 37 });
  const tap = fc.record({ index: fc.nat(1000), weight: fc.integer({ min: -9, max: 9 }) });
  const map = fc.array(fc.array(tap, { maxLength: 5 }), { minLength: 1, maxLength: 40, size: 'max' });

  test('is its weighted sums, whatever the shape', () => {
    const shape = fc.record({ x: size, y: size, z: fc.integer({ min: 1, max: 9 }) });
    fc.assert(
      fc.property(shape, fc.constantFrom(...AXES), map, fc.boolean(), (...drawn) => check(backend, ...drawn)),
      { seed: 5, numRuns: 100 },
    );
  });

  test.each(['y', 'z'] as const)('is so on planes too large for the cache, along %s', (axis) => {
    const sparse = [[], [{ index: 2, weight: 3 }], [], [3, 4].map((index) => ({ index, weight: index })), []];
    for (const adds of [false, true]) check(backend, { x: 22_003, y: 2, z: 2, [axis]: 6 }, axis, sparse, adds);
  });

  test('keeps a missing value to the outputs that draw on it', () => {
    const block = { shape: { x: 3, y: 1, z: 1 }, values: Float64Array.of(1, Number.NaN, 3) };
    const picks = [0, 1, 2].map((index) => [{ index, weight: 2 }]);
    expect([...mapAxis(block, 'x', picks, undefined, { backend }).values]).toEqual([2, Number.NaN, 6]);
  });
});
