/**
 * No filter can put a strong contrast on a coarse grid: its error falls only as the spacing does. So around each one,
 * kappa is fitted until the column reflects and transmits as its layers do, at every horizontal wavenumber.
 * Needs: the model filtered along x and y only. Stores: a record for each fit. Stops: by steps that fade out
 * with the misfit, so that the result is a smooth function of the model.
 */

import type { Complex } from '../../../complex.ts';
import type { Backend } from '../../../compute/backends.ts';
import type { TaskPool, Work } from '../../../compute/task-pool.ts';
import type { GridAxis } from '../../../grid/axis.ts';
import { type Grid, type Mesh, steadyWavenumber } from '../../../grid/grid.ts';
import type { Columns, Medium } from '../../../grid/medium.ts';
import { deepestTops } from '../../topography/ground.ts';
import type { SurfaceFit } from '../../topography/surface-fit.ts';
import type { Stencil } from '../kernels/stencil-weights.ts';
import { contrastFinding, fadeIn, type StrongInterval, shareOf } from './contrasts.ts';
import {
  type Column,
  type ColumnFits,
  columnTasks,
  edgesOf,
  FIT,
  type Fit,
  fitsOfColumns,
  groupsOf,
  HALF_WINDOW,
  intervalOf,
  layerAbove,
  REACH,
  TAIL,
} from './fits.ts';
import { dampedStepKernel } from './kernels/least-squares.ts';
import { fitRowsKernel } from './kernels/recurrence.ts';
import { FIT_ROWS, GAUGES, MOST_NODES } from './kernels/workspace.ts';
import { ColumnWindow } from './window.ts';

const STEPS = { least: 5, most: 14 };
/** Only a fit that began this far off takes more than the least steps. A weak one would wander after evanescent waves. */
const FAR_OFF = { least: 0.05, whole: 0.3 };
/** The steps that follow one from a misfit in this range are shortened, and below it there are none. */
const SETTLED = { least: 5e-7, whole: 3e-6 };
const RIDGE = 1e-5;
/**
 * The solutions are given their size from so many nodes above the interval. With more, a wave guided under fast rock
 * counts for too little; with fewer, the fit chases waves that have died away.
 */
const SIZED_ABOVE = 6;
const GAUGE_RIDGE = 1e-7;
const DAMPING = { caution: 0.1, brake: 4 };
/** The filter's tail and the potential's have ended this far below a fit's last layer. */
const SETTLING = 8;
/**
 * A jump in density delays a wave as no smooth kappa can. The fit imitates that by a ripple from node to node, whose
 * effect is of second order, so it must be there from the start.
 */
const RIPPLE = { size: 0.3, width: 3, leastJump: 0.05, leastRise: 0.02 };

/** The equation as it stands before any fit. */
interface Unfitted {
  mesh: Mesh;
  stencil: Stencil;
  omega: Complex;
  medium: Pick<Medium, 'shape'>;
  surface?: SurfaceFit;
}

const firstChanged = ({ mirrored }: ColumnWindow): number => (mirrored ? 1 : REACH - HALF_WINDOW + 1);

/** Gives a function that puts the ripple into a lane's unknowns. It has the sign of the jump, as the filter's own has. */
function rippleIn(window: ColumnWindow, nodes: number): (lane: number) => void {
  const { interval, top, edges, machine } = window;
  const shape = Array.from({ length: nodes }, (_, i) =>
    i < firstChanged(window)
      ? 0
      : (-1) ** (top + i - interval) * Math.exp(-(((top + i - interval - 0.5) / RIPPLE.width) ** 2)),
  );
  const unknowns = window.view('unknowns', GAUGES + nodes);
  const [from, to] = [layerAbove(edges, interval), layerAbove(edges, interval + 1)];
  return (lane) => {
    let squares = 0;
    for (let layer = from; layer < to; layer++) {
      squares += (window.logDensity(layer + 1, lane) - window.logDensity(layer, lane)) ** 2;
    }
    const rise = window.logDensity(to, lane) - window.logDensity(from, lane);
    const sign = rise / Math.sqrt(rise * rise + RIPPLE.leastRise * squares) || 0;
    const size = (RIPPLE.size * sign * squares) / Math.sqrt(squares + RIPPLE.leastJump ** 2);
    for (let i = 0; i < nodes; i++) unknowns[(GAUGES + i) * machine.lanes + lane] = size * shape[i];
  };
}

