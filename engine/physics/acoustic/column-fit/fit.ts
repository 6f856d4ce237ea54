/**
 * No filter can put a strong contrast on a coarse grid: its error falls only as the spacing does. So around each one,
 * kappa is fitted until the column reflects and transmits as its layers do, at every horizontal wavenumber.
 * Needs: the model filtered along x and y only. Stores: a record for each fit. Stops: after a fixed count of steps,
 * so that the result is a smooth function of the model.
 */
import type { Complex } from '../../../complex.ts';
import type { Backend } from '../../../compute/backends.ts';
import type { TaskPool, Work } from '../../../compute/task-pool.ts';
import { reflects } from '../../../grid/axis.ts';
import type { Grid, Mesh } from '../../../grid/grid.ts';
import type { Columns, Medium } from '../../../grid/medium.ts';
import type { Stencil } from '../kernels/stencil-weights.ts';
import {
  type ColumnFits,
  edgesOf,
  FIT,
  type Fit,
  fitsOfColumns,
  groupsOf,
  HALF_WINDOW,
  intervalAt,
  intervalOf,
  layerAbove,
  REACH,
  TAIL,
} from './fits.ts';
import { dampedStepKernel } from './kernels/least-squares.ts';
import { fitRowsKernel } from './kernels/recurrence.ts';
import { FIT_ROWS, GAUGES, MOST_NODES } from './kernels/workspace.ts';
import { ColumnWindow } from './window.ts';

/** An interval is fitted where its jumps, in k h, exceed this share of the slowest wave's. The filter does for the rest. */
const LEAST_CONTRAST = 0.03;
/**
 * What a jump in k^2, over the slowest wave's, counts for beside one in ln rho. The filter is far better with velocity.
 * Both are the same on any grid, so that refining one loses no fit.
 */
const VELOCITY_WEIGHT = 0.1;
const STEPS = 5;
const RIDGE = 1e-5;
const GAUGE_RIDGE = 1e-7;
const DAMPING = { caution: 0.1, brake: 4 };
/** The filter's tail and the potential's have ended this far below a fit's last layer. */
const SETTLING = 8;
/**
 * A jump in density delays a wave as no smooth kappa can. The fit imitates that by a ripple from node to node, whose
 * effect is of second order, so it must be there from the start.
 */
const RIPPLE = { size: 0.3, width: 3, leastJump: 0.05 };
const COLUMNS_AT_ONCE = 1024;

/** The equation as it stands before any fit. */
interface Unfitted {
  mesh: Mesh;
  stencil: Stencil;
  medium: Medium;
  omega: Complex;
}

/** A rung near the sampling, so that on a fixed grid the fit does not follow the model's slowest velocity. */
const steadySampling = (sampling: number): number => 6 * 1.07 ** Math.floor(Math.log(sampling / 5.9) / Math.log(1.07));

/** For each column, the intervals that hold a strong contrast, and have room for a window. */
function strongIntervals({ mesh, medium }: Unfitted, columns: Columns, scale: number, band: number): number[][] {
  const { compliance, logDensity, count } = columns;
  const axis = mesh.axes.z;
  const edges = edgesOf(columns, axis);
  const [least, velocityWeight] = [(LEAST_CONTRAST * band) ** 2, (VELOCITY_WEIGHT / band) ** 2];
  const found = Array.from({ length: count }, (): number[] => []);
  const [first, last] = [reflects(axis.low) ? 0 : HALF_WINDOW, axis.count - HALF_WINDOW - 3];
  for (let edge = 0, next = 0; edge < edges.length; edge = next) {
    const interval = intervalAt(edges[edge]);
    next = Math.max(edge + 1, layerAbove(edges, interval + 1));
    if (interval < first || interval > last) continue;
    for (let column = 0; column < count; column++) {
      const node = interval * count + column;
      const above = medium.density ? medium.density[node] : 1;
      const below = medium.density ? medium.density[node + count] : 1;
      const square =
        Math.abs(scale) * Math.max(above * medium.compliance[node], below * medium.compliance[node + count]);
      let strength = 0;
      for (let at = edge * count + column; at < next * count; at += count) {
        const heavier = logDensity ? logDensity[at + count] - logDensity[at] : 0;
        const upper = compliance[at];
        const lower = compliance[at + count];
        const slower = scale * 0.5 * (above + below) * (lower - upper + 0.5 * (upper + lower) * heavier);
        strength += square * heavier * heavier + velocityWeight * slower * slower;
      }
      if (strength > least) found[column].push(interval);
    }
  }
  return found;
}

