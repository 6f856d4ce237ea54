import { InputError } from '../../../engine/errors.ts';
import { EXPORT_FORMATS, EXTENSIONS } from '../../../models/export/formats.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import type { Inversion } from './open-inversion.ts';

const QUANTITIES = {
  model: { quantity: 'vp', units: 'm/s' },
  update: { quantity: 'vp_update', units: 'm/s' },
  gradient: { quantity: 'gradient', units: 's/m' },
};

/** Writes a step's model, update or gradient in the format of the path's extension. Gives the files, the main one first. */
export async function exportInversion(
  inversion: Inversion,
  path: string,
  { step, what = 'model' }: { step?: number; what?: keyof typeof QUANTITIES } = {},
): Promise<string[]> {
  const format = EXPORT_FORMATS.find((name) => EXTENSIONS[name].some((ending) => path.toLowerCase().endsWith(ending)));
  if (!format) {
    const known = new Set(EXPORT_FORMATS.map((name) => EXTENSIONS[name][0]));
    throw new InputError(`The name ${path} does not say which format to write. End it in ${[...known].join(', ')}.`);
  }
  const { lattice, values } = await inversion[what](step);
  const metadata = { ...QUANTITIES[what], map: inversion.record.map };
  return writeVolume(format, path, {
    lattice,
    values,
    metadata,
    complex: false,
    dimensions: lattice.shape.y > 1 ? 3 : 2,
  });
}
