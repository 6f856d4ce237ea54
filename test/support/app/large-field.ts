import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { solve } from '../../../app/index.ts';
import type { AppServer } from '../../../app/server/server.ts';
import { npyHeader } from '../../../models/formats/npy/write.ts';

const SPACING = 10;
/** Radians a metre: about six nodes a wavelength. */
const WAVENUMBER = { x: 0.08, y: 0.03, z: 0.06 };

export function planeWave({ x, y = 0, z }: { x: number; y?: number; z: number }) {
  const phase = WAVENUMBER.x * x + WAVENUMBER.y * y + WAVENUMBER.z * z;
  return { re: Math.cos(phase), im: Math.sin(phase) };
}

/** A real run folder whose wavefield is swapped for a plane wave of any size, since solving one would take minutes. */
export async function writeLargeRun(out: string, shape: { x: number; y?: number; z: number }) {
  const along = (value: (count: number) => unknown) =>
    Object.fromEntries(Object.entries(shape).map(([axis, count]) => [axis, value(count)]));
  const domain = along((count) => [0, SPACING * (count - 1)]);
  const job = {
    model: { vp: 1500 },
    domain,
    frequencies: [(1.5 * 1500) / (SPACING * shape.x)],
    sources: [along(() => 500)],
    output: { pictures: 0 },
  };
  const { record } = await solve(job, { out, threads: 1 });
  record.solves[0].grid = { shape, spacing: along(() => SPACING), origin: along(() => 0) };
  writeFileSync(join(out, 'run.json'), JSON.stringify(record));

  const file = openSync(join(out, record.solves[0].files.npy), 'w');
  writeSync(file, npyHeader(Object.values(shape).toReversed(), { complex: true }));
  const first = Float64Array.from(
    { length: 2 * shape.x },
    (_, at) => Object.values(planeWave({ x: SPACING * (at >> 1), z: 0 }))[at % 2],
  );
  const plane = new Float32Array(first.length * (shape.y ?? 1));
  for (let k = 0; k < shape.z; k++) {
    for (let row = 0; row < plane.length; row += first.length) {
      const { re, im } = planeWave({ x: 0, y: (SPACING * row) / first.length, z: SPACING * k });
      for (let i = 0; i < first.length; i += 2) {
        plane[row + i] = first[i] * re - first[i + 1] * im;
        plane[row + i + 1] = first[i] * im + first[i + 1] * re;
      }
    }
    writeSync(file, plane);
  }
  closeSync(file);
  return record.solves[0];
}

/** The most memory that the process which reads the slices has held. Linux only. */
export function readerPeakBytes({ host }: AppServer) {
  const status = readFileSync(`/proc/${host.readers.quick.child.pid}/status`, 'utf8');
  return 1024 * Number(/VmHWM:\s+(\d+)/.exec(status)[1]);
}
