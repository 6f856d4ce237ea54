import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { readSamples } from '../../volume/runs.ts';

/** A file's samples as one long list, before anything is known of their shape. */
export interface FlatSamples {
  count: number;
  segment(first: number, length: number): FloatArray;
}

export function flatSamples(file: InputFile, encoding: Encoding, offset: number): FlatSamples {
  const width = SAMPLE_BYTES[encoding.type];
  const count = Math.floor((file.size - offset) / width);
  const read = (first: number, length: number): FloatArray =>
    readSamples(file, encoding, offset + first * width, length);
  if (count > 2 ** 22) return { count, segment: read };
  const all = read(0, count);
  return { count, segment: (first, length) => all.subarray(first, first + length) };
}

/** Places spread over [0, span), the same on every run, that fall in step with no row length. */
export function scattered(span: number, count: number): number[] {
  if (span <= count) return Array.from({ length: Math.max(0, span) }, (_, i) => i);
  return Array.from({ length: count }, (_, i) => Math.floor((((i + 0.5) * 0.6180339887498949) % 1) * span));
}
