// SEG-2 (Pullan 1990), in which engineering seismographs write one file for each shot.
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { SampleType } from '../../common/layout.ts';
import type { InputFile } from '../../io/input-file.ts';
import { SAMPLE_BYTES, viewOf } from '../../io/samples.ts';
import { readSamples } from '../../volume/runs.ts';

/** A block's strings: from a keyword to the rest of its text. */
export type Keywords = ReadonlyMap<string, string>;

export interface Seg2Trace {
  /** Its own, over those of the file. */
  keywords: Keywords;
  samples: number;
  /** As stored. */
  read(): FloatArray;
}

const FILE_ID = 0x3a55;
const TRACE_ID = 0x4422;
const FIXED_BYTES = 32;
const MOST_TEXT_BYTES = 2 ** 16;
const TYPES: Partial<Record<number, SampleType>> = { 1: 'int16', 2: 'int32', 4: 'float32', 5: 'float64' };
const TWENTY_BITS = 3;

/** Whether the file is little-endian; undefined if it is not SEG-2. */
function endianness(file: InputFile): boolean | undefined {
  if (file.size < FIXED_BYTES) return undefined;
  const head = viewOf(file.read(0, FIXED_BYTES));
  return [true, false].find((little) => {
    const [id, revision, pointerBytes, traces] = [0, 2, 4, 6].map((at) => head.getUint16(at, little));
    return id === FILE_ID && revision <= 2 && traces > 0 && pointerBytes >= 4 * traces && head.getUint8(8) <= 2;
  });
}

export const looksLikeSeg2 = (file: InputFile): boolean => endianness(file) !== undefined;

function keywordsIn(bytes: Buffer, little: boolean): [string, string][] {
  const found: [string, string][] = [];
  for (let at = 0; at + 2 <= bytes.length; ) {
    const length = viewOf(bytes).getUint16(at, little);
    if (length < 2) break;
    const [keyword, ...words] = bytes
      .toString('latin1', at + 2, at + length)
      .split('\0')[0]
      .trim()
      .split(/\s+/);
    found.push([keyword.toUpperCase(), words.join(' ')]);
    at += length;
  }
  return found;
}

/** Four samples take five words: their exponents, from the lowest bits up, and their mantissas in ones' complement. */
function twentyBitSamples(view: DataView, samples: number, little: boolean): Float64Array {
  return new Float64Array(samples).map((_, i) => {
    const [group, place] = [10 * (i >> 2), i & 3];
    const mantissa = view.getInt16(group + 2 + 2 * place, little);
    return (mantissa < 0 ? mantissa + 1 : mantissa) * 2 ** ((view.getUint16(group, little) >> (4 * place)) & 15);
  });
}

export function seg2Traces(file: InputFile): Seg2Trace[] {
  const little = endianness(file);
  if (little === undefined)
    throw new InputError(`${file.name} does not begin as SEG-2 does. Check that it is the right file.`);
  const damaged = (what: string): InputError =>
    new InputError(`${file.name} is cut short or damaged: ${what}. Copy it again.`);
  const head = viewOf(file.read(0, FIXED_BYTES));
  const [textStart, count] = [FIXED_BYTES + head.getUint16(4, little), head.getUint16(6, little)];
  if (textStart > file.size) throw damaged('it ends within its list of traces');
  const pointers = viewOf(file.read(FIXED_BYTES, 4 * count));
  const textBytes = Math.min(MOST_TEXT_BYTES, pointers.getUint32(0, little) - textStart);
  const common = keywordsIn(file.read(textStart, textBytes), little);

  return Array.from({ length: count }, (_, index): Seg2Trace => {
    const start = pointers.getUint32(4 * index, little);
    const block = viewOf(file.read(start, FIXED_BYTES));
    if (block.byteLength < FIXED_BYTES || block.getUint16(0, little) !== TRACE_ID)
      throw damaged(`trace ${index + 1} is not where it should be`);
    const [headerBytes, samples, code] = [block.getUint16(2, little), block.getUint32(8, little), block.getUint8(12)];
    const type = TYPES[code];
    if (!type && code !== TWENTY_BITS)
      throw damaged(`trace ${index + 1} has the sample format ${code}, which SEG-2 lacks`);
    const [offset, bytes] = [start + headerBytes, type ? samples * SAMPLE_BYTES[type] : 10 * Math.ceil(samples / 4)];
    if (headerBytes < FIXED_BYTES || offset + bytes > file.size) throw damaged(`trace ${index + 1} is not whole`);
    return {
      keywords: new Map([...common, ...keywordsIn(file.read(start + FIXED_BYTES, headerBytes - FIXED_BYTES), little)]),
      samples,
      read: () =>
        type
          ? readSamples(file, { type, byteOrder: little ? 'little' : 'big' }, offset, samples)
          : twentyBitSamples(viewOf(file.read(offset, bytes)), samples, little),
    };
  });
}
