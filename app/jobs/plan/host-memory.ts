import { nodeCount } from '../../../engine/axes.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { OpenJob } from '../problem/open.ts';
import { wavefieldFormats } from '../problem/shots.ts';

// All fitted to the peak resident memory of the built command, on Node 20 and 24.
const MIB = 2 ** 20;
export const BARE_PROCESS_BYTES = 80 * MIB;
const PICTURE_BYTES = 32 * MIB;
const BYTES_PER_RECORD = 2000;
/** With its copies in the run's record, and the garbage that they leave. */
export const BYTES_PER_RECEIVER = 400;
/** A thread lets about this much garbage lie before it collects. */
const GARBAGE_PER_THREAD = 32 * MIB;
const GARBAGE = { perModelSample: 24, perUnknown: 16, perSolve: 30_000 };

export function fieldBytes({ job, settings }: OpenJob, grid: Grid): number {
  if (wavefieldFormats(job).length === 0) return 0;
  return nodeCount(grid.window.shape) * (settings.precision === 'single' ? 8 : 16);
}

/** What reading the model, the set-ups of earlier frequencies and finished solves leave behind. */
function garbageBytes({ opened }: OpenJob, grids: Grid[], solves: number, threads: number): number {
  const samples = opened.lattice ? nodeCount(opened.lattice.shape) : 0;
  const unknowns = grids.map((grid) => grid.unknowns).sort((a, b) => b - a);
  const earlier = unknowns.slice(1).reduce((sum, count) => sum + count, 0);
  return (
    Math.min(GARBAGE_PER_THREAD, GARBAGE.perModelSample * samples + GARBAGE.perSolve * solves) +
    Math.min(GARBAGE_PER_THREAD * (1 + Math.min(threads, solves)), GARBAGE.perUnknown * earlier)
  );
}

/** What the process holds besides the solvers and the fields on their way to disk. */
export function hostBytes(
  open: OpenJob,
  grids: Grid[],
  { reciprocity, inMemory, threads }: { reciprocity: boolean; inMemory?: boolean; threads: number },
): number {
  const { job, shots, spreads, frequencies } = open;
  const solves = shots.length * frequencies.length;
  const panelBytes = 16 * shots.length * spreads.channels;
  const base =
    BARE_PROCESS_BYTES +
    BYTES_PER_RECORD * solves +
    BYTES_PER_RECEIVER * spreads.listedCount +
    garbageBytes(open, grids, solves, threads);
  if (inMemory) return grids.reduce((sum, grid) => sum + panelBytes + shots.length * fieldBytes(open, grid), base);
  const draws = (job.time || wavefieldFormats(job).length > 0) && job.output?.pictures !== 0;
  return base + (reciprocity ? panelBytes : 0) + (draws ? PICTURE_BYTES : 0);
}
