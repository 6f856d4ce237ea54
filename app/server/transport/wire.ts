/** Messages to and from the server: JSON, with typed arrays carried as raw bytes after it. */

const ARRAYS = { f32: Float32Array, f64: Float64Array, i32: Int32Array } as const;
const ALIGNMENT = 8;

interface ArrayTag {
  $array: keyof typeof ARRAYS;
  offset: number;
  length: number;
}

const aligned = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

const TAGS = Object.keys(ARRAYS) as ArrayTag['$array'][];

/** The pieces of a message in their order. Its arrays are not copied. */
export function encodeParts(message: unknown): Uint8Array[] {
  const parts: Uint8Array[] = [];
  let size = 0;
  const json = JSON.stringify(message, (_key, value) => {
    const $array = ArrayBuffer.isView(value) && TAGS.find((tag) => value instanceof ARRAYS[tag]);
    if (!$array) return value;
    const { buffer, byteOffset, byteLength } = value;
    const tag: ArrayTag = { $array, offset: size, length: byteLength / ARRAYS[$array].BYTES_PER_ELEMENT };
    parts.push(new Uint8Array(buffer, byteOffset, byteLength), new Uint8Array(aligned(byteLength) - byteLength));
    size += aligned(byteLength);
    return tag;
  });
  const text = new TextEncoder().encode(json);
  const head = new Uint8Array(aligned(4 + text.length));
  new DataView(head.buffer).setUint32(0, text.length, true);
  head.set(text, 4);
  return [head, ...parts];
}

export function encode(message: unknown): Uint8Array<ArrayBuffer> {
  const parts = encodeParts(message);
  const frame = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    frame.set(part, at);
    at += part.length;
  }
  return frame;
}

/** With `inPlace` the arrays are views of the frame, which must then start its buffer. */
export function decode(frame: Uint8Array, { inPlace = false } = {}): unknown {
  const length = new DataView(frame.buffer, frame.byteOffset, frame.byteLength).getUint32(0, true);
  const start = aligned(4 + length);
  return JSON.parse(new TextDecoder().decode(frame.subarray(4, 4 + length)), (_key, value) => {
    if (typeof value?.$array !== 'string' || !Object.hasOwn(ARRAYS, value.$array)) return value;
    const tag: ArrayTag = value;
    const Type = ARRAYS[tag.$array];
    const from = start + tag.offset;
    if (inPlace) return new Type(frame.buffer as ArrayBuffer, from, tag.length);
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
