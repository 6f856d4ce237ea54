// The Hess VTI model by the whole command, beside the same job without epsilon and delta.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { scratchFolder, sharedPath, timeCommand } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const FREQUENCY = 4;
/** No P wave is slower than water, and the shear wave is everywhere slower than 1,100 m/s. */
const SLOWEST = 1150;
const SOURCE = { x: 6000, z: 20 };

const property = (name: string) => ({
  file: sharedPath('data', 'anisotropy', `${name}_hess_366_882_25m.bin`),
  ...{ shape: { x: 882, z: 366 }, spacing: 25, order: 'zx' },
});

async function measure(anisotropic: boolean, breadth?: number, grid = {}) {
  const thomsen = anisotropic && { epsilon: property('epsilon'), delta: property('delta') };
  const job = {
    model: { vp: property('vp'), density: property('rho'), ...thomsen },
    ...(breadth && { domain: { y: [0, breadth] } }),
    boundaries: { top: 'free' },
    frequencies: [FREQUENCY],
    grid: { pointsPerWavelength: 6, accuracy: false, ...grid },
    sources: [{ ...SOURCE, ...(breadth && { y: breadth / 2 }) }],
    output: { pictures: 0 },
  };
  const dir = scratchFolder();
  writeFileSync(join(dir, 'job.json'), JSON.stringify(job));
  const run = timeCommand('solve', join(dir, 'job.json'), '--out', join(dir, 'run'));
  const [solve] = JSON.parse(readFileSync(join(dir, 'run', 'run.json'), 'utf8')).solves;
  const { values } = await readNpy(join(dir, 'run', solve.files.npy));
  return { ...run, solve, ripple: rippleOf(values, solve.grid) };
}

/** In the section through the source and below the sea, the share of the field's size that is too slow along x for a P wave. */
function rippleOf(values: ArrayLike<number>, { shape, spacing }: Record<string, Record<string, number>>) {
  const { x: width, y: breadth = 1, z: depth } = shape;
  const taper = Array.from({ length: width }, (_, x) => Math.sin((Math.PI * (x + 0.5)) / width) ** 2);
  let [slow, all] = [0, 0];
  for (let z = Math.ceil(800 / spacing.z); z < depth; z++) {
    const first = 2 * (z * breadth + (breadth >> 1)) * width;
    for (let mode = -(width >> 1); mode < width >> 1; mode++) {
      let [re, im] = [0, 0];
      for (let x = 0; x < width; x++) {
        const [cos, sin] = [Math.cos((2 * Math.PI * mode * x) / width), Math.sin((2 * Math.PI * mode * x) / width)];
        re += taper[x] * (values[first + 2 * x] * cos + values[first + 2 * x + 1] * sin);
        im += taper[x] * (values[first + 2 * x + 1] * cos - values[first + 2 * x] * sin);
      }
      all += re * re + im * im;
      if (Math.abs(mode) / (width * spacing.x) > FREQUENCY / SLOWEST) slow += re * re + im * im;
    }
  }
  return 100 * Math.sqrt(slow / all);
}

export default async function (): Promise<Measurement[]> {
  const [section, kept] = [await measure(true), await measure(true, undefined, { shearWave: 'keep' })];
  const [isotropic, vti] = [await measure(false, 3400), await measure(true, 3400)];
  const noteOf = ({ solve, peakBytes }: typeof vti) =>
    `${solve.iterations} iterations in ${solve.seconds.toFixed(2)} s, ${Math.round(peakBytes / 2 ** 20)} MiB`;
  return [
    { name: 'Hess in 2D', value: section.seconds, unit: 's', note: noteOf(section) },
    { name: 'Hess extruded, unknowns', value: vti.solve.unknowns / 1e6, unit: 'M', atLeast: 5 },
    { name: 'Hess extruded, isotropic', value: isotropic.seconds, unit: 's', note: noteOf(isotropic) },
    { name: 'Hess extruded, VTI', value: vti.seconds, unit: 's', note: noteOf(vti) },
    { name: 'VTI over isotropic', value: vti.seconds / isotropic.seconds, unit: 'x', atMost: 2.5 },
    {
      name: 'VTI over isotropic, the solve alone',
      value: vti.solve.seconds / isotropic.solve.seconds,
      unit: 'x',
      atMost: 2.5,
    },
    {
      name: 'Slow ripples in 3D',
      value: vti.ripple,
      unit: '%',
      atMost: 1,
      note: `${isotropic.ripple.toFixed(2)}% if isotropic`,
    },
    {
      name: 'Slow ripples in 2D',
      value: section.ripple,
      unit: '%',
      atMost: 1,
      note: `${kept.ripple.toFixed(2)}% with the shear wave kept`,
    },
  ];
}
