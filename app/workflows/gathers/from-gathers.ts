import { InputError } from '../../../engine/errors.ts';
import { countOf, formatBytes, roundTo } from '../../../engine/format.ts';
import { gated } from '../../../engine/signal/mute.ts';
import { type TimeSeries, transform } from '../../../engine/signal/transform.ts';
import { emptyNotes } from '../../../models/common/notes.ts';
import { type Records, withRecords } from '../../../models/records/open.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import type { Receiver } from '../../jobs/problem/spreads.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import { depthHolders, depthKeyOf, type PointsSpec } from '../../jobs/schema/points.ts';
import { type TracesSpec, tracesSchema } from '../../jobs/schema/traces.ts';
import { traceGates, traceWeights } from './conditioning.ts';
import { type Difference, type Matched, matchTraces, type RecordedSource, type Wanted } from './matching.ts';
import { readGeometry, type TraceGeometry } from './trace-geometry.ts';

export interface TransformOptions extends Wanted {
  frequencies: readonly number[];
  /** In 1/s. */
  damping?: number;
  /** As a job's: mutes, windows, weights and kills. */
  traces?: TracesSpec;
  signal?: AbortSignal;
}

export interface FrequencyData extends ReceiverValues {
  frequencies: number[];
  damping: number;
  sources: RecordedSource[];
  /** Empty where each source has its own. */
  receivers: Receiver[];
  /** The factors that the data have been multiplied by, indexed [source, receiver]. */
  weights?: number[];
  /** The mute and the window that were applied. */
  gates?: Pick<TracesSpec, 'mute' | 'window'>;
  warnings: string[];
}

const MOST_BYTES = 2 ** 32;
const TRACES_BETWEEN_PAUSES = 1024;

function checkRequest({ frequencies, damping = 0, traces }: TransformOptions): void {
  if (!(damping >= 0 && damping < Infinity)) throw new InputError(`The damping must be 0 or more, not ${damping}.`);
  if (frequencies.length === 0) throw new InputError('There is no frequency to transform to. Give at least one.');
  const [fault] = tracesSchema.safeParse(traces ?? {}).error?.issues ?? [];
  if (fault) throw new InputError(`${['traces', ...fault.path].join('.')} is not valid: ${fault.message}.`);
}

function checkBand({ frequencies }: TransformOptions, { name, longestInterval }: TraceGeometry): void {
  const nyquist = 0.5 / longestInterval;
  const bad = frequencies.find((frequency) => !(frequency > 0 && frequency < nyquist));
  if (bad === undefined) return;
  throw new InputError(
    `${name} is sampled every ${longestInterval} s, so it holds frequencies between 0 and ${roundTo(nyquist)} Hz, and not ${bad} Hz. Choose one in that band.`,
  );
}

function checkSize({ frequencies }: TransformOptions, { sources, channels, slots, fixed }: Matched): void {
  const bytes = 16 * sources.length * channels * frequencies.length;
  if (bytes <= MOST_BYTES) return;
  const isSparse = fixed && 2 * slots.length < sources.length * channels;
  const remedy = isSparse
    ? "Take each shot's own spread, with --per-shot or perShot"
    : 'Take fewer frequencies or points at a time';
  throw new InputError(
    `${sources.length} sources by ${channels} receivers would take ${formatBytes(bytes)}. ${remedy}.`,
  );
}

const isSilent = ({ values }: TimeSeries): boolean =>
  Array.prototype.every.call(values, (value: number) => value === 0);

async function transformTraces(
  records: Records,
  matched: Matched,
  weights: Float64Array | undefined,
  options: TransformOptions,
  warnings: string[],
): Promise<Float64Array> {
  const { frequencies, damping = 0, signal } = options;
  const pairs = matched.sources.length * matched.channels;
  const gatesOf = await traceGates(options.traces ?? {}, matched, warnings);
  const data = new Float64Array(2 * frequencies.length * pairs);
  const folds = new Uint32Array(pairs);
  const isMet = new Uint8Array(pairs);
  let [index, unused, muted] = [0, 0, 0];
  for (const { read, start, interval } of records.traces()) {
    if (index % TRACES_BETWEEN_PAUSES === 0) await new Promise(setImmediate);
    signal?.throwIfAborted();
    const pair = matched.slots[index++];
    const [gates, weight] = [pair < 0 ? [] : gatesOf(pair), weights?.[pair] ?? 1];
    if (!gates || weight === 0) {
      isMet[pair] = 1;
      continue;
    }
    const values = pair < 0 ? undefined : read();
    if (!values?.every(Number.isFinite) || isSilent({ values, start, interval })) {
      unused++;
      continue;
    }
    isMet[pair] = 1;
    const series = gates.reduce(gated, { values, start, interval });
    if (isSilent(series)) {
      muted++;
      continue;
    }
    folds[pair]++;
    for (const [k, frequency] of frequencies.entries()) {
      const { re, im } = transform(series, frequency, damping);
      data[2 * (k * pairs + pair)] += weight * re;
      data[2 * (k * pairs + pair) + 1] += weight * im;
    }
  }
  // A pair without a trace becomes 0 / 0.
  for (let i = 0; i < data.length; i++) data[i] /= folds[Math.floor(i / 2) % pairs];

  const wanted = matched.sources.reduce((sum, _, shot) => sum + matched.spreadOf(shot).length, 0);
  const [gaps, repeats] = [isMet.reduce((left, one) => left - one, wanted), folds.filter((fold) => fold > 1).length];
  if (unused) warnings.push(`${countOf(unused, 'trace is', 'traces are')} left out: empty, or at none of the points.`);
  if (muted)
    warnings.push(
      `${countOf(muted, 'trace is', 'traces are')} muted whole, and left out. The times in "traces" are in seconds.`,
    );
  if (gaps) warnings.push(`${gaps} of ${wanted} source-receiver pairs have no trace, and are NaN.`);
  if (repeats) warnings.push(`${repeats} of ${wanted} source-receiver pairs have several traces, which are averaged.`);
  return data;
}

