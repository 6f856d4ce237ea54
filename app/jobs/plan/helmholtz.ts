import { realBytes } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatBytes, formatCount, formatHertz } from '../../../engine/format.ts';
import { mostEntries } from '../../../engine/linalg/assembled.ts';
import { vectorBytesOf } from '../../../engine/linalg/vector-space.ts';
import { RAW_VECTORS } from '../../../engine/session/raw-system.ts';
import { gridAt, type OpenJob, refuseAnisotropy } from '../problem/open.ts';
import { BARE_PROCESS_BYTES } from './host-memory.ts';
import { layoutWith } from './layout.ts';
import type { Resources } from './resources.ts';
import type { FrequencyPlan } from './schedule.ts';

/** A call's argument, its copy on the solver's thread, and its result. */
const ARRAYS_PER_CALL = 3;
/** The values then stay within 4 GiB, which is the most that a thread can hand over. */
const MOST_ENTRIES = 250e6;
/** The operator is usually kept for many right-hand sides, which decides between the methods. */
const EXPECTED_SOLVES = 8;

function refuse(frequency: number, what: string, bytes: number, limit: number): never {
  throw new InputError(
    `At ${formatHertz(frequency)} ${what} needs ${formatBytes(bytes)} of memory, but ${formatBytes(limit)} is ` +
      'available. Lower the frequency, crop the domain, or allow more memory.',
  );
}

/** Plans one solver on all the threads, with room for the raw system's vectors, and refuses it if it cannot fit. */
export function planHelmholtz(open: OpenJob, resources: Resources, frequencyIndex: number): FrequencyPlan {
  refuseAnisotropy(open, 'The matrix and the bare operator are given');
  const { settings, frequencies } = open;
  const frequency = frequencies[frequencyIndex];
  const grid = gridAt(open, frequency);
  const vectorBytes = vectorBytesOf(grid.lattice.shape, settings.precision);
  const hostBytes = BARE_PROCESS_BYTES + (RAW_VECTORS.forward + ARRAYS_PER_CALL) * vectorBytes;
  const layout = layoutWith(grid, settings, { ...resources, shots: EXPECTED_SOLVES, hostBytes }, 1);
  const solver = { ...layout.solver, arenaBytes: layout.solver.arenaBytes + RAW_VECTORS.adjoint * vectorBytes };
  const { budgetBytes } = resources;
  if (layout.memoryBytes > budgetBytes) refuse(frequency, 'the operator', layout.memoryBytes, budgetBytes);
  if (solver.arenaBytes > solver.ceilingBytes)
    refuse(frequency, 'the operator', solver.arenaBytes, solver.ceilingBytes);
  return { frequencyIndex, frequency, grid, shots: EXPECTED_SOLVES, layout: { ...layout, solver }, narrow: false };
}

export function checkMatrixFits({ frequency, grid, layout }: FrequencyPlan, { budgetBytes }: Resources): void {
  const entries = mostEntries(grid.lattice.shape);
  if (entries > MOST_ENTRIES) {
    throw new InputError(
      `At ${formatHertz(frequency)} the matrix has up to ${formatCount(entries)} entries, and the limit is ` +
        `${formatCount(MOST_ENTRIES)}. Lower the frequency or crop the domain, or apply the operator without its matrix.`,
    );
  }
  // It is held twice while its zeros are dropped.
  const bytes = layout.memoryBytes + 2 * entries * (4 + 2 * realBytes(layout.settings.precision));
  if (bytes > budgetBytes) refuse(frequency, 'the matrix', bytes, budgetBytes);
}
