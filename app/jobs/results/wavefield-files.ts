import { join, relative, sep } from 'node:path';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { Problem } from '../../../engine/session/protocol.ts';
import type { ExportFormat } from '../../../models/export/formats.ts';
import type { Volume } from '../../../models/export/volume.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { canDraw, DEFAULT_PICTURES, NO_PICTURES } from '../../pictures/available.ts';
import { dimensionsOf } from '../problem/geometry.ts';
import type { OpenJob } from '../problem/open.ts';
import { wavefieldFormats } from '../problem/shots.ts';
import { wavefieldStem } from '../store/files.ts';
import type { SolveRecord } from './record.ts';
import { writeSurface } from './surface-file.ts';

/** Writes a volume in each format. A format's further files, such as an imaginary part, get the keys `format:2`... */
export async function writeFormats(
  dir: string,
  stem: string,
  formats: ExportFormat[],
  volume: Volume,
): Promise<Record<string, string>> {
  const files: Record<string, string> = {};
  for (const format of formats) {
    for (const [index, path] of (await writeVolume(format, join(dir, stem), volume)).entries()) {
      files[index ? `${format}:${index + 1}` : format] = relative(dir, path).split(sep).join('/');
    }
  }
  return files;
}

export async function writeWavefield(
  dir: string,
  open: OpenJob,
  problem: Problem,
  record: SolveRecord,
  values: FloatArray,
): Promise<Record<string, string>> {
  const { frequency, frequencyIndex, source, converged } = record;
  const members = open.shots[source].map((index) => open.sources[index].position);
  const dimensions = dimensionsOf(open.domain);
  const stem = wavefieldStem(frequencyIndex, source, converged);
  const metadata = {
    quantity: 'pressure',
    units: dimensions === 3 ? '1/m' : '1',
    frequency,
    damping: open.damping || undefined,
    converged,
    source: members.length === 1 ? members[0] : undefined,
    map: open.opened.map,
  };
  const volume = { lattice: problem.grid.window, dimensions, complex: true, values, metadata, sidecar: false };
  const files = await writeFormats(dir, stem, wavefieldFormats(open.job), volume);
  if (open.terrain) await writeSurface(dir, open.terrain);

  // Every frequency of the first source is drawn before any of the second.
  const rank = source * open.frequencies.length + frequencyIndex;
  if (rank >= (open.job.output?.pictures ?? DEFAULT_PICTURES)) return files;
  if (await canDraw()) {
    const { wavefieldPicture } = await import('../../pictures/wavefield.ts');
    files.png = `${stem}.png`;
    await writeAtomically(
      join(dir, files.png),
      await wavefieldPicture(open.job.name, problem, record, values, members),
    );
  } else {
    record.notes.push(NO_PICTURES);
  }
  return files;
}
