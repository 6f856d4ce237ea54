import { writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Dataset, File } from 'h5wasm/node';
import { AXES, type Axis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { attributes } from '../../export/description.ts';
import { isDouble, type Part, partOf, single, slabs, type Volume } from '../../export/volume.ts';
import { makeWhole } from '../../io/output-file.ts';
import { hdf5Fault, hdf5Library } from './library.ts';

const CHUNK_SIDE = 256;

function addCoordinates(file: File, { lattice }: Volume, axis: Axis): void {
  const data = Float64Array.from(
    { length: lattice.shape[axis] },
    (_, i) => lattice.origin[axis] + i * lattice.spacing[axis],
  );
  const scale = file.create_dataset({ name: axis, data });
  scale.make_scale(axis);
  scale.create_attribute('units', 'm');
  scale.create_attribute('axis', axis.toUpperCase());
  if (axis === 'z') scale.create_attribute('positive', 'down');
}

/** Made empty and then grown, because the library creates a dataset only from all of its data. */
function addArray(file: File, volume: Volume, axes: Axis[], part: Part): Dataset {
  const { quantity, units } = volume.metadata;
  const lengths = axes.map((axis) => volume.lattice.shape[axis]);
  const array = file.create_dataset({
    name: part === 'value' ? quantity.replace(/\W/g, '_') : part,
    data: isDouble(volume) ? new Float64Array(0) : new Float32Array(0),
    shape: lengths.map(() => 0),
    maxshape: lengths,
    chunks: axes.map((axis, i) => (axis === 'y' ? 1 : Math.ceil(lengths[i] / Math.ceil(lengths[i] / CHUNK_SIDE)))),
  });
  array.resize(lengths);
  for (const [index, axis] of axes.entries()) array.attach_scale(index, `/${axis}`);
  array.create_attribute('units', units);
  array.create_attribute('long_name', part === 'value' ? quantity : `${quantity}, ${part} part`);
  return array;
}

async function fill(file: File, volume: Volume): Promise<void> {
  const axes = AXES.toReversed().filter((axis) => axis !== 'y' || volume.dimensions === 3);
  for (const [name, value] of attributes(volume)) {
    if (typeof value === 'number') file.create_attribute(name, value, null, '<d');
    else file.create_attribute(name, value);
  }
  for (const axis of axes) addCoordinates(file, volume, axis);
  const parts: Part[] = volume.complex ? ['real', 'imag'] : ['value'];
  const arrays = parts.map((part) => addArray(file, volume, axes, part));
  for await (const { firstY, rows, values } of slabs(volume)) {
    const ranges = axes.map((axis): [number, number] =>
      axis === 'y' ? [firstY, firstY + rows] : [0, volume.lattice.shape[axis]],
    );
    for (const [i, part] of parts.entries())
      arrays[i].write_slice(ranges, isDouble(volume) ? partOf(values, part) : single(partOf(values, part)));
  }
}

/** Dimension scales make it a NetCDF-4 file too, which xarray opens with its coordinates. */
export async function exportHdf5([path]: string[], volume: Volume): Promise<void> {
  const { File } = await hdf5Library();
  await makeWhole(path, async (temporary) => {
    // Node names a fault of the folder more plainly than the library does.
    await writeFile(temporary, '');
    try {
      const file = new File(resolve(temporary), 'w', { track_order: true });
      await fill(file, volume).finally(() => file.close());
    } catch (cause) {
      if (cause instanceof InputError) throw cause;
      throw new InputError(`${path} cannot be written (${hdf5Fault(cause)}). Check the room on its disk.`, { cause });
    }
  });
}
