import { join } from 'node:path';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { dimensionsOf, gridRecord } from '../../jobs/problem/geometry.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { Run } from '../../jobs/results/run.ts';
import { writeFormats } from '../../jobs/results/wavefield-files.ts';
import { GATHERS_STEM, marked, snapshotStem } from '../../jobs/store/files.ts';
import { canDraw, DEFAULT_PICTURES } from '../../pictures/available.ts';
import { shotGather } from './gather.ts';
import { snapshotsOf } from './snapshots.ts';
import { writeGathers } from './write-gathers.ts';

const drawsMore = async ({ record }: Run, drawn: number): Promise<boolean> =>
  drawn < (record.job.output?.pictures ?? DEFAULT_PICTURES) && canDraw();

async function keepGathers(run: Run, dir: string, signal?: AbortSignal): Promise<void> {
  const { files, status } = run.record;
  const stem = marked(GATHERS_STEM, status === 'complete');
  files.gathers = `${stem}.sgy`;
  const { warnings } = await writeGathers(run, join(dir, files.gathers), { signal });
  run.record.warnings = [...new Set([...run.record.warnings, ...warnings])];
  if (!(await drawsMore(run, 0))) return;
  const { gatherPicture } = await import('../../pictures/time.ts');
  files.gatherPicture = `${stem}.png`;
  await writeAtomically(join(dir, files.gatherPicture), await gatherPicture(await shotGather(run, 0)));
}

async function keepSnapshots(run: Run, dir: string, times: number[], signal?: AbortSignal): Promise<void> {
  const { job, shots, map } = run.record;
  const formats = (job.output?.wavefield ?? []).filter((format) => format !== 'segy-polar');
  const dimensions = dimensionsOf(job.domain);
  run.record.snapshots = [];
  for (const [source, members] of shots.entries()) {
    const { lattice, fields, converged, terrain } = await snapshotsOf(run, source, times, signal);
    const positions = members.map((index) => job.sources[index]).map(({ x, y = 0, z }) => ({ x, y, z }));
    const metadata = {
      quantity: 'pressure',
      units: dimensions === 3 ? '1/m' : '1',
      converged,
      source: positions[0],
      map,
    };
    for (const [index, time] of times.entries()) {
      const [stem, values] = [snapshotStem(source, time, converged), fields[index]];
      const volume = { lattice, dimensions, complex: false, values, metadata, sidecar: false };
      const files = await writeFormats(dir, stem, formats, volume);
      if (await drawsMore(run, run.record.snapshots.length)) {
        const { snapshotPicture } = await import('../../pictures/time.ts');
        files.png = `${stem}.png`;
        const picture = await snapshotPicture({ source, time, converged, terrain }, lattice, values, positions);
        await writeAtomically(join(dir, files.png), picture);
      }
      run.record.snapshots.push({ source, time, grid: gridRecord(lattice, job.domain), files });
    }
  }
}

/** Writes the gathers and snapshots that a job with `time` asks for, and adds them to the run's record. */
export async function writeTimeProducts(run: Run, dir: string, signal?: AbortSignal): Promise<void> {
  const { job, solves } = run.record;
  if (solves.some(({ error }) => error)) return;
  if (spreadsOf(run.record).traces > 0) await keepGathers(run, dir, signal);
  if (job.time?.snapshots?.length) await keepSnapshots(run, dir, job.time.snapshots, signal);
}
