/** Which grid intervals are fitted, and how fully. A fit fades in with its contrast, so that kappa never jumps. */

import type { Work } from '../../../compute/task-pool.ts';
import { reflects } from '../../../grid/axis.ts';
import { COLUMNS_AT_ONCE, type Column, type ColumnFits, edgesOf, HALF_WINDOW, intervalAt, layerAbove } from './fits.ts';

/** The root of an interval's summed squares of jumps, in ln rho at the slowest wave, where its fit begins and is whole. */
const CONTRAST = { least: 0.022, whole: 0.044 };
/**
 * What a jump in k^2, over the slowest wave's, counts for beside one in ln rho. The filter is far better with velocity.
 * Both are the same on any grid, so that refining one loses no fit.
 */
const VELOCITY_WEIGHT = 0.2;
/** The same for a jump in 2 epsilon k^2, which a horizontal wave feels beside that. */
const EPSILON_WEIGHT = 0.4;
/** A jump in density counts as if k^2 were at least this share of the slowest wave's: the filter's error falls too slowly. */
const LEAST_SQUARE = 0.3;
/** No layer's k^2 exceeds that of the band by more, even where the filter rings. */
const SLOWEST = 1.6;
/** Nodes of ground that a fit needs above its interval. */
const SURFACE_CLEARANCE = 4;

type Layers = Pick<ColumnFits, 'columns' | 'axis' | 'scale' | 'band'>;

/** Of the jumps from the layer `from` to the layer `to`. */
function contrastOf(
  { columns, scale, band }: Layers,
  { index, nudge }: Omit<Column, 'records'>,
  from: number,
  to: number,
): number {
  const valueAt = (channel: NonNullable<Column['nudge']>['channel'], layer: number): number =>
    (columns[channel]?.[layer * columns.count + index] ?? 0) +
    (nudge?.layer === layer && nudge.channel === channel ? nudge.step : 0);
  let [sum, logAbove, squareAbove, epsilonAbove] = [0, 0, 0, 0];
  for (let layer = from; layer <= to; layer++) {
    const log = valueAt('logDensity', layer);
    const square = (Math.abs(scale) * Math.exp(log) * valueAt('compliance', layer)) / (band * band);
    const [heavier, slower] = [log - logAbove, VELOCITY_WEIGHT * (square - squareAbove)];
    if (layer > from)
      sum +=
        Math.SQRT1_2 *
          Math.sqrt(square * square + squareAbove * squareAbove + 2 * LEAST_SQUARE ** 2) *
          heavier *
          heavier +
        slower * slower;
    if (columns.moveout) {
      const moveout = valueAt('moveout', layer);
      const gap = (valueAt('anellipticity', layer) * square * band * band) / (Math.abs(scale) * (1 + moveout));
      const epsilon = (moveout + gap) / 2;
      if (layer > from) sum += (EPSILON_WEIGHT * (square + squareAbove) * (epsilon - epsilonAbove)) ** 2;
      epsilonAbove = epsilon;
    }
    logAbove = log;
    squareAbove = square;
  }
  return Math.sqrt(sum);
}

/** From 0 to 1, with two continuous derivatives. */
export function fadeIn(value: number, { least, whole }: typeof CONTRAST): number {
  const t = Math.min(1, Math.max(0, (value - least) / (whole - least)));
  return t * t * t * (10 + t * (6 * t - 15));
}

export const shareOf = (layers: Layers, edges: Float64Array, column: Column, interval: number): number =>
  fadeIn(contrastOf(layers, column, layerAbove(edges, interval), layerAbove(edges, interval + 1)), CONTRAST);

/** Adds a cheap upper bound on the squared contrast of one edge, for the columns from `first` on. */
function addBounds(
  { compliance, logDensity, count }: Layers['columns'],
  edge: number,
  first: number,
  bounds: Float64Array,
): void {
  for (let i = 0, at = edge * count + first; i < bounds.length; i++, at++) {
    const heavier = logDensity ? logDensity[at + count] - logDensity[at] : 0;
    const upper = compliance[at];
    const lower = compliance[at + count];
    const rise = Math.abs(lower - upper);
    const slower = VELOCITY_WEIGHT * (Math.abs(heavier) + (2 * rise) / Math.abs(upper + lower - rise));
    bounds[i] += SLOWEST * (heavier * heavier + SLOWEST * slower * slower);
  }
}

/** An interval, and the columns in which it holds a strong contrast. */
export interface StrongInterval {
  interval: number;
  strong: number[];
}

/** From the top down, among the intervals that have room for a window. `tops` are the columns' first nodes under a terrain. */
export const contrastFinding: Work<Layers & { tops?: Int32Array }, number, StrongInterval[]> = {
  name: 'contrastFinding',
  start: (layers) => (first) => {
    const { columns, axis, tops } = layers;
    const edges = edgesOf(columns, axis);
    const [top, bottom] = [reflects(axis.low) ? 0 : HALF_WINDOW, axis.count - HALF_WINDOW - 3];
    const bounds = new Float64Array(Math.min(COLUMNS_AT_ONCE, columns.count - first));
    const least = CONTRAST.least ** 2;
    const found: StrongInterval[] = [];
    for (let edge = 0, next = 0; edge < edges.length; edge = next) {
      const interval = intervalAt(edges[edge]);
      next = Math.max(edge + 1, layerAbove(edges, interval + 1));
      if (interval < top || interval > bottom) continue;
      // Anisotropy has no cheap bound.
      bounds.fill(columns.moveout ? Infinity : 0);
      for (let each = edge; each < next; each++) addBounds(columns, each, first, bounds);
      const strong: number[] = [];
      for (let i = 0; i < bounds.length; i++) {
        if (tops && interval < tops[first + i] + SURFACE_CLEARANCE) continue;
        if (bounds[i] > least && contrastOf(layers, { index: first + i }, edge, next) > CONTRAST.least)
          strong.push(first + i);
      }
      if (strong.length > 0) found.push({ interval, strong });
    }
    return found;
  },
};
