// A record that ends before the waves do has another spectrum than the earth's. Laplace damping makes the lost part
// small in the data and the modelling alike, but it also magnifies noise before the first arrival.
// Needs: a sample of traces with their offsets. Stores: nothing.
import { abs } from '../complex.ts';
import { roundTo } from '../format.ts';
import { type TimeSeries, transform } from './transform.ts';

export type OffsetTrace = TimeSeries & { offset: number };

export interface Truncation {
  /** The typical error of an undamped value, as a share of it, at the worst frequency. */
  error: number;
  /** In 1/s; 0 where the records are long enough. */
  damping: number;
  /** Beyond this offset the strongest waves are cut off, which no damping mends. */
  longestOffset?: number;
  /** When a typical record ends, in seconds from the shot. */
  end: number;
}

/** What is lost is taken to be about as large as this last share of the record, weighted towards its end. */
const END_SHARE = 0.15;
/** Dampings to try, times the record's length. */
const DECAYS = [0, 1, 2, 3, 4];
const TOLERATED_ERROR = 0.03;
const HOPELESS_ERROR = 0.25;
const TRACES_IN_A_BIN = 10;

const quantile = (values: number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)] ?? 0;

const lengthOf = ({ values, interval }: TimeSeries): number => (values.length - 1) * interval;

/** The power at a frequency of the record's first or last part, weighted by a ramp that rises towards that end. */
function endPower({ values, interval }: TimeSeries, frequency: number, end: 'first' | 'last'): number {
  const count = Math.ceil(END_SHARE * values.length);
  const part = Float64Array.from(
    { length: count },
    (_, i) => (1 - i / count) * values[end === 'first' ? i : values.length - 1 - i],
  );
  return abs(transform({ values: part, start: 0, interval }, frequency, 0)) ** 2;
}

/** For each decay and trace, the errors from the lost part and from noise, as shares of the trace's value. */
function errorsAt(traces: TimeSeries[], frequency: number): { lost: number[]; noise: number[] }[] {
  // Most traces hold only noise at their start. The mean of a noise's power is 3.5 times its lower quartile.
  const heads = traces.map((trace) => endPower(trace, frequency, 'first'));
  const noise = 3.5 * quantile(heads, 0.25);
  const tails = traces.map((trace) => Math.sqrt(Math.max(0, endPower(trace, frequency, 'last') - 2 * noise)));
  return DECAYS.map((decay) => {
    const sizes = traces.map((trace) => abs(transform({ ...trace, start: 0 }, frequency, decay / lengthOf(trace))));
    const kept = decay ? (1 - Math.exp(-2 * decay)) / (2 * decay) : 1;
    return {
      lost: tails.map((tail, i) => tail && (tail * Math.exp(-decay)) / sizes[i]),
      noise: sizes.map((size) => Math.sqrt((3 * noise * kept) / END_SHARE) / size),
    };
  });
}

export function measureTruncation(given: OffsetTrace[], frequencies: number[]): Truncation {
  const traces = given.toSorted((a, b) => a.offset - b.offset);
  const errors = frequencies.map((frequency) => errorsAt(traces, frequency));
  const damped = errors.map((byDecay) => byDecay[DECAYS.length - 1]);
  // Beyond the traces that are cut off lie those that no wave has reached, which hold only noise.
  const isHopeless = (first: number): boolean => {
    const bin = damped.flatMap(({ lost }) => lost.slice(first, first + TRACES_IN_A_BIN));
    const beyond = damped.flatMap(({ lost, noise }) => lost.map((one, i) => Math.hypot(one, noise[i])).slice(first));
    return Math.min(quantile(bin, 0.5), quantile(beyond, 0.5)) > HOPELESS_ERROR;
  };
  let usable = TRACES_IN_A_BIN;
  while (usable < traces.length && !isHopeless(usable)) usable += TRACES_IN_A_BIN;
  const typical = (values: number[]): number => quantile(values.slice(0, usable), 0.5);
  const suffices = (at: number): boolean =>
    errors.every((byDecay) => typical(byDecay[at].lost) <= Math.max(TOLERATED_ERROR, typical(byDecay[at].noise)));
  const decay = DECAYS.find((_, at) => suffices(at)) ?? DECAYS[DECAYS.length - 1];
  return {
    error: Math.max(...errors.map(([undamped]) => typical(undamped.lost))),
    damping: decay && roundTo(decay / quantile(traces.map(lengthOf), 0.5), 2),
    longestOffset: traces[usable] && roundTo(traces[usable].offset),
    end: quantile(
      traces.map((trace) => trace.start + lengthOf(trace)),
      0.5,
    ),
  };
}
