import { type ColourMap, colourTable, LEVELS } from './colour-maps.ts';

export const COMPONENTS = ['real', 'imaginary', 'amplitude', 'decibels', 'phase'] as const;
export type Component = (typeof COMPONENTS)[number];

/** How numbers become colours, and what the colour bar says. */
export interface ColourScale {
  map: ColourMap;
  range: readonly [number, number];
  label: string;
  /** What is not a number is left unpainted, where it marks a gap and not a fault. */
  hasGaps?: boolean;
}

/** What shows where a value is not a number. */
const NO_DATA = [255, 0, 255];

/**
 * One real quantity of interleaved complex values. `phase` is omega t in radians: the field is multiplied by
 * exp(-i phase), so that waves travel away from their source as it grows.
 */
export function componentOf(complex: ArrayLike<number>, component: Component, phase = 0): Float32Array {
  const result = new Float32Array(complex.length / 2);
  const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
  // This runs for every pixel of every animated frame, so each case has a loop of its own.
  if (component === 'real' || component === 'imaginary') {
    const [ofRe, ofIm] = component === 'real' ? [cos, sin] : [-sin, cos];
    for (let i = 0; i < result.length; i++) result[i] = complex[2 * i] * ofRe + complex[2 * i + 1] * ofIm;
  } else if (component === 'phase') {
    for (let i = 0; i < result.length; i++) {
      const re = complex[2 * i];
      const im = complex[2 * i + 1];
      result[i] = Math.atan2(im * cos - re * sin, re * cos + im * sin) * (180 / Math.PI);
    }
  } else {
    for (let i = 0; i < result.length; i++) {
      const power = complex[2 * i] ** 2 + complex[2 * i + 1] ** 2;
      result[i] = component === 'amplitude' ? Math.sqrt(power) : 10 * Math.log10(power);
    }
  }
  return result;
}

/** Writes RGBA pixels. */
export function paint(values: Float32Array, { map, range, hasGaps }: ColourScale, pixels: Uint8ClampedArray): void {
  const table = new Uint32Array(colourTable(map).buffer);
  const [noData] = new Uint32Array(Uint8ClampedArray.of(...NO_DATA, hasGaps ? 0 : 255).buffer);
  const words = new Uint32Array(pixels.buffer, pixels.byteOffset, values.length);
  const middle = (range[0] + range[1]) / 2;
  const perUnit = LEVELS / (range[1] - range[0] || Number.POSITIVE_INFINITY);
  for (let i = 0; i < values.length; i++) {
    const level = (values[i] - middle) * perUnit + LEVELS / 2;
    words[i] = Number.isNaN(level) ? noData : table[Math.max(0, Math.min(LEVELS - 1, level)) | 0];
  }
}

/** The value below which a fraction of the finite values lie, from an even sample of them. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  // An odd step does not lock on to rows of even length.
  const step = 2 * Math.floor(values.length / 100_000) + 1;
  const kept: number[] = [];
  for (let i = 0; i < values.length; i += step) if (Number.isFinite(values[i])) kept.push(values[i]);
  return Float64Array.from(kept).sort()[Math.round(fraction * (kept.length - 1))] ?? 0;
}

export function finiteRange(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) continue;
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return low <= high ? [low, high] : [0, 1];
}
