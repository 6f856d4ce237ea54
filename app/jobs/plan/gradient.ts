import { realBytes } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import { hasColumns, mediumSize } from '../../../engine/grid/medium.ts';
import { gridAt, type OpenJob } from '../problem/open.ts';
import { BARE_PROCESS_BYTES, BYTES_PER_RECEIVER } from './host-memory.ts';
import { chooseLayout, type Layout } from './layout.ts';
import type { Resources } from './resources.ts';
import type { FrequencyPlan } from './schedule.ts';
import { explainTooBig, type Fits } from './too-big.ts';

/** The incident and the adjoint field, and a right-hand side. */
const FIELDS_PER_SHOT = 3;

/** The observed and the modelled data, and the copies in which they are joined and written. */
const BYTES_PER_VALUE = 64;
/** What the sums over shots and the model's slabs leave to the collector. Fitted to the built command's peak memory. */
const GARBAGE = { most: 200 * 2 ** 20, perUnknown: 1000, perModelByte: 2, perValue: 500 };

interface Demands {
  frequencyIndex: number;
  shots: number;
  modelBytes: number;
}

function layoutOf(open: OpenJob, resources: Resources, grid: Grid, { shots, modelBytes }: Demands): Layout {
  const { settings, frequencies, spreads } = open;
  const fieldBytes = 2 * realBytes(settings.precision) * grid.unknowns;
  const { density, lossy, layers } = grid.medium;
  const columnSamples = hasColumns(grid) ? (layers * mediumSize(grid)) / grid.lattice.shape.z : 0;
  const byMedium = 8 * (1 + Number(density) + Number(lossy)) * (mediumSize(grid) + columnSamples);
  // Two fields' unknowns, two tables of rocks, and two more channels.
  const byAnisotropy = grid.anisotropy ? 2 * fieldBytes + 88 * mediumSize(grid) + 16 * columnSamples : 0;
  const sumBytes = 24 * (grid.unknowns + mediumSize(grid)) + fieldBytes + byMedium + byAnisotropy;
  const values = frequencies.length * open.shots.length * spreads.channels;
  const garbageBytes = Math.min(
    GARBAGE.most,
    GARBAGE.perUnknown * grid.unknowns + GARBAGE.perModelByte * modelBytes + GARBAGE.perValue * values,
  );
  const hostBytes =
    BARE_PROCESS_BYTES +
    BYTES_PER_RECEIVER * open.spreads.listedCount +
    sumBytes +
    BYTES_PER_VALUE * values +
    modelBytes +
    garbageBytes;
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
