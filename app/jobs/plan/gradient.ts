import { realBytes } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatBytes, formatHertz } from '../../../engine/format.ts';
import { mediumSize } from '../../../engine/grid/medium.ts';
import { gridAt, type OpenJob } from '../problem/open.ts';
import { BARE_PROCESS_BYTES } from './host-memory.ts';
import { chooseLayout } from './layout.ts';
import type { Resources } from './resources.ts';
import type { FrequencyPlan } from './schedule.ts';

/** The incident and the adjoint field, and a right-hand side. */
const FIELDS_PER_SHOT = 3;

/** Plans the forward and adjoint solves of one frequency, and refuses them if they cannot fit. */
export function planGradient(
  open: OpenJob,
  resources: Resources,
  { frequencyIndex, shots, modelBytes }: { frequencyIndex: number; shots: number; modelBytes: number },
): FrequencyPlan {
  const { settings, frequencies, spreads } = open;
  const frequency = frequencies[frequencyIndex];
  const grid = gridAt(open, frequency);
  const fieldBytes = 2 * realBytes(settings.precision) * grid.unknowns;
  const sumBytes = 24 * (grid.unknowns + mediumSize(grid)) + fieldBytes;
  const dataBytes = 32 * frequencies.length * open.shots.length * spreads.channels;
  const hostBytes = BARE_PROCESS_BYTES + sumBytes + dataBytes + modelBytes;
  const demand = { ...resources, shots, fieldBytes: FIELDS_PER_SHOT * fieldBytes, hostBytes };
  const layout = chooseLayout(grid, settings, demand);
  if (layout.fits) return { frequencyIndex, frequency, grid, shots, layout, narrow: false };
  const limit = layout.memoryBytes > resources.budgetBytes ? resources.budgetBytes : layout.solver.ceilingBytes;
  throw new InputError(
    `At ${formatHertz(frequency)} a gradient needs ${formatBytes(layout.memoryBytes)} of memory, but ` +
      `${formatBytes(limit)} is available. Lower the frequency, crop the domain, or allow more memory.`,
  );
}
