/** Which grid intervals are fitted, and how fully. A fit fades in with its contrast, so that kappa never jumps. */

import { reflects } from '../../../grid/axis.ts';
import { type Column, type ColumnFits, edgesOf, HALF_WINDOW, intervalAt, layerAbove } from './fits.ts';

/** The root of an interval's summed squares of jumps, in ln rho at the slowest wave, where its fit begins and is whole. */
const CONTRAST = { least: 0.022, whole: 0.044 };
/**
 * What a jump in k^2, over the slowest wave's, counts for beside one in ln rho. The filter is far better with velocity.
 * Both are the same on any grid, so that refining one loses no fit.
 */
const VELOCITY_WEIGHT = 0.2;
/** No layer's k^2 exceeds that of the band by more, even where the filter rings. */
const SLOWEST = 1.6;

type Layers = Pick<ColumnFits, 'columns' | 'axis' | 'scale' | 'band'>;

/** Of the jumps from the layer `from` to the layer `to`. */
function contrastOf(
  { columns, scale, band }: Layers,
  { index, nudge }: Omit<Column, 'records'>,
  from: number,
  to: number,
): number {
  const valueAt = (channel: 'compliance' | 'logDensity', layer: number): number =>
    (columns[channel]?.[layer * columns.count + index] ?? 0) +
    (nudge?.layer === layer && nudge.channel === channel ? nudge.step : 0);
  let [sum, logAbove, squareAbove] = [0, 0, 0];
  for (let layer = from; layer <= to; layer++) {
    const log = valueAt('logDensity', layer);
    const square = (Math.abs(scale) * Math.exp(log) * valueAt('compliance', layer)) / (band * band);
    const [heavier, slower] = [log - logAbove, VELOCITY_WEIGHT * (square - squareAbove)];
    if (layer > from)
      sum +=
        Math.SQRT1_2 * Math.sqrt(square * square + squareAbove * squareAbove) * heavier * heavier + slower * slower;
    logAbove = log;
    squareAbove = square;
  }
  return Math.sqrt(sum);
}

/** From 0 to 1, with two continuous derivatives. */
export function shareOf(layers: Layers, edges: Float64Array, column: Column, interval: number): number {
  const contrast = contrastOf(layers, column, layerAbove(edges, interval), layerAbove(edges, interval + 1));
  const t = Math.min(1, Math.max(0, (contrast - CONTRAST.least) / (CONTRAST.whole - CONTRAST.least)));
  return t * t * t * (10 + t * (6 * t - 15));
}

/** Adds a cheap upper bound on the squared contrast of one edge, for every column. */
function addBounds({ compliance, logDensity, count }: Layers['columns'], edge: number, bounds: Float64Array): void {
  for (let column = 0, at = edge * count; column < count; column++, at++) {
    const heavier = logDensity ? logDensity[at + count] - logDensity[at] : 0;
    const [upper, lower] = [compliance[at], compliance[at + count]];
    const slower = VELOCITY_WEIGHT * (Math.abs(heavier) + Math.abs((lower - upper) / Math.min(lower, upper)));
    bounds[column] += SLOWEST * (heavier * heavier + SLOWEST * slower * slower);
  }
}

/** From the top down, the intervals that have room for a window, and the columns in which each holds a strong contrast. */
export function strongIntervals(layers: Layers): { interval: number; strong: number[] }[] {
  const { columns, axis } = layers;
  const edges = edgesOf(columns, axis);
  const [first, last] = [reflects(axis.low) ? 0 : HALF_WINDOW, axis.count - HALF_WINDOW - 3];
  const bounds = new Float64Array(columns.count);
  const found = [];
  for (let edge = 0, next = 0; edge < edges.length; edge = next) {
    const interval = intervalAt(edges[edge]);
    next = Math.max(edge + 1, layerAbove(edges, interval + 1));
    if (interval < first || interval > last) continue;
    bounds.fill(0);
    for (let each = edge; each < next; each++) addBounds(columns, each, bounds);
    const strong: number[] = [];
    for (let index = 0; index < bounds.length; index++) {
      if (bounds[index] > CONTRAST.least ** 2 && contrastOf(layers, { index }, edge, next) > CONTRAST.least)
        strong.push(index);
    }
    found.push({ interval, strong });
  }
  return found;
}
