/**
 * The derivatives of the fits by a column's layers. Each is a difference between two runs of the fit itself, with the
 * same intervals, so they belong to what a solve computes however far its steps have converged.
 */

import { type Depth, pointWeights } from './depth-weights.ts';
import { refit } from './fit.ts';
import {
  type Column,
  type ColumnFits,
  columnOf,
  eachChange,
  edgesOf,
  FIT,
  type Fit,
  fitsNear,
  fitsOf,
  groupsOf,
  HALF_WINDOW,
  intervalOf,
  REACH,
} from './fits.ts';

export type ColumnChannel = NonNullable<Column['nudge']>['channel'];

/** Of the slowest wave's (k h)^2, or of ln rho. */
const STEP = 6e-7;
/** The power of (omega h)^2 that takes a step from the kernels' numbers to a channel's. */
const POWERS = { logDensity: 0, moveout: 0, anellipticity: 1, anellipticitySquared: 2 };
/** In cells: how far from an interval a layer still acts on its fit, and on the weights of points or through other fits. */
const FIT_REACH = HALF_WINDOW + 7;
const WIDE_REACH = REACH + 10;
const NUDGES_AT_ONCE = 4096;

/** A derivative by one value of a column's layers, which lies at `at` in the channel's array. */
interface ByLayer {
  column: number;
  channel: ColumnChannel;
  at: number;
}

type Nudged = Required<Column>;

/** Copies of the columns, with one value changed in each and their fits worked out again, a batch at a time. */
function* nudgedColumns(
  fits: ColumnFits,
  indices: Iterable<number>,
  channels: ColumnChannel[],
  acts: (fit: Fit, upper: number, lower: number) => boolean,
): Generator<Nudged[]> {
  const { columns, scale, band } = fits;
  const edges = edgesOf(columns, fits.axis);
  let [batch, stale]: [Nudged[], Fit[]] = [[], []];
  for (const index of indices) {
    const column = columnOf(fits, index);
    const own = fitsOf(column);
    for (let layer = 0; layer <= edges.length && own.length > 0; layer++) {
      const [upper, lower] = [edges[layer - 1] ?? -Infinity, edges[layer] ?? Infinity];
      if (!own.some((fit) => acts(fit, upper, lower))) continue;
      const touched = own.filter(
        (fit) => upper < column.records[fit.at + FIT.end] && intervalOf(fit) < lower + WIDE_REACH,
      );
      const density = Math.exp(columns.logDensity?.[layer * columns.count + index] ?? 0);
      for (const channel of channels) {
        const step =
          channel === 'compliance'
            ? (STEP * band * band) / (Math.abs(scale) * density)
            : STEP * Math.abs(scale) ** POWERS[channel];
        const copy = { index, records: column.records.slice(), nudge: { channel, layer, step } };
        batch.push(copy);
        for (const { at } of touched) stale.push({ column: copy, at });
      }
    }
    if (batch.length < NUDGES_AT_ONCE) continue;
    refit(fits, stale);
    yield batch;
    [batch, stale] = [[], []];
  }
  refit(fits, stale);
  yield batch;
}

const placeOf = ({ columns }: ColumnFits, { index, nudge }: Nudged): ByLayer => ({
  column: index,
  channel: nudge.channel,
  at: nudge.layer * columns.count + index,
});

/** Visits the derivative of what the fits add to kappa, at a node of the medium. It pauses between batches. */
export async function eachKappaByLayer(
  fits: ColumnFits,
  channels: ColumnChannel[],
  visit: (by: ByLayer, node: number, derivative: number) => void,
): Promise<void> {
  const { count } = fits.columns;
  const acts = (fit: Fit, upper: number, lower: number): boolean =>
    upper < fit.column.records[fit.at + FIT.end] && lower > intervalOf(fit) - FIT_REACH;
  for (const batch of nudgedColumns(fits, new Array(count).keys(), channels, acts)) {
    for (const nudged of batch) {
      const { index, records, nudge } = nudged;
      const [base, by] = [columnOf(fits, index).records, placeOf(fits, nudged)];
      for (let at = 0; at < records.length; at += FIT.slots) {
        for (let i = at + FIT.changes; i < at + FIT.slots; i++) records[i] -= base[i];
      }
      eachChange(records, records.length, (node, rise) => {
        if (rise !== 0) visit(by, node * count + index, rise / nudge.step);
      });
    }
    await new Promise(setImmediate);
  }
}

/** A depth in a column, at which a point has fitted weights. */
export interface ColumnDepth extends Depth {
  column: number;
}

/** Visits the derivatives of the weights of each of the depths. */
export function eachWeightsByLayer<D extends ColumnDepth>(
  fits: ColumnFits,
  channels: ColumnChannel[],
  depths: D[],
  visit: (by: ByLayer, depth: D, derivatives: Float64Array) => void,
): void {
  const byColumn = new Map(groupsOf(depths, ({ column }) => column).map((group) => [group[0].column, group]));
  const serves = (fit: Fit): boolean =>
    (byColumn.get(fit.column.index) ?? []).some(({ at }) =>
      fitsNear(fits, fit.column, at).some((near) => near.fit.at === fit.at),
    );
  const acts = (fit: Fit, upper: number, lower: number): boolean =>
    upper < intervalOf(fit) + WIDE_REACH && lower > intervalOf(fit) - WIDE_REACH && serves(fit);
  for (const batch of nudgedColumns(fits, byColumn.keys(), channels, acts)) {
    // The columns as they are go first, since the others are measured against them.
    const bases = [...new Set(batch.map(({ index }) => index))].map((index) => columnOf(fits, index));
    const wanted = [...bases, ...batch].flatMap((column) =>
      (byColumn.get(column.index) ?? []).map((depth) => ({ depth, column })),
    );
    const groups = groupsOf(wanted, ({ depth }) => depth.at).flatMap((level) =>
      groupsOf(level, ({ depth }) => Number(depth.slope)),
    );
    for (const group of groups) {
      const weights = pointWeights(
        fits,
        group.map(({ column }) => column),
        group[0].depth,
      );
      const unchanged = new Map<D, Float64Array>();
      for (const [i, { depth, column }] of group.entries()) {
        const [own, base, { nudge }] = [weights[i] as Float64Array, unchanged.get(depth), column];
        if (!nudge || !base) unchanged.set(depth, own);
        else
          visit(
            placeOf(fits, { ...column, nudge }),
            depth,
            own.map((weight, tap) => (weight - base[tap]) / nudge.step),
          );
      }
    }
  }
}
