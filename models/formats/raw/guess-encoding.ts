import type { ByteOrder, SampleType } from '../../common/layout.ts';
import type { InputFile } from '../../io/input-file.ts';
import { decode, type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { median } from '../../volume/statistics.ts';
import { scattered } from './flat-samples.ts';

const USUAL_TYPES: readonly SampleType[] = ['float32', 'float64', 'int16', 'uint16', 'int32'];
const BYTE_ORDERS: readonly ByteOrder[] = ['little', 'big'];

export function describeEncoding({ type, byteOrder }: Encoding): string {
  return `"dtype": "${type}", "byteOrder": "${byteOrder}"`;
}

/**
 * How far the values are from those of a model: 0 for sizes that units explain and neighbours that are alike, about 1
 * or more for bytes read the wrong way.
 */
export function strangeness(file: InputFile, offset: number, encoding: Encoding): number {
  const width = SAMPLE_BYTES[encoding.type];
  const count = Math.floor((file.size - offset) / width);
  let [seen, odd, jumps] = [0, 0, 0];
  const sizes: number[] = [];
  for (const first of scattered(Math.max(1, count - 63), 200)) {
    const values = decode(file.read(offset + first * width, 64 * width), encoding);
    for (let i = 1; i < values.length; i++) {
      const [value, before] = [values[i], values[i - 1]];
      if (value === 0 && before === 0) continue;
      seen++;
      const size = Math.abs(value);
      if (value !== 0 && !(size > 1e-9 && size < 1e6)) odd++;
      else if (!(Math.abs(value - before) <= 0.2 * size)) jumps++;
      if (i === 1) sizes.push(value);
    }
  }
  const unlikely =
    !encoding.type.startsWith('float') && sizes.length > 0 && !(median(sizes) > 0 && median(sizes) < 15_000);
  return seen === 0 ? 0 : (2 * odd + jumps) / seen + (unlikely ? 0.3 : 0);
}

/** An encoding that makes clearly more sense of the bytes than the one in hand, if there is one. */
export function betterEncoding(
  file: InputFile,
  offset: number,
  current: Encoding,
  allowed: (candidate: Encoding) => boolean,
): Encoding | undefined {
  let [best, least]: [Encoding | undefined, number] = [undefined, strangeness(file, offset, current) - 0.25];
  if (least < 0) return undefined;
  for (const type of new Set([current.type, ...USUAL_TYPES])) {
    for (const byteOrder of BYTE_ORDERS) {
      const candidate = { type, byteOrder };
      if ((file.size - offset) % SAMPLE_BYTES[type] !== 0 || !allowed(candidate)) continue;
      const score = strangeness(file, offset, candidate);
      if (score < least) [best, least] = [candidate, score - 0.1];
    }
  }
  return best;
}
