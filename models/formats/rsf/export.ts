import { basename } from 'node:path';
import type { Axis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { attributes } from '../../export/description.ts';
import { slabs, type Volume } from '../../export/volume.ts';
import { writeText, writeWhole } from '../../io/output-file.ts';
import { bytesOf } from '../../io/samples.ts';

const LABELS: Record<Axis, string> = { z: 'Depth', x: 'X', y: 'Y' };

/** A value ends at the next double quote, and nothing can escape one. */
const entry = (key: string, value: string | number): string =>
  typeof value === 'number' ? `${key}=${value}` : `${key}="${value.replaceAll('"', "'").replace(/\s/g, ' ')}"`;

function headerText(volume: Volume, dataName: string): string {
  const { shape, spacing, origin } = volume.lattice;
  const axes = (['z', 'x', 'y'] as const).slice(0, volume.dimensions).map((axis, i) => {
    const entries = { n: shape[axis], d: spacing[axis], o: origin[axis], label: LABELS[axis], unit: 'm' };
    return Object.entries(entries)
      .map(([key, value]) => entry(`${key}${i + 1}`, value))
      .join(' ');
  });
  const lines = [
    ...axes,
    entry('label', volume.metadata.quantity),
    entry('unit', volume.metadata.units),
    ...attributes(volume).map(([key, value]) => entry(key, value)),
    entry('data_format', volume.complex ? 'native_complex' : 'native_float'),
    entry('esize', volume.complex ? 8 : 4),
    entry('in', `./${dataName}`),
  ];
  return `helmwave\n${lines.map((line) => `\t${line}\n`).join('')}`;
}

/** Depth is the fastest axis, as Madagascar's programs expect. */
export async function exportRsf([headerPath, dataPath]: string[], volume: Volume): Promise<void> {
  if (/["\n\r]/.test(basename(dataPath)))
    throw new InputError(
      'An RSF header cannot name a file with a double quote or a line break in it. Choose another name.',
    );
  const { shape } = volume.lattice;
  const parts = volume.complex ? 2 : 1;
  await writeWhole(dataPath, async (file) => {
    for await (const { firstY, rows, values } of slabs(volume)) {
      const turned = new Float32Array(values.length);
      const nodes = rows * shape.x;
      for (let node = 0, to = 0; node < nodes; node++) {
        for (let z = 0; z < shape.z; z++) {
          for (let part = 0; part < parts; part++) turned[to++] = values[parts * (z * nodes + node) + part];
        }
      }
      await file.write(bytesOf(turned), 4 * parts * firstY * shape.x * shape.z);
    }
  });
  await writeText(headerPath, headerText(volume, basename(dataPath)));
}
