import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { meanResidual, phaseHistogram, skippingOf, typicalSizes } from '../../../engine/inversion/fit-checks.ts';
import { measureTruncation } from '../../../engine/signal/truncation.ts';
import { noise } from '../../support/inversion.ts';

const OFFSETS = Array.from({ length: 400 }, (_, i) => 10 * ((i * 149) % 400));
const waves = (phaseAt: (offset: number, i: number) => number) =>
  Float64Array.from(OFFSETS.flatMap((offset, i) => [Math.cos, Math.sin].map((part) => part(phaseAt(offset, i)))));
/** A wave of 5 Hz through 2000 m/s, and the same through another velocity. */
const through = (velocity: number) => ({
  offsets: OFFSETS,
  observed: waves((offset) => (10 * Math.PI * offset) / 2000),
  predicted: waves((offset) => (10 * Math.PI * offset) / velocity),
});

test('cycles are skipped from near the offset at which the traveltime is half a period off', () => {
  const check = (velocity: number) => {
    const halfCycle = 0.1 / Math.abs(1 / velocity - 1 / 2000);
    const { share, from } = skippingOf(through(velocity));
    if (halfCycle > 4800) expect(share).toBe(0);
    if (halfCycle > 4400) return;
    expect(from / halfCycle).toBeGreaterThan(0.7);
    expect(from / halfCycle).toBeLessThan(1);
    expect(share).toBeCloseTo(1 - from / 4000, 9);
  };
  fc.assert(fc.property(fc.integer({ min: 1600, max: 2600 }), check), { seed: 3, numRuns: 60 });
});

test('phases that are random count as skipped, and noisy ones do not', () => {
  const errors = noise(400, 1);
  const scattered = (size: number) => ({
    ...through(2000),
    observed: waves(() => 0),
    predicted: waves((_, i) => size * errors[i]),
  });
  expect(skippingOf(scattered(Math.PI)).share).toBeGreaterThan(0.5);
  expect(skippingOf(scattered(1)).share).toBe(0);
});

test('the histogram puts a slow model at positive phases that grow with offset', () => {
  const { width, height, values, first, last } = phaseHistogram(through(1950));
  for (const column of [0, width >> 1, width - 1]) {
    const offset = first + ((column + 0.5) * (last - first)) / width;
    const row = Array.from({ length: height }, (_, i) => values[i * width + column]).indexOf(1);
    expect(Math.abs(180 - (360 * (row + 0.5)) / height - 1800 * offset * (1 / 1950 - 1 / 2000))).toBeLessThan(8);
  }
});

test('typical sizes follow the decay with offset, and a wild trace counts as one', () => {
  const all = [...OFFSETS.keys()];
  const observed = waves(() => 1).map((value, i) => value * Math.exp(-OFFSETS[i >> 1] / 500));
  const sizes = typicalSizes({ offsets: OFFSETS, observed }, all);
  expect(sizes[OFFSETS.indexOf(2030)]).toBeCloseTo(Math.exp(-2030 / 500), 9);
  const same = through(2000);
  expect(meanResidual({ ...same, observed: same.observed.with(0, 1e6) }, all)).toBeCloseTo(1 / 400, 9);
});

describe('records of 2 s', () => {
  /** A wave of 6 Hz that arrives at 1500 m/s, and dies away at a rate. */
  const records = (rate: number, farthest: number, noisiness = 0) =>
    Array.from({ length: 100 }, (_, i) => {
      const offset = 500 + (i * (farthest - 500)) / 100;
      const values = noise(501, i + 1).map((random, n) => {
        const t = 0.004 * n - offset / 1500;
        return noisiness * random + (t > 0 ? Math.exp(-rate * t) * Math.sin(12 * Math.PI * t) : 0);
      });
      return { values, start: 0, interval: 0.004, offset };
    });

  test.each([0, 0.3])('that hold all the waves need nothing, with noise of %s', (noisiness) => {
    expect(measureTruncation(records(8, 1200, noisiness), [6])).toMatchObject({ damping: 0, longestOffset: undefined });
  });

  test('that end while the waves ring are damped until a few percent is lost', () => {
    const { error, damping } = measureTruncation(records(1, 1200), [6]);
    // The median trace has rung for 1.43 s, and at resonance the share that is lost is the amplitude that is left.
    expect(error).toBeGreaterThan(0.02);
    expect(damping).toBeGreaterThan(0);
    expect(Math.exp(-(1 + damping) * 1.43)).toBeLessThan(0.15);
  });

  test('leave out the offsets that the waves reach too late', () => {
    const { longestOffset } = measureTruncation(records(8, 5000, 0.01), [6]);
    expect(longestOffset).toBeGreaterThan(2200);
    expect(longestOffset).toBeLessThan(3000);
  });
});
