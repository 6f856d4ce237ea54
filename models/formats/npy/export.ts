import { AXES_CONVENTION, describe } from '../../export/description.ts';
import { isDouble, type Volume, writeRows } from '../../export/volume.ts';
import { writeText, writeWhole } from '../../io/output-file.ts';
import { npyHeader } from './write.ts';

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
