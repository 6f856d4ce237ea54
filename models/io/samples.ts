import type { FloatArray } from '../../engine/compute/precision.ts';
import type { ByteOrder, SampleType } from '../common/layout.ts';

export interface Encoding {
  type: SampleType;
  byteOrder: ByteOrder;
}

export const SAMPLE_BYTES: Record<SampleType, number> = {
  float16: 2,
  float32: 4,
  float64: 8,
  ibm32: 4,
  fixed32: 4,
  int8: 1,
  int16: 2,
  int24: 3,
  int32: 4,
  int64: 8,
  uint8: 1,
  uint16: 2,
  uint24: 3,
  uint32: 4,
  uint64: 8,
};

/** An array that holds this type's values without rounding, 64-bit integers apart. */
export function arrayFor(type: SampleType, length: number): FloatArray {
  return SAMPLE_BYTES[type] === 8 || /int32|fixed/.test(type) ? new Float64Array(length) : new Float32Array(length);
}

/** What an IBM float's 24-bit fraction is multiplied by, for each first byte. It holds for unnormalised ones too. */
const IBM_SCALE = Float64Array.from(
  { length: 256 },
  (_, byte) => (byte & 0x80 ? -1 : 1) * 2 ** (4 * (byte & 0x7f) - 280),
);

function halfToNumber(half: number): number {
  const [exponent, fraction] = [(half >> 10) & 31, half & 1023];
  const size =
    exponent === 31
      ? fraction
        ? Number.NaN
        : Infinity
      : exponent
        ? (1024 + fraction) * 2 ** (exponent - 25)
        : fraction * 2 ** -24;
  return half & 0x8000 ? -size : size;
}

function uint24(view: DataView, at: number, little: boolean): number {
  return little
    ? view.getUint16(at, true) | (view.getUint8(at + 2) << 16)
    : (view.getUint8(at) << 16) | view.getUint16(at + 1);
}

type SampleReader = (view: DataView, at: number, little: boolean) => number;

const READERS: Record<Exclude<SampleType, 'float32' | 'ibm32'>, SampleReader> = {
  float16: (view, at, little) => halfToNumber(view.getUint16(at, little)),
  float64: (view, at, little) => view.getFloat64(at, little),
  // SEG-Y's format 4: a zero byte, a power of two to divide by, and a 16-bit integer.
  fixed32: (view, at, little) =>
    ((view.getInt32(at, little) << 16) >> 16) * 2 ** -((view.getInt32(at, little) >> 16) & 0xff),
  int8: (view, at) => view.getInt8(at),
  int16: (view, at, little) => view.getInt16(at, little),
  int24: (view, at, little) => (uint24(view, at, little) << 8) >> 8,
  int32: (view, at, little) => view.getInt32(at, little),
  int64: (view, at, little) => Number(view.getBigInt64(at, little)),
  uint8: (view, at) => view.getUint8(at),
  uint16: (view, at, little) => view.getUint16(at, little),
  uint24,
  uint32: (view, at, little) => view.getUint32(at, little),
  uint64: (view, at, little) => Number(view.getBigUint64(at, little)),
};

export type Decoder = (view: DataView, at: number, target: FloatArray, first: number, count: number) => void;

/** The two types that large models come in have loops of their own, which the compiler keeps free of calls. */
export function decoderFor({ type, byteOrder }: Encoding): Decoder {
  const little = byteOrder === 'little';
  if (type === 'float32') {
    return (view, at, target, first, count) => {
      for (let i = 0; i < count; i++) target[first + i] = view.getFloat32(at + 4 * i, little);
    };
  }
  if (type === 'ibm32') {
    return (view, at, target, first, count) => {
      for (let i = 0; i < count; i++) {
        const word = view.getInt32(at + 4 * i, little);
        target[first + i] = IBM_SCALE[word >>> 24] * (word & 0xffffff);
      }
    };
  }
  const [read, width] = [READERS[type], SAMPLE_BYTES[type]];
  return (view, at, target, first, count) => {
    for (let i = 0; i < count; i++) target[first + i] = read(view, at + width * i, little);
  };
}

export const viewOf = (bytes: ArrayBufferView): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
export const bytesOf = (values: ArrayBufferView): Buffer =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength);

export function decode(bytes: Uint8Array, encoding: Encoding): FloatArray {
  const values = arrayFor(encoding.type, Math.floor(bytes.length / SAMPLE_BYTES[encoding.type]));
  decoderFor(encoding)(viewOf(bytes), 0, values, 0, values.length);
  return values;
}
