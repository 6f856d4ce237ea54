// What a job's `traces` does to each recorded trace: its mutes, its window and its weight.
import { basename } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { countOf } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import type { Gate } from '../../../engine/signal/mute.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { nearestAmong } from '../../jobs/problem/nearest.ts';
import type { Receiver } from '../../jobs/problem/spreads.ts';
import type { MuteLine, TraceSelection, TracesSpec } from '../../jobs/schema/traces.ts';

/** The traces of a survey. Arrays over them are indexed [shot, channel]. */
export interface TraceGrid {
  /** One for each shot. */
  sources: Point[];
  channels: number;
  spreadOf(shot: number): Receiver[];
}

const offsetOf = (source: Point, receiver: Point): number => Math.hypot(receiver.x - source.x, receiver.y - source.y);

function overTraces(
  grid: TraceGrid,
  value: (shot: number, channel: number, receiver: Receiver) => number,
): Float64Array {
  const values = new Float64Array(grid.sources.length * grid.channels);
  for (const shot of grid.sources.keys()) {
    for (const [channel, receiver] of grid.spreadOf(shot).entries())
      values[shot * grid.channels + channel] = value(shot, channel, receiver);
  }
  return values;
}

async function readPerTrace(path: string, { sources, channels }: TraceGrid): Promise<Float64Array> {
  const { shape, complex, values } = await readNpy(path);
  if (!complex && String(shape) === String([sources.length, channels])) return new Float64Array(values);
  throw new InputError(
    `${basename(path)} holds ${complex ? 'complex' : 'real'} numbers in the shape (${shape.join(', ')}). Give real ones in (${sources.length}, ${channels}), indexed [shot, channel].`,
  );
}

function amongIndices(given: TraceSelection['shots'], count: number, where: string): (index: number) => boolean {
  if (!given) return () => true;
  const last = Array.isArray(given) ? given.reduce((a, b) => Math.max(a, b)) : given.to;
  if (last >= count) throw new InputError(`${where} names ${last}, but they run from 0 to ${count - 1}. Count from 0.`);
  if (!Array.isArray(given)) return (index) => index >= given.from && index <= given.to;
  const listed = new Set(given);
  return (index) => listed.has(index);
}

/** The factor on each trace, which is 0 for a killed one; undefined where the job weights none. */
export async function traceWeights(
  { weights = [], kill = [] }: TracesSpec,
  grid: TraceGrid,
): Promise<Float64Array | undefined> {
  const listed = Array.isArray(weights) ? undefined : await readPerTrace(weights.file, grid);
  if (listed?.some((weight) => weight < 0 || weight === Infinity))
    throw new InputError(
      'traces.weights holds a negative or infinite weight. Give 0 or more, with 0 to leave a trace out.',
    );
  const rules = [
    ...(Array.isArray(weights) ? weights : []).map((rule, index) => ({ ...rule, where: `traces.weights[${index}]` })),
    ...kill.map((rule, index) => ({ ...rule, weight: 0, where: `traces.kill[${index}]` })),
  ].map(({ shots, channels, where, ...rule }) => ({
    ...rule,
    hasShot: amongIndices(shots, grid.sources.length, `${where}.shots`),
    hasChannel: amongIndices(channels, grid.channels, `${where}.channels`),
  }));
  if (!listed && rules.length === 0) return undefined;
  return overTraces(grid, (shot, channel, receiver) => {
    const offset = offsetOf(grid.sources[shot], receiver);
    let product = listed ? listed[shot * grid.channels + channel] || 0 : 1;
    for (const { hasShot, hasChannel, component, offsets: { min = 0, max = Infinity } = {}, weight } of rules) {
      const isOfKind = !component || component === (receiver.component ?? 'p');
      if (hasShot(shot) && hasChannel(channel) && isOfKind && offset >= min && offset <= max) product *= weight;
    }
    return product;
  });
}

function timeOn(line: MuteLine, offset: number): number {
  if ('time' in line) return line.time + offset / (line.velocity ?? Infinity);
  const { offsets, times } = line;
  const next = offsets.findIndex((one) => one >= offset);
  if (next <= 0) return times[next < 0 ? times.length - 1 : 0];
  const share = (offset - offsets[next - 1]) / (offsets[next] - offsets[next - 1]);
  return times[next - 1] + share * (times[next] - times[next - 1]);
}

/** Picks often give elevations where a job has depths, so a trace finds its pick by x and y before z. */
async function matchPicks(path: string, grid: TraceGrid): Promise<Float64Array> {
  const { readPicks } = await import('../../../models/picks/read.ts');
  const { picks } = readPicks(path, { dimensions: 3 });
  const isSection = grid.sources.every(({ y }) => y === 0);
  const [sourceAt, receiverAt] = [picks.sources, picks.receivers].map((listed) => {
    const stations = isSection ? listed.map((station) => ({ ...station, y: 0 })) : listed;
    const nearest = nearestAmong(stations);
    return (point: Point): number | undefined =>
      nearest(point, (index) => 1e6 * offsetOf(point, stations[index]))?.index;
  });
  const times = new Map([...picks.times].map((time, pick) => [`${picks.source[pick]} ${picks.receiver[pick]}`, time]));
  const shots = grid.sources.map(sourceAt);
  return overTraces(grid, (shot, _, receiver) => times.get(`${shots[shot]} ${receiverAt(receiver)}`) ?? Number.NaN);
}

/** NaN for a trace without a pick. */
async function pickTimes(path: string, grid: TraceGrid, warnings: string[]): Promise<Float64Array> {
  const times = await (/\.npy$/i.test(path) ? readPerTrace : matchPicks)(path, grid);
  const counted = (test: (time: number) => boolean): number =>
    overTraces(grid, (shot, channel) => Number(test(times[shot * grid.channels + channel]))).reduce((a, b) => a + b, 0);
  if (counted(Number.isFinite) === 0)
    throw new InputError(
      `${basename(path)} has no pick for any trace. Check that its positions are those of the survey.`,
    );
  const unpicked = counted((time) => !Number.isFinite(time));
  if (unpicked)
    warnings.push(`${basename(path)} has no pick for ${countOf(unpicked, 'trace')}. Such traces are left out.`);
  return times;
}

/** For a trace, the gates that it passes in turn; undefined if it has no pick to put a window round. */
export async function traceGates(
  { mute, window }: TracesSpec,
  grid: TraceGrid,
  warnings: string[],
): Promise<(trace: number) => Gate[] | undefined> {
  const offsets = mute && overTraces(grid, (shot, _, receiver) => offsetOf(grid.sources[shot], receiver));
  const picks = window && (await pickTimes(window.picks.file, grid, warnings));
  return (trace) => {
    const gates: Gate[] = [];
    if (mute && offsets) {
      const at = (line: MuteLine | undefined, otherwise: number): number =>
        line ? timeOn(line, offsets[trace]) : otherwise;
      gates.push({ from: at(mute.top, -Infinity), to: at(mute.bottom, Infinity), taper: mute.taper });
    }
    if (!window || !picks) return gates;
    if (!Number.isFinite(picks[trace])) return undefined;
    return [...gates, { from: picks[trace] - window.before, to: picks[trace] + window.after, taper: window.taper }];
  };
}
