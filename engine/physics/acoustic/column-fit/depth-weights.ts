/**
 * Near a fit the wave has a kink and M u has a ripple, so no interpolation reads the pressure there. These weights are
 * fitted to give it, or its slope, for every horizontal wavenumber.
 */

import { pointTaps } from '../../../grid/points.ts';
import { type Column, type ColumnFits, FIT, type Fit, fitsNear, fitsOf, groupsOf, intervalOf, REACH } from './fits.ts';
import { dampedStepKernel, pointRowsKernel } from './kernels/least-squares.ts';
import { fieldsKernel } from './kernels/recurrence.ts';
import { GAUGES, POTENTIAL_REACH, STATE, WAVES } from './kernels/workspace.ts';
import { ColumnWindow } from './window.ts';

export const DEPTH_TAPS = 10;
/** Weights that begin on this node or below also read waves that die away downward, which a face's own solution lacks. */
const CLEAR_OF_FACE = 2;
const RIDGE = 1e-5;
/** A row counts for half where errors have grown tenfold on the way to the point, or where it is a tenth off. */
const DOUBT = { ofGrowth: 0.01, ofMiss: 100 };

/** In nodes. With `slope`, the derivative along z is wanted, for each metre. */
export interface Depth {
  at: number;
  slope: boolean;
}

/** The nodes whose weights read a depth. */
export function depthNodes({ axis }: ColumnFits, { at }: Depth): { first: number; count: number } {
  const above = Math.floor(at + 1e-9) - DEPTH_TAPS / 2 + 1;
  const first = Math.max(above, axis.low.kind === 'free' ? 1 : 0);
  return { first, count: Math.min(above + DEPTH_TAPS, axis.count - Number(axis.high.kind === 'free')) - first };
}

/** For fits that share an interval, the weights of each depth near it, indexed [fit, depth, tap]. */
export function depthWeights(fits: ColumnFits, group: Fit[], depths: Depth[]): Float64Array {
  const window = new ColumnWindow(fits, intervalOf(group[0]), { lead: 4, below: REACH + 1, cut: Infinity });
  const { machine, mirrored, top, nodes, origin } = window;
  const { lanes } = machine;
  const unknowns = window.view('unknowns', GAUGES);
  const gauges = unknowns.slice();
  const start = window.start('all', { from: 0, split: nodes, to: nodes }, () => unknowns.set(gauges));
  const fields = window.bind(fieldsKernel);
  const ridges = machine.table(new Array(DEPTH_TAPS).fill(RIDGE)).address;

  // Outward from the origin, so that each path begins where the one before ended.
  const order = [...depths.keys()].sort((a, b) => Math.abs(depths[a].at - origin) - Math.abs(depths[b].at - origin));
  const legs = [order.filter((i) => depths[i].at >= origin), order.filter((i) => depths[i].at < origin)];
  const targets = legs.flatMap((leg) =>
    leg.map((index, i) => {
      const { at, slope } = depths[index];
      const { first, count } = depthNodes(fits, depths[index]);
      const rows = { layer: window.layerAt(at), first: first - top, count, slope: Number(slope), ...DOUBT };
      const step = {
        values: window.address('weights'),
        from: 0,
        to: count,
        rows: 2 * WAVES,
        ridges,
        caution: 0,
        brake: 0,
      };
      const plain = pointTaps({ ...fits.axis, origin: 0, spacing: 1 }, at, slope);
      const guess = Array.from(
        { length: count },
        (_, tap) => plain.find((each) => each.index === first + tap)?.weight ?? 0,
      );
      const runs = [
        window.cross(i ? depths[leg[i - 1]].at : origin, at),
        window.bind(pointRowsKernel, { ...rows, mirrored: Number(mirrored && first < CLEAR_OF_FACE) }),
        window.bind(dampedStepKernel, step),
      ];
      return {
        index,
        unit: Math.sqrt(window.unitDensity) / (slope ? fits.axis.spacing : 1),
        restarts: i === 0,
        guess,
        firstRoot: first - top + POTENTIAL_REACH,
        runs,
      };
    }),
  );
  const [exact, carried] = [window.view('exact', STATE), window.view('carried', STATE)];
  const [weights, prior] = [window.view('weights', DEPTH_TAPS), window.view('prior', DEPTH_TAPS)];
  const roots = window.view('roots', nodes + 2 * POTENTIAL_REACH);
  const result = new Float64Array(group.length * depths.length * DEPTH_TAPS);

  window.eachBatch(group, false, (batch, first) => {
    for (const [lane, { column }] of mirrored ? batch.entries() : []) {
      const { at } = fitsOf(column).findLast((fit) => intervalOf(fit) < REACH) as Fit;
      for (let i = 0; i < GAUGES; i++) gauges[i * lanes + lane] = column.records[at + FIT.gauges + i];
    }
    start(batch);
    fields();
    for (const { index, unit, restarts, guess, firstRoot, runs } of targets) {
      if (restarts) carried.set(exact);
      for (let tap = 0; tap < guess.length; tap++) {
        const root = (firstRoot + tap) * lanes;
        for (let lane = 0; lane < lanes; lane++) weights[tap * lanes + lane] = guess[tap] / roots[root + lane];
      }
      prior.set(weights);
      for (const run of runs) run();
      for (let lane = 0; lane < batch.length; lane++) {
        const to = ((first + lane) * depths.length + index) * DEPTH_TAPS;
        for (let tap = 0; tap < guess.length; tap++) result[to + tap] = unit * weights[tap * lanes + lane];
      }
    }
  });
  return result;
}

/** The weights of one depth in each of the columns, from the fits near it. Undefined for a column that has none. */
export function pointWeights(fits: ColumnFits, columns: Column[], depth: Depth): (Float64Array | undefined)[] {
  const sums = new Array<Float64Array | undefined>(columns.length);
  const parts = columns.flatMap((column, index) =>
    fitsNear(fits, column, depth.at).map((near) => ({ ...near, index })),
  );
  for (const group of groupsOf(parts, ({ fit }) => intervalOf(fit))) {
    const weights = depthWeights(
      fits,
      group.map(({ fit }) => fit),
      [depth],
    );
    for (const [i, { index, part }] of group.entries()) {
      const sum = sums[index] ?? new Float64Array(DEPTH_TAPS);
      for (let tap = 0; tap < DEPTH_TAPS; tap++) sum[tap] += part * weights[i * DEPTH_TAPS + tap];
      sums[index] = sum;
    }
  }
  return sums;
}
