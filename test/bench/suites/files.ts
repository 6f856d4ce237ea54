import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, timeCommand } from '../command.ts';
import { type Lengths, writeIbmSegy, writeRaw } from '../large-files.ts';
import type { Measurement } from '../measurement.ts';

const SALT = { x: 676, y: 676, z: 210 };
/** Ten times the samples, with the proportions kept. */
const LARGER = { x: 1456, y: 1456, z: 453 };

const WRITERS = {
  raw: (file: string, shape: Lengths) => ({
    file: writeRaw(file, shape, 'xyz', 'big'),
    shape,
    spacing: 20,
    order: 'xyz',
    byteOrder: 'big',
  }),
  'IBM SEG-Y': (file: string, shape: Lengths) => ({ file: writeIbmSegy(file, shape, 20) }),
};

/**
 * Loading is timed as a whole solve at a frequency so low that solving costs next to nothing: the file is opened,
 * every sample is checked, and the model is filtered onto the grid. The file is in the system's cache.
 */
function timeLoad(write: (file: string, shape: Lengths) => object, shape: Lengths) {
  const folder = scratchFolder();
  const job = {
    model: { vp: write(join(folder, 'model'), shape) },
    frequencies: [150 / shape.x],
    grid: { spacing: 1.5 * shape.x },
    sources: [{ x: 3200, y: 3200, z: 0 }],
    output: { wavefield: [] },
  };
  writeFileSync(join(folder, 'job.json'), JSON.stringify(job));
  const solved = timeCommand('solve', join(folder, 'job.json'), '--out', join(folder, 'run'));
  rmSync(folder, { recursive: true });
  return solved;
}

export default function measure(): Measurement[] {
  return Object.entries(WRITERS).flatMap(([format, write]) => {
    const [salt, larger] = [timeLoad(write, SALT), timeLoad(write, LARGER)];
    return [
      { name: `${format}, 676 x 676 x 210: load onto the grid`, value: salt.seconds, unit: 's', atMost: 5 },
      { name: `${format}, 676 x 676 x 210: peak memory`, value: salt.peakBytes / 1e9, unit: 'GB', atMost: 1 },
      {
        name: `${format}, ten times the size: time`,
        value: larger.seconds / salt.seconds,
        unit: 'times',
        atMost: 11,
        note: `${larger.seconds.toFixed(1)} s`,
      },
      { name: `${format}, ten times the size: peak memory`, value: larger.peakBytes / 1e9, unit: 'GB', atMost: 1 },
    ];
  });
}