/** Gives a function that puts the ripple into a lane's unknowns. It takes the sign that the filter's own has. */
function rippleIn(window: ColumnWindow, nodes: number): (fit: Fit, lane: number) => void {
  const { interval, top, edges, machine } = window;
  const shape = Array.from({ length: nodes }, (_, i) =>
    i === 0 ? 0 : (-1) ** (top + i) * Math.exp(-(((top + i - interval - 0.5) / RIPPLE.width) ** 2)),
  );
  const [kappa, unknowns] = [window.view('kappa', nodes), window.view('unknowns', GAUGES + nodes)];
  const [from, to] = [layerAbove(edges, interval), layerAbove(edges, interval + 1)];
  return ({ column, at }, lane) => {
    let [squares, overlap] = [0, 0];
    for (let layer = from; layer < to; layer++) {
      squares += (window.logDensity(layer + 1, lane) - window.logDensity(layer, lane)) ** 2;
    }
    for (let i = 0; i < nodes; i++) overlap += shape[i] * kappa[i * machine.lanes + lane];
    column.records[at + FIT.sign] ||= overlap < 0 ? -1 : 1;
    const size = (RIPPLE.size * column.records[at + FIT.sign] * squares) / Math.sqrt(squares + RIPPLE.leastJump ** 2);
    for (let i = 0; i < nodes; i++) unknowns[(GAUGES + i) * machine.lanes + lane] = size * shape[i];
  };
}

/** Fits that share an interval. */
function fitInterval(fits: ColumnFits, group: Fit[]): void {
  const interval = intervalOf(group[0]);
  const window = new ColumnWindow(fits, interval, { above: HALF_WINDOW, below: TAIL + 1 + SETTLING, cut: TAIL + 1 });
  const { machine, mirrored, top } = window;
  const { lanes } = machine;
  const [split, to, end] = [interval - top, interval - top + HALF_WINDOW + 1, interval + TAIL + 1];
  const ridges = machine.table(
    Array.from({ length: GAUGES + to }, (_, i) => (i < GAUGES ? GAUGE_RIDGE : RIDGE)),
  ).address;
  const [cross, anchor] = [window.cross(window.origin, end), window.anchor('bottom', end)];
  const start = window.start('above', { split: split + 1, to: window.nodes }, () => {
    cross();
    anchor();
  });
  const ripple = rippleIn(window, to);
  const rows = window.bind(fitRowsKernel, { split, to });
  const step = window.bind(dampedStepKernel, {
    ...{ values: window.address('unknowns'), from: mirrored ? 0 : GAUGES + 1, to: GAUGES + to },
    ...{ rows: FIT_ROWS, ridges, ...DAMPING },
  });
  const [unknowns, prior] = [window.view('unknowns', MOST_NODES), window.view('prior', MOST_NODES)];
  const misfit = window.view('misfit', 1);
  const firstMisfit = new Float64Array(lanes);

  window.eachBatch(group, true, (batch) => {
    start(batch);
    batch.forEach(ripple);
    prior.set(unknowns);
    for (let i = 0; i < STEPS; i++) {
      rows();
      step();
      if (i === 0) firstMisfit.set(misfit);
    }
    for (const [lane, { column, at }] of batch.entries()) {
      // A contrast as great as air's on water is beyond the fit, and is left to the filter.
      const kept = (unknown: number): number =>
        misfit[lane] <= 2 * firstMisfit[lane] ? unknowns[unknown * lanes + lane] : 0;
      for (const i of [0, 1]) column.records[at + FIT.scale + i] = kept(i);
      for (let i = 1; i < to; i++) column.records[at + FIT.changes + REACH - split + i] = kept(GAUGES + i);
    }
  });
}

/** Works fits out anew. Each builds on those above it in its column. */
export function refit(fits: ColumnFits, list: Fit[]): void {
  for (const group of groupsOf(list, intervalOf)) fitInterval(fits, group);
}

/** A task is the first of `COLUMNS_AT_ONCE` columns, whose records hold their intervals. */
export const columnFitting: Work<ColumnFits, number, void> = {
  name: 'columnFitting',
  start: (fits) => (first) => refit(fits, fitsOfColumns(fits, first, COLUMNS_AT_ONCE)),
};

/** Undefined where the filter is enough. */
export async function fitColumns(
  physics: Unfitted,
  columns: Columns,
  { pointsPerWavelength }: Grid,
  { backend, pool }: { backend: Backend; pool: TaskPool },
): Promise<ColumnFits | undefined> {
  const { mesh, stencil, omega } = physics;
  const [scale, band] = [
    (omega.re ** 2 - omega.im ** 2) * mesh.step ** 2,
    (2 * Math.PI) / steadySampling(pointsPerWavelength),
  ];
  const intervals = strongIntervals(physics, columns, scale, band);
  const starts = new Int32Array(new SharedArrayBuffer(4 * (columns.count + 1)));
  for (const [i, { length }] of intervals.entries()) starts[i + 1] = starts[i] + length;
  if (starts[columns.count] === 0) return undefined;
  const records = new Float64Array(new SharedArrayBuffer(8 * FIT.slots * starts[columns.count]));
  const fits = { columns, axis: mesh.axes.z, stencil, backend, scale, band, starts, records };
  for (const [column, own] of intervals.entries()) {
    for (let i = 0, at = FIT.slots * starts[column]; i < own.length; i++, at += FIT.slots) {
      records[at + FIT.interval] = own[i];
      records[at + FIT.end] = Math.min(own[i] + 1 + TAIL, own[i + 1] ?? Infinity);
    }
  }
  const count = Math.ceil(columns.count / COLUMNS_AT_ONCE);
  await pool.run(columnFitting, fits, { count, taskAt: (index) => index * COLUMNS_AT_ONCE });
  return fits;
}
