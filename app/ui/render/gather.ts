import { extent, median, pairs } from 'd3-array';
import type { Interval } from '../../../engine/grid/geometry.ts';
import type { TimeSeries } from '../../../engine/signal/transform.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { finiteRange, quantile } from './paint.ts';

export interface GatherLook {
  /** By default the offset, unless two traces share one. */
  axis?: 'offset' | 'receiver';
  style: 'density' | 'wiggles';
  gain: 'none' | 'balance' | 'time' | 'agc';
  /** Of time, in that gain. */
  power: number;
  /** Of the AGC, in seconds. */
  window: number;
  /** In m/s. Times are less the offset over it. */
  reduction?: number;
  percentile: number;
}

export interface ChannelTrace extends TimeSeries {
  /** Its place in the shot's spread. */
  channel: number;
  offset: number;
}

/** Traces as they are drawn: gained, moved in time, and in order along the axis. */
export interface RecordSection {
  traces: (ChannelTrace & { at: number; values: Float32Array })[];
  /** The usual distance between neighbours. */
  spacing: number;
  clip: number;
}

/** AGC raises nothing more than this many times over its trace's loudest part, or it would show the solver's noise. */
const MOST_AGC = 100;

/** Horizontal distances from a source, negative behind it along the way that the spread runs furthest. */
export function signedOffsets(source: Xyz, receivers: Xyz[]): number[] {
  const [alongX, alongY] = (['x', 'y'] as const).map((axis) => {
    const [low = 0, high = 0] = extent(receivers, (receiver) => receiver[axis] ?? 0);
    return high - low;
  });
  return receivers.map(({ x, y = 0 }) => {
    const [dx, dy] = [x - source.x, y - (source.y ?? 0)];
    return ((alongY > alongX ? dy : dx) < 0 ? -1 : 1) * Math.hypot(dx, dy);
  });
}

export const gatherAxis = (look: GatherLook, offsets: number[]): NonNullable<GatherLook['axis']> =>
  look.axis ?? (new Set(offsets.map((offset) => offset.toFixed(3))).size === offsets.length ? 'offset' : 'receiver');

/** Each sample over the root mean square of a window around it. */
function automaticGain(values: Float32Array, half: number): Float32Array {
  const sums = new Float64Array(values.length + 1);
  for (const [i, value] of values.entries()) sums[i + 1] = sums[i] + value ** 2;
  const levels = Float64Array.from(values, (_, i) => {
    const [from, to] = [Math.max(0, i - half), Math.min(values.length, i + half + 1)];
    return Math.sqrt(Math.max(0, sums[to] - sums[from]) / (to - from));
  });
  const floor = finiteRange(levels)[1] / MOST_AGC;
  return values.map((value, i) => value / (Math.max(levels[i], floor) || 1));
}

function gained({ values: given, start, interval }: TimeSeries, { gain, power, window }: GatherLook): Float32Array {
  const values = Float32Array.from(given);
  if (gain === 'agc') return automaticGain(values, Math.max(1, Math.round(window / interval / 2)));
  if (gain === 'time') return values.map((value, i) => value * Math.max(0, start + i * interval) ** power);
  const peak = (gain === 'balance' && finiteRange(values.map(Math.abs))[1]) || 1;
  return values.map((value) => value / peak);
}

export function sectionOf(given: ChannelTrace[], look: GatherLook, axis: GatherLook['axis']): RecordSection {
  const traces = given
    .map((trace) => ({
      ...trace,
      at: axis === 'offset' ? trace.offset : trace.channel + 1,
      values: gained(trace, look),
      start: trace.start - (look.reduction ? Math.abs(trace.offset) / look.reduction : 0),
    }))
    .sort((a, b) => a.at - b.at);
  const step = Math.ceil(traces.length / 200);
  const sizes = traces.filter((_, i) => i % step === 0).flatMap(({ values }) => Array.from(values, Math.abs));
  const gaps = pairs(traces, (a, b) => b.at - a.at).filter((gap) => gap > 0);
  return {
    traces,
    spacing: median(gaps) ?? 1,
    clip: quantile(sizes, look.percentile / 100) || finiteRange(sizes)[1] || 1,
  };
}

export const spanOf = ({ traces, spacing }: RecordSection): Interval => [
  (traces[0]?.at ?? 0) - spacing,
  (traces.at(-1)?.at ?? 0) + spacing,
];

/** Between samples by a straight line; NaN outside the trace. */
export function sampleAt({ values, start, interval }: TimeSeries, time: number): number {
  const at = (time - start) / interval;
  const below = Math.floor(at);
  return values[below] + (at - below) * (values[Math.ceil(at)] - values[below]);
}