/** Fits that share an interval. */
function fitInterval(fits: ColumnFits, group: Fit[]): void {
  const interval = intervalOf(group[0]);
  const window = new ColumnWindow(fits, interval, { lead: 2, below: TAIL + 1 + SETTLING, cut: TAIL + 1 });
  const { machine, mirrored, top } = window;
  const { lanes } = machine;
  const [split, to, end] = [interval - top, interval - top + HALF_WINDOW + 1, interval + TAIL + 1];
  const ridges = machine.table(
    Array.from({ length: GAUGES + to }, (_, i) => (i < GAUGES ? GAUGE_RIDGE : RIDGE)),
  ).address;
  const [cross, anchor] = [window.cross(window.origin, end), window.anchor('bottom', end)];
  const start = window.start(
    'above',
    { from: mirrored ? 0 : split - SIZED_ABOVE, split: split + 1, to: window.nodes },
    () => {
      cross();
      anchor();
    },
  );
  const ripple = rippleIn(window, to);
  const rows = window.bind(fitRowsKernel, { split, to });
  const step = window.bind(dampedStepKernel, {
    ...{ values: window.address('unknowns'), from: mirrored ? 0 : GAUGES + firstChanged(window), to: GAUGES + to },
    ...{ rows: FIT_ROWS, ridges, ...DAMPING },
  });
  const [unknowns, prior] = [window.view('unknowns', MOST_NODES), window.view('prior', MOST_NODES)];
  const misfit = window.view('misfit', 1);
  const [firstMisfit, going, former] = [new Float64Array(lanes), new Float64Array(lanes), unknowns.slice()];

  window.eachBatch(group, true, (batch) => {
    start(batch);
    for (let lane = 0; lane < batch.length; lane++) ripple(lane);
    prior.set(unknowns);
    going.fill(1, 0, batch.length).fill(0, batch.length);
    for (let i = 0; i < STEPS.most && going.some((share) => share > 0); i++) {
      former.set(unknowns);
      rows();
      step();
      if (i === 0) firstMisfit.set(misfit);
      for (let lane = 0; lane < batch.length; lane++) {
        const share = going[lane];
        for (let at = lane; share < 1 && at < former.length; at += lanes) {
          unknowns[at] = share ? former[at] + share * (unknowns[at] - former[at]) : former[at];
        }
        if (i === STEPS.least - 1) going[lane] *= fadeIn(firstMisfit[lane], FAR_OFF);
        if (i >= STEPS.least - 1) going[lane] *= fadeIn(misfit[lane], SETTLED);
      }
    }
    for (const [lane, { column, at }] of batch.entries()) {
      const { records } = column;
      // A contrast as great as air's on water is beyond the fit, and is left to the filter.
      const share = misfit[lane] <= 2 * firstMisfit[lane] + SETTLED.whole ? records[at + FIT.share] : 0;
      const kept = (unknown: number): number => (share ? share * unknowns[unknown * lanes + lane] : 0);
      for (let i = 0; i < GAUGES; i++) {
        records[at + FIT.gauges + i] = kept(i) + (at > 0 ? (1 - share) * records[at - FIT.slots + FIT.gauges + i] : 0);
      }
      for (let i = 1; i < to; i++) records[at + FIT.changes + REACH - split + i] = kept(GAUGES + i);
    }
  });
}

/** Where a fit's layers end: with its tail, or where a whole fit begins. */
function endOf({ records }: Column, at: number): number {
  const end = records[at + FIT.interval] + 1 + TAIL;
  for (let next = at + FIT.slots; records[next + FIT.interval] < end; next += FIT.slots) {
    if (records[next + FIT.share] === 1) return records[next + FIT.interval];
  }
  return end;
}

/** Works fits out anew. Each builds on those above it in its column. */
export function refit(fits: ColumnFits, list: Fit[]): void {
  const edges = edgesOf(fits.columns, fits.axis);
  for (const fit of list) fit.column.records[fit.at + FIT.share] = shareOf(fits, edges, fit.column, intervalOf(fit));
  for (const { column, at } of list) column.records[at + FIT.end] = endOf(column, at);
  for (const group of groupsOf(list, intervalOf)) fitInterval(fits, group);
}

/** The records must hold their intervals. */
export const columnFitting: Work<ColumnFits, number, void> = {
  name: 'columnFitting',
  start: (fits) => (first) => refit(fits, fitsOfColumns(fits, first)),
};

/** Undefined where the filter is enough. */
export async function fitColumns(
  physics: Unfitted,
  columns: Columns,
  { pointsPerWavelength }: Grid,
  { backend, pool }: { backend: Backend; pool: TaskPool },
): Promise<ColumnFits | undefined> {
  const { mesh, stencil, omega, medium, surface } = physics;
  // Under a terrain the rock goes on through the top face, so no fit starts from that.
  const axis: GridAxis = surface ? { ...mesh.axes.z, low: { ...mesh.axes.z.low, kind: 'sommerfeld' } } : mesh.axes.z;
  const tops = surface && deepestTops(surface.ground, medium.shape);
  const [scale, band] = [(omega.re ** 2 - omega.im ** 2) * mesh.step ** 2, steadyWavenumber(pointsPerWavelength)];
  const intervals: StrongInterval[] = [];
  const onResult = (found: StrongInterval[]): void => void intervals.push(...found);
  await pool.run(contrastFinding, { columns, axis, scale, band, tops }, { ...columnTasks(columns), onResult });
  const starts = new Int32Array(new SharedArrayBuffer(4 * (columns.count + 1)));
  for (const { strong } of intervals) for (const column of strong) starts[column + 1]++;
  for (let column = 0; column < columns.count; column++) starts[column + 1] += starts[column];
  if (starts[columns.count] === 0) return undefined;
  const records = new Float64Array(new SharedArrayBuffer(8 * FIT.slots * starts[columns.count]));
  const inverseScale = scale / ((omega.re ** 2 + omega.im ** 2) * mesh.step ** 2) ** 2;
  const fits = { columns, axis, stencil, backend, scale, inverseScale, band, starts, records };
  const next = Int32Array.from(starts);
  for (const { interval, strong } of intervals) {
    for (const column of strong) records[FIT.slots * next[column]++ + FIT.interval] = interval;
  }
  await pool.run(columnFitting, fits, columnTasks(columns));
  return fits;
}
