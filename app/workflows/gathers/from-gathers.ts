import { basename } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatBytes, roundTo } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { transform } from '../../../engine/signal/transform.ts';
import type { MapPlacement } from '../../../models/common/map-placement.ts';
import { openTraces, type Traces } from '../../../models/formats/segy/traces.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import { matchPlaces, readGeometry } from './trace-geometry.ts';

export interface TransformOptions {
  frequencies: readonly number[];
  /** In 1/s. */
  damping?: number;
  /** The points to match traces to, by position. Unless given, those in the file in the order of first use. */
  sources?: Point[];
  receivers?: Point[];
  map?: MapPlacement;
  signal?: AbortSignal;
}

export interface FrequencyData extends ReceiverValues {
  sources: Point[];
  receivers: Point[];
  warnings: string[];
}

const MOST_BYTES = 2 ** 32;
const TRACES_BETWEEN_PAUSES = 1024;

function checkBand({ frequencies, damping = 0 }: TransformOptions, interval: number, name: string): void {
  if (!(interval > 0)) throw new InputError(`${name} has no sample interval. Set bytes 3217-3218, in microseconds.`);
  if (!(damping >= 0 && damping < Infinity)) throw new InputError(`The damping must be 0 or more, not ${damping}.`);
  if (frequencies.length === 0) throw new InputError('There is no frequency to transform to. Give at least one.');
  const nyquist = 0.5 / interval;
  const bad = frequencies.find((frequency) => !(frequency > 0 && frequency < nyquist));
  if (bad === undefined) return;
  throw new InputError(
    `${name} is sampled every ${interval} s, so it holds frequencies between 0 and ${roundTo(nyquist)} Hz, and not ${bad} Hz. Choose one in that band.`,
  );
}

async function transformTraces(
  traces: Traces,
  name: string,
  options: TransformOptions,
  warnings: string[],
): Promise<FrequencyData> {
  const { frequencies, damping = 0, map, signal } = options;
  const interval = traces.interval / 1e6;
  checkBand(options, interval, name);
  const geometry = readGeometry(traces, name);
  const sources = matchPlaces(geometry.sources, options.sources, { role: 'source', name, map, warnings });
  const receivers = matchPlaces(geometry.receivers, options.receivers, { role: 'receiver', name, map, warnings });
  const pairs = sources.points.length * receivers.points.length;
  if (16 * pairs * frequencies.length > MOST_BYTES) {
    throw new InputError(
      `${sources.points.length} sources by ${receivers.points.length} receivers would take ${formatBytes(16 * pairs * frequencies.length)}. Take fewer frequencies or points at a time.`,
    );
  }
  const data = new Float64Array(2 * frequencies.length * pairs);
  const folds = new Uint32Array(pairs);
  let unused = 0;
  for (let trace = 0; trace < traces.count; trace++) {
    if (trace % TRACES_BETWEEN_PAUSES === 0) await new Promise(setImmediate);
    signal?.throwIfAborted();
    const [source, receiver] = [sources.ofTrace[trace], receivers.ofTrace[trace]];
    const values = geometry.isLive[trace] && source >= 0 && receiver >= 0 ? traces.read(trace) : undefined;
    if (!values?.every(Number.isFinite) || values.every((value) => value === 0)) {
      unused++;
      continue;
    }
    const pair = source * receivers.points.length + receiver;
    folds[pair]++;
    for (const [k, frequency] of frequencies.entries()) {
      const { re, im } = transform({ values, start: geometry.starts[trace], interval }, frequency, damping);
      data[2 * (k * pairs + pair)] += re;
      data[2 * (k * pairs + pair) + 1] += im;
    }
  }
  // A pair without a trace becomes 0 / 0.
  for (let i = 0; i < data.length; i++) data[i] /= folds[Math.floor(i / 2) % pairs];

  const [gaps, repeats] = [folds.filter((fold) => fold === 0).length, folds.filter((fold) => fold > 1).length];
  if (unused)
    warnings.push(`${countOf(unused, 'trace is', 'traces are')} left out: dead, empty, or at none of the points.`);
  if (gaps) warnings.push(`${gaps} of ${pairs} source-receiver pairs have no trace, and are NaN.`);
  if (repeats) warnings.push(`${repeats} of ${pairs} source-receiver pairs have several traces, which are averaged.`);
  const shape: FrequencyData['shape'] = [frequencies.length, sources.points.length, receivers.points.length];
  return { shape, data, sources: sources.points, receivers: receivers.points, warnings };
}

/** Shot gathers in SEG-Y or SU as frequency data: the integral of p(t) exp(+i omega t) over time. Gaps are NaN. */
export async function gathersToFrequencies(path: string, options: TransformOptions): Promise<FrequencyData> {
  const traces = await openTraces(path);
  try {
    return await transformTraces(traces, basename(path), options, [...traces.warnings]);
  } finally {
    traces.close();
  }
}

/** What picks a job's own data out of a file of gathers. */
export function transformOptionsOf({
  frequencies,
  damping,
  shots,
  sources,
  spreads,
  opened,
}: OpenJob): TransformOptions {
  const receivers = spreads.fixed;
  if (!receivers)
    throw new InputError('Gathers cannot be matched to a spread that moves. Give the data as an NPY array.');
  return { frequencies, damping, sources: shots.map(([first]) => sources[first].position), receivers, map: opened.map };
}
