import type { PerAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { IndexBox } from '../../../engine/grid/property.ts';
import { InputFile } from '../../io/input-file.ts';
import type { Encoding } from '../../io/samples.ts';
import { sameKind } from '../../volume/blocks.ts';
import { arrayReader, readSamples } from '../../volume/runs.ts';
import { type NpyHeader, parseNpyHeader } from './header.ts';

export type { NpyHeader };

/** In C order, with complex values interleaved. */
export interface NpyArray {
  shape: number[];
  complex: boolean;
  values: FloatArray;
}

/** An array indexed [z, y, x] or [z, x] that stays on disk. */
export interface NpyField {
  shape: PerAxis<number>;
  complex: boolean;
  double: boolean;
  read(box: IndexBox): Promise<FloatArray>;
  close(): void;
}

export const encodingOf = ({ type, littleEndian }: NpyHeader): Encoding => ({
  type,
  byteOrder: littleEndian ? 'little' : 'big',
});

function withFile<T>(path: string, work: (file: InputFile) => T): T {
  const file = new InputFile(path);
  try {
    return work(file);
  } finally {
    file.close();
  }
}

export async function readNpyHeader(path: string): Promise<NpyHeader> {
  return withFile(path, parseNpyHeader);
}

function toCOrder(stored: FloatArray, shape: number[], parts: number): FloatArray {
  const values = sameKind(stored, stored.length);
  for (let from = 0; from < stored.length / parts; from++) {
    let [to, rest] = [0, from];
    for (const length of shape) {
      to = to * length + (rest % length);
      rest = Math.floor(rest / length);
    }
    for (let part = 0; part < parts; part++) values[to * parts + part] = stored[from * parts + part];
  }
  return values;
}

export async function readNpy(path: string): Promise<NpyArray> {
  return withFile(path, (file) => {
    const header = parseNpyHeader(file);
    const { shape, complex } = header;
    const parts = complex ? 2 : 1;
    const stored = readSamples(
      file,
      encodingOf(header),
      header.dataOffset,
      shape.reduce((a, b) => a * b, parts),
    );
    return { shape, complex, values: header.fortranOrder ? toCOrder(stored, shape, parts) : stored };
  });
}

export async function openNpyField(path: string): Promise<NpyField> {
  const header = await readNpyHeader(path);
  const { shape: sizes, complex } = header;
  if (header.fortranOrder || sizes.length < 2 || sizes.length > 3) {
    throw new InputError(`${path} is not a field: that is a C-ordered array indexed [z, y, x] or [z, x].`);
  }
  const shape = { z: sizes[0], y: sizes.length === 3 ? sizes[1] : 1, x: sizes[sizes.length - 1] };
  const parts = complex ? 2 : 1;
  const file = new InputFile(path);
  const readBlock = arrayReader(file, encodingOf(header), header.dataOffset, [parts * shape.x, shape.y, shape.z]);
  return {
    shape,
    complex,
    double: header.type === 'float64',
    read: async ({ start, shape: size }) =>
      readBlock([parts * start.x, start.y, start.z], [parts * size.x, size.y, size.z]),
    close: () => file.close(),
  };
}
