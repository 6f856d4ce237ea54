import { closeSync, openSync, writeSync } from 'node:fs';

type Axis = 'x' | 'y' | 'z';
export type Lengths = Record<Axis, number>;

const ALONG: Record<Axis, (i: number) => number> = {
  x: (i) => Math.round(200 * Math.sin(i / 37)),
  y: (i) => Math.round(150 * Math.cos(i / 23)),
  z: (i) => 2000 + Math.round(2500 * Math.tanh(i / 150)),
};

/** A smooth stand-in for a benchmark, cheap to make at full size. Its values are whole, from 1650 to 4850. */
export const standIn = ({ x, y, z }: Lengths) => ALONG.x(x) + ALONG.y(y) + ALONG.z(z);

/** For a whole number from 256 to 65535. */
export const ibmWord = (value: number) => (value < 4096 ? 0x43000000 + value * 4096 : 0x44000000 + value * 256);

function writePlanes(path: string, head: Buffer, count: number, plane: (index: number) => Uint8Array) {
  const descriptor = openSync(path, 'w');
  writeSync(descriptor, head);
  for (let index = 0; index < count; index++) writeSync(descriptor, plane(index));
  closeSync(descriptor);
  return path;
}

export function writeRaw(path: string, shape: Lengths, order: string, byteOrder: 'little' | 'big') {
  const [fast, middle, slow] = [...order] as Axis[];
  const base = new Float32Array(shape[fast] * shape[middle]).map(
    (_, i) => ALONG[fast](i % shape[fast]) + ALONG[middle](Math.floor(i / shape[fast])),
  );
  const values = new Float32Array(base.length);
  return writePlanes(path, Buffer.alloc(0), shape[slow], (index) => {
    const offset = ALONG[slow](index);
    for (let i = 0; i < base.length; i++) values[i] = base[i] + offset;
    return byteOrder === 'big' ? Buffer.from(values.buffer).swap32() : Buffer.from(values.buffer);
  });
}

/** IBM floats. Without `spacing` the headers hold no geometry at all. */
export function writeIbmSegy(path: string, shape: Lengths, spacing?: number) {
  const head = Buffer.alloc(3600).fill(0x40, 0, 3200);
  head.writeUInt16BE(1000 * (spacing ?? 0), 3216);
  head.writeUInt16BE(shape.z, 3220);
  head.writeUInt16BE(1, 3224);
  const down = Int32Array.from({ length: shape.z }, (_, z) => ALONG.z(z));
  const width = 60 + shape.z;
  const words = new Int32Array(shape.x * width);
  return writePlanes(path, head, shape.y, (y) => {
    words.fill(0);
    for (let x = 0; x < shape.x; x++) {
      const [at, offset] = [x * width, ALONG.x(x) + ALONG.y(y)];
      words[at + 28] = shape.z;
      if (spacing) words.set([x * spacing, y * spacing, y + 1, x + 1], at + 45);
      for (let z = 0; z < shape.z; z++) words[at + 60 + z] = ibmWord(offset + down[z]);
    }
    return Buffer.from(words.buffer).swap32();
  });
}
