import type { InputFile } from '../../io/input-file.ts';
import type { Convention } from '../../volume/arrange.ts';
import { containerVolume } from '../../volume/container.ts';
import { kindNamed } from '../../volume/coordinates.ts';
import type { NamedArray } from '../../volume/named-arrays.ts';
import { arrayReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { encodingOf, parseNpyHeader } from './header.ts';

/** The members that describe a model's axes. Only these are unpacked beside it. */
const GEOMETRY = /^([nd]?[xyz]|[xyz]0|o[xyz]|[ndoh]|dh|spacing|depth|elevation|twt|time|lon|lat)\.npy$/i;

function namedArray(file: InputFile): NamedArray {
  const header = parseNpyHeader(file);
  return {
    name: file.name.replace(/\.npy$/, ''),
    lengths: header.fortranOrder ? header.shape : header.shape.toReversed(),
    attributes: new Map(),
    complex: header.complex,
    reader: (lengths) => arrayReader(file, encodingOf(header), header.dataOffset, lengths),
  };
}

/** An array of an NPZ file with the coordinates or sizes that were saved beside it, if any were. */
export async function npzVolume(context: ReadContext, convention: Convention): Promise<StoredVolume | undefined> {
  const { file, members = [], layout, sibling } = context;
  const model = namedArray(file);
  const arrays = [model];
  for (const name of members.filter((member) => member !== file.name && GEOMETRY.test(member))) {
    const member = await sibling(name);
    // An array of text or of objects says nothing of the axes.
    const array =
      member &&
      (await Promise.resolve(member)
        .then(namedArray)
        .catch(() => undefined));
    if (array) arrays.push(array);
  }
  if (arrays.length === 1 || model.complex || layout.byteOrder) return undefined;
  const container = { format: 'npy', arrays, attributes: new Map(), convention } as const;
  const volume = await containerVolume({ ...context, layout: { ...layout, dataset: model.name } }, container);
  // Jobs that give the spacing of an NPZ file have always had their first sample at 0.
  const { z } = volume.namedAxes ?? {};
  const namedAxes =
    layout.spacing === undefined
      ? volume.namedAxes
      : { z: z && kindNamed(z.name.toLowerCase()) === 'time' ? z : undefined };
  return { ...volume, namedAxes, label: undefined, details: {} };
}
