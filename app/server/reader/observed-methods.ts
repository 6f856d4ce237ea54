import { basename } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatHertz } from '../../../engine/format.ts';
import type { TimeSeries } from '../../../engine/signal/transform.ts';
import { transform } from '../../../engine/signal/transform.ts';
import { isFolder, shotFilesIn } from '../../../models/records/open.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { spreadOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import { shotGather, shotPosition } from '../../workflows/gathers/gather.ts';
import { recordedShot } from '../../workflows/gathers/recorded-shot.ts';
import { isGathers, isSameFrequency } from '../../workflows/inversion/observed.ts';
import type { Access } from '../access/access.ts';
import { openAllowedRun, openForGathers } from './run-methods.ts';

/** A shot of a run, and the recorded data or the other run to set beside it. */
export interface Pairing {
  folder: string;
  source: number;
  path: string;
}

const SAME_PLACE_METRES = 0.01;

const keyOf = ({ x, y = 0, z, component = 'p' }: Xyz & { component?: string }): string =>
  `${[x, y, z].map((value) => Math.round(value / SAME_PLACE_METRES))} ${component}`;

/** The other run's shot at the same place, and its channel for each of ours, or -1. */
function matchRun(
  ours: RunRecord,
  source: number,
  theirs: RunRecord,
  name: string,
): { shot: number; channels: number[]; warnings: string[] } {
  const shot = theirs.shots.findIndex((_, k) => keyOf(shotPosition(theirs, k)) === keyOf(shotPosition(ours, source)));
  if (shot < 0) throw new InputError(`${name} has no shot where this one is. Choose a run with the same survey.`);
  const places = new Map(spreadOf(theirs, shot).map((receiver, channel) => [keyOf(receiver), channel]));
  const channels = spreadOf(ours, source).map((receiver) => places.get(keyOf(receiver)) ?? -1);
  const lacking = channels.filter((channel) => channel < 0).length;
  if (lacking === channels.length) {
    throw new InputError(`${name} has none of this shot's receivers. Choose a run with the same survey.`);
  }
  const warnings = lacking ? [`${name} lacks ${countOf(lacking, 'receiver')} of this shot.`] : [];
  if (theirs.solves.some((solve) => solve.source === shot && !solve.converged)) {
    warnings.push(`Solves of ${name} missed their tolerance, and cannot be trusted.`);
  }
  return { shot, channels, warnings };
}

/** The files of a folder may be links, which have to be allowed too. */
function holdsShotRecords(path: string, access: Access): boolean {
  if (!isGathers(access.check(path)) && isFolder(path)) return false;
  for (const file of isFolder(path) ? shotFilesIn(path) : []) access.check(file);
  return true;
}

export const OBSERVED_METHODS = {
  /** For each channel of the shot, its trace or null. */
  'observed.traces': async (
    { folder, source, path, wavelet }: Pairing & { wavelet?: WaveletSpec },
    access: Access,
  ): Promise<{ traces: (TimeSeries | null)[]; warnings: string[] }> => {
    const { record } = await openAllowedRun(folder, access);
    if (holdsShotRecords(path, access)) return recordedShot(path, record, source);
    const other = await openForGathers(path, wavelet, access);
    const { shot, channels, warnings } = matchRun(record, source, other.record, basename(path));
    const { data, samples, sampleInterval: interval } = await shotGather(other, shot, { wavelet });
    const traces = channels.map((k) =>
      k < 0 ? null : { values: data.subarray(k * samples, (k + 1) * samples), start: 0, interval },
    );
    return { traces, warnings };
  },

  /** For each channel of the shot, an interleaved complex value or NaN. */
  'observed.values': async (
    { folder, source, path, frequencyIndex }: Pairing & { frequencyIndex: number },
    access: Access,
  ): Promise<{ values: Float64Array; warnings: string[] }> => {
    const { record } = await openAllowedRun(folder, access);
    const [frequency, name] = [record.frequencies[frequencyIndex], basename(path)];
    if (holdsShotRecords(path, access)) {
      const { traces, warnings } = await recordedShot(path, record, source);
      const values = traces.flatMap((trace) => {
        const { re, im } =
          trace && frequency * trace.interval < 0.5
            ? transform(trace, frequency, record.damping)
            : { re: Number.NaN, im: Number.NaN };
        return [re, im];
      });
      return { values: Float64Array.from(values), warnings };
    }
    const other = await openAllowedRun(path, access);
    const { shot, channels, warnings } = matchRun(record, source, other.record, name);
    const index = other.record.frequencies.findIndex((theirs) => isSameFrequency(theirs, frequency));
    if (index < 0 || !isSameFrequency(other.record.damping, record.damping)) {
      throw new InputError(
        `${name} was not solved at ${formatHertz(frequency)} with the same damping. Choose another frequency or run.`,
      );
    }
    const { data } = await other.receivers({ frequencyIndex: index, source: shot });
    return { values: Float64Array.from(channels.flatMap((k) => [data[2 * k], data[2 * k + 1]])), warnings };
  },
};
