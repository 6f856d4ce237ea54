import type { FloatArray } from '../../../engine/compute/precision.ts';
import { AXES_CONVENTION, describe } from '../../export/description.ts';
import { isDouble, type Volume, writeRows } from '../../export/volume.ts';
import { writeText, writeWhole } from '../../io/output-file.ts';
import { bytesOf } from '../../io/samples.ts';
import { NPY_MAGIC } from './header.ts';

export function npyHeader(
  shape: readonly number[],
  { complex = false, double = false }: { complex?: boolean; double?: boolean },
): Buffer {
  const descr = complex ? (double ? '<c16' : '<c8') : double ? '<f8' : '<f4';
  const text = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  const header = Buffer.alloc(64 * Math.ceil((text.length + 11) / 64), ' ');
  header.write(`${NPY_MAGIC}\x01\x00`, 'latin1');
  header.writeUInt16LE(header.length - 10, 8);
  header.write(text, 10, 'latin1');
  header.write('\n', header.length - 1);
  return header;
}

/** Values are in C order, and interleaved if complex. */
export async function writeNpy(
  path: string,
  { shape, complex = false, values }: { shape: readonly number[]; complex?: boolean; values: FloatArray },
): Promise<void> {
  const expected = shape.reduce((product, length) => product * length, complex ? 2 : 1);
  if (values.length !== expected)
    throw new Error(`${values.length} numbers do not fill the shape (${shape.join(', ')})`);
  await writeWhole(path, async (file) => {
    const header = npyHeader(shape, { complex, double: values instanceof Float64Array });
    await file.write(header, 0);
    for (let first = 0; first < values.length; first += 2 ** 26) {
      await file.write(
        bytesOf(values.subarray(first, first + 2 ** 26)),
        header.length + first * values.BYTES_PER_ELEMENT,
      );
    }
  });
}

/** NPY has no room for geometry, which goes in a JSON file beside it. */
export async function exportNpy([path, sidecar]: string[], volume: Volume): Promise<void> {
  const { x, y, z } = volume.lattice.shape;
  const double = isDouble(volume);
  const header = npyHeader(volume.dimensions === 3 ? [z, y, x] : [z, x], { complex: volume.complex, double });
  await writeWhole(path, async (file) => {
    await file.write(header, 0);
    await writeRows(file, header.length, volume, double);
  });
  if (!sidecar) return;
  const about = { ...describe(volume), indices: volume.dimensions === 3 ? 'z, y, x' : 'z, x', axes: AXES_CONVENTION };
  await writeText(sidecar, `${JSON.stringify(about, null, 2)}\n`);
}