/** Traces that are killed need not agree with the file. */
function isKilled({ shot, channel }: Difference, matched: Matched, weights?: Float64Array): boolean {
  const shots = shot === undefined ? [...matched.sources.keys()] : [shot];
  return shots.every((one) =>
    (channel === undefined ? [...matched.spreadOf(one).keys()] : [channel]).every(
      (at) => weights?.[one * matched.channels + at] === 0,
    ),
  );
}

/** `judge` hears of the points of the request that the file contradicts. */
function transformRecords(
  path: string,
  options: TransformOptions,
  judge: (differences: Difference[], warnings: string[]) => void,
): Promise<FrequencyData> {
  const { frequencies, damping = 0, traces: { start, vertical, dtype, match, mute, window } = {} } = options;
  const notes = emptyNotes();
  // Receivers that are listed have their depths, so none is guessed for them from the water's.
  const isListed = options.receivers ?? options.sources?.[0]?.receivers;
  return withRecords(path, { start, dtype, vertical: vertical ?? (isListed && 'height') }, notes, async (records) => {
    checkRequest(options);
    const geometry = readGeometry(records);
    checkBand(options, geometry);
    const matched = matchTraces(geometry, options, match, notes.warnings);
    checkSize(options, matched);
    const weights = await traceWeights(options.traces ?? {}, matched);
    judge(
      matched.differences.filter((one) => !isKilled(one, matched, weights)),
      notes.warnings,
    );
    const { sources, channels, fixed } = matched;
    return {
      shape: [frequencies.length, sources.length, channels],
      data: await transformTraces(records, matched, weights, options, notes.warnings),
      frequencies: [...frequencies],
      damping,
      sources: fixed ? sources : sources.map((source, shot) => ({ ...source, receivers: matched.spreadOf(shot) })),
      receivers: fixed ?? [],
      ...(weights && { weights: [...weights] }),
      ...((mute || window) && { gates: { mute, window } }),
      warnings: [...new Set([...notes.warnings, ...notes.assumptions])],
    };
  });
}

/**
 * Shot records in SEG-Y, SU or SEG-2, or a folder of them, as frequency data: the integral of each trace times
 * exp(+i omega t) over time. Gaps are NaN.
 */
export const gathersToFrequencies = (path: string, options: TransformOptions): Promise<FrequencyData> =>
  transformRecords(path, options, (differences, warnings) => {
    const first = differences.find(({ isOfDepth }) => !isOfDepth);
    if (first) warnings.push(first.message);
  });

/** Whether the job puts some points at depths of its own choosing, whatever their headers say. */
function overridesDepths(spec: PointsSpec | undefined): boolean {
  return [spec ?? []]
    .flat()
    .some(
      (entry) =>
        ('file' in entry && entry.z !== undefined) ||
        depthHolders(entry).some((holder) => depthKeyOf(holder) !== 'z') ||
        overridesDepths(entry.receivers),
    );
}

/** Whether the depths in the headers have to be the job's. */
export const checksDepths = ({ job }: OpenJob): boolean =>
  job.inversion?.observed?.checkDepths ?? ![job.sources, job.receivers].some(overridesDepths);

/** What picks a job's own data out of a file of gathers. */
export function transformOptionsOf({
  job,
  frequencies,
  damping,
  shots,
  sources,
  spreads,
  opened,
}: OpenJob): TransformOptions {
  return {
    frequencies,
    damping,
    sources: shots.map(([first], shot) => {
      const { position, name } = sources[first];
      return { ...position, name, ...(!spreads.fixed && { receivers: spreads.of(shot) }) };
    }),
    receivers: spreads.fixed,
    traces: job.traces,
    map: opened.map,
    datum: job.traces?.vertical === 'depth' ? 0 : opened.surface?.datum,
  };
}

/** A job's own data. Gathers that contradict one of its points are of another survey, and are refused. */
export function gathersOfJob(path: string, open: OpenJob, signal?: AbortSignal): Promise<FrequencyData> {
  return transformRecords(path, { ...transformOptionsOf(open), signal }, (differences) => {
    const withDepths = checksDepths(open);
    const first = differences.find(({ isOfDepth }) => withDepths || !isOfDepth);
    if (!first) return;
    const other = first.isOfDepth
      ? 'set inversion.observed.checkDepths to false'
      : 'leave that one out with traces.kill';
    throw new InputError(`${first.message} Give the job the sources and receivers of the data, or ${other}.`);
  });
}
