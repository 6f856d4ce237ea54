// A run that keeps wavefields keeps its surface beside them, so that the air can be masked without the job's files.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { evenTerrain, type Terrain, terrainOf } from '../../../engine/grid/terrain.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { SURFACE_FILE } from '../store/files.ts';
import type { Run } from './run.ts';

const MOST_SAMPLES = 1_000_000;

/** Depths from one face of the domain to the other, evenly spaced, along x or indexed [y, x]. */
export async function writeSurface(dir: string, terrain: Terrain): Promise<void> {
  const path = join(dir, SURFACE_FILE);
  if (existsSync(path)) return;
  const { x, y, depths } = evenTerrain(terrain, MOST_SAMPLES);
  await writeNpy(path, { shape: y.length > 1 ? [y.length, x.length] : [x.length], values: depths });
}

export async function terrainOfRun({ dir, record: { job } }: Run): Promise<Terrain | undefined> {
  if (!dir || !job.model.surface || !existsSync(join(dir, SURFACE_FILE))) return undefined;
  const { shape, values } = await readNpy(join(dir, SURFACE_FILE));
  const [xs, ys] = [job.domain.x, job.domain.y ?? [0, 0]].map(([from, to], i) => {
    const count = shape.toReversed()[i] ?? 1;
    return Array.from({ length: count }, (_, n) => from + ((to - from) * n) / Math.max(1, count - 1));
  });
  return terrainOf(xs, ys, values);
}
