import { InputError } from '../../../engine/errors.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { EXPORT_FORMATS, EXTENSIONS } from '../../../models/export/formats.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import type { Inversion } from './open-inversion.ts';

type Exported = 'model' | 'update' | 'gradient';

/** Of each parameter, and of a derivative by it. */
const UNITS: Record<ParameterName, [string, string]> = {
  vp: ['m/s', 's/m'],
  density: ['kg/m3', 'm3/kg'],
  q: ['1', '1'],
};

function labelsOf(what: Exported, parameter: ParameterName): { quantity: string; units: string } {
  const [units, inverse] = UNITS[parameter];
  if (what === 'gradient') return { quantity: parameter === 'vp' ? what : `${what}_${parameter}`, units: inverse };
  return { quantity: what === 'model' ? parameter : `${parameter}_update`, units };
}

/** Writes a step's model, update or gradient in the format of the path's extension. Gives the files, the main one first. */
export async function exportInversion(
  inversion: Inversion,
  path: string,
  options: { step?: number; what?: Exported; parameter?: ParameterName } = {},
): Promise<string[]> {
  const { step, what = 'model', parameter = 'vp' } = options;
  const format = EXPORT_FORMATS.find((name) => EXTENSIONS[name].some((ending) => path.toLowerCase().endsWith(ending)));
  if (!format) {
    const known = new Set(EXPORT_FORMATS.map((name) => EXTENSIONS[name][0]));
    throw new InputError(`The name ${path} does not say which format to write. End it in ${[...known].join(', ')}.`);
  }
  const { lattice, values } = await (what === 'update'
    ? inversion.update(step, undefined, parameter)
    : inversion[what](step, parameter));
  const metadata = { ...labelsOf(what, parameter), map: inversion.record.map };
  return writeVolume(format, path, {
    lattice,
    values,
    metadata,
    complex: false,
    dimensions: lattice.shape.y > 1 ? 3 : 2,
  });
}
