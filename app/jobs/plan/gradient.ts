import { realBytes } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import { mediumSize } from '../../../engine/grid/medium.ts';
import { gridAt, type OpenJob } from '../problem/open.ts';
import { BARE_PROCESS_BYTES } from './host-memory.ts';
import { chooseLayout, type Layout } from './layout.ts';
import type { Resources } from './resources.ts';
import type { FrequencyPlan } from './schedule.ts';
import { explainTooBig, type Fits } from './too-big.ts';

/** The incident and the adjoint field, and a right-hand side. */
const FIELDS_PER_SHOT = 3;

interface Demands {
  frequencyIndex: number;
  shots: number;
  modelBytes: number;
}

function layoutOf(open: OpenJob, resources: Resources, grid: Grid, { shots, modelBytes }: Demands): Layout {
  const { settings, frequencies, spreads } = open;
  const fieldBytes = 2 * realBytes(settings.precision) * grid.unknowns;
  const sumBytes = 24 * (grid.unknowns + mediumSize(grid)) + fieldBytes;
  const dataBytes = 32 * frequencies.length * open.shots.length * spreads.channels;
  const hostBytes = BARE_PROCESS_BYTES + sumBytes + dataBytes + modelBytes;
  return chooseLayout(grid, settings, { ...resources, shots, fieldBytes: FIELDS_PER_SHOT * fieldBytes, hostBytes });
}

/** Plans the forward and adjoint solves of one frequency, and refuses them if they cannot fit. */
export function planGradient(open: OpenJob, resources: Resources, demands: Demands): FrequencyPlan {
  const { frequencyIndex, shots } = demands;
  const frequency = open.frequencies[frequencyIndex];
  const grid = gridAt(open, frequency);
  const layout = layoutOf(open, resources, grid, demands);
  if (layout.fits) return { frequencyIndex, frequency, grid, shots, layout, narrow: false };
  const fits: Fits = (job, available, hertz) => layoutOf(job, available, gridAt(job, hertz), demands).fits;
  const isModel = layoutOf(open, resources, grid, { ...demands, modelBytes: 0 }).fits;
  const others = isModel ? ['give the model fewer samples'] : [];
  throw new InputError(
    explainTooBig(open, resources, { frequency, grid, layout }, { subject: 'a gradient', fits, others }),
  );
}
