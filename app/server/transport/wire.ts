/** Messages between the page and the server: JSON, with float arrays carried as raw bytes after it. */

const ARRAYS = { f32: Float32Array, f64: Float64Array } as const;
const ALIGNMENT = 8;

interface ArrayTag {
  $array: keyof typeof ARRAYS;
  offset: number;
  length: number;
}

const aligned = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

export function encode(message: unknown): Uint8Array<ArrayBuffer> {
  const arrays: { offset: number; bytes: Uint8Array }[] = [];
  let size = 0;
  const json = JSON.stringify(message, (_key, value) => {
    if (!(value instanceof Float32Array || value instanceof Float64Array)) return value;
    const tag: ArrayTag = { $array: value instanceof Float32Array ? 'f32' : 'f64', offset: size, length: value.length };
    arrays.push({ offset: size, bytes: new Uint8Array(value.buffer, value.byteOffset, value.byteLength) });
    size += aligned(value.byteLength);
    return tag;
  });
  const text = new TextEncoder().encode(json);
  const start = aligned(4 + text.length);
  const frame = new Uint8Array(start + size);
  new DataView(frame.buffer).setUint32(0, text.length, true);
  frame.set(text, 4);
  for (const { offset, bytes } of arrays) frame.set(bytes, start + offset);
  return frame;
}

export function decode(frame: Uint8Array): unknown {
  const length = new DataView(frame.buffer, frame.byteOffset, frame.byteLength).getUint32(0, true);
  const start = aligned(4 + length);
  return JSON.parse(new TextDecoder().decode(frame.subarray(4, 4 + length)), (_key, value) => {
    if (typeof value?.$array !== 'string' || !Object.hasOwn(ARRAYS, value.$array)) return value;
    const tag: ArrayTag = value;
    const Type = ARRAYS[tag.$array];
    const from = start + tag.offset;
    // A copy, because the frame itself may start at any byte.
    return new Type(new Uint8Array(frame.subarray(from, from + tag.length * Type.BYTES_PER_ELEMENT)).buffer);
  });
}

export interface Request {
  id: number;
  method: string;
  params: unknown;
}

export type Reply = { id: number; result: unknown } | { id: number; error: string };
