import type { PerAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { IndexBox } from '../../../engine/grid/property.ts';
import { parseDescription } from '../../export/description.ts';
import { InputFile } from '../../io/input-file.ts';
import { arrange, type Convention, orderOf, X_FASTEST } from '../../volume/arrange.ts';
import { alongAxes, boxReader, sameKind } from '../../volume/blocks.ts';
import { complexVolume } from '../../volume/complex-volume.ts';
import { arrayReader, readSamples } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { encodingOf, type NpyHeader, parseNpyHeader } from './header.ts';
import { npzVolume } from './npz.ts';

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

export function readNpyFrom(file: InputFile): NpyArray {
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
}

export const readNpy = async (path: string): Promise<NpyArray> => withFile(path, readNpyFrom);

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

/** The indices are [z, y, x] whichever way the array is stored. */
const FORTRAN_ORDER: Convention = ['zx', 'zyx'];

export async function readNpyVolume(context: ReadContext): Promise<StoredVolume> {
  const { file, layout, notes, sibling } = context;
  const header = parseNpyHeader(file);
  const convention = header.fortranOrder ? FORTRAN_ORDER : X_FASTEST;
  const accompanied = await npzVolume(context, convention);
  if (accompanied) return accompanied;
  const lengths = header.fortranOrder ? header.shape : header.shape.toReversed();
  const arrangement = arrange(file.name, lengths, convention, layout);
  const { shape, axes } = arrangement;
  const sidecar = layout.order ? undefined : await sibling(`${file.name}.json`);
  const described = sidecar && parseDescription(sidecar.read(0, 2 ** 16).toString(), shape);
  if (!described && !layout.order && !layout.shape) {
    notes.assumptions.push(
      `${file.name} is taken to be indexed ${shape.y > 1 ? '[z, y, x]' : '[z, x]'}, which is "order": "${orderOf(arrangement)}".`,
    );
  }
  const stored = alongAxes(shape, axes);
  const parts = header.complex ? 2 : 1;
  const readBlock = arrayReader(
    file,
    { ...encodingOf(header), ...(layout.byteOrder && { byteOrder: layout.byteOrder }) },
    header.dataOffset,
    [parts * stored[0], stored[1], stored[2]],
  );
  return {
    format: 'npy',
    shape,
    axes,
    spacing: {},
    origin: {},
    ...described,
    orderAssumed: !described,
    read: boxReader(axes, header.complex ? complexVolume(file.name, readBlock, notes) : readBlock),
    details: {
      arrayShape: header.shape,
      dtype: header.type,
      complex: header.complex,
      fortranOrder: header.fortranOrder,
    },
  };
}
