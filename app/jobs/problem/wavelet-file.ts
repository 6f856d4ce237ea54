import { basename } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { countOf, roundTo } from '../../../engine/format.ts';
import type { TimeSeries } from '../../../engine/signal/transform.ts';
import { readTextFile } from '../../../models/formats/text/decode.ts';
import { parseTable } from '../../../models/formats/text/table.ts';

/** Times that were printed with few digits miss their places by this share of the interval. */
const TIME_ROUNDING = 0.1;
/** No seismic wavelet is sampled this coarsely: such times are milliseconds or sample numbers. */
const LONGEST_INTERVAL = 0.5;

function timeAxis(name: string, times: number[], lines: number[]): Omit<TimeSeries, 'values'> {
  const [start] = times;
  const interval = (times[times.length - 1] - start) / (times.length - 1);
  const misfits = times.map((time, i) => (i ? Math.abs(time - times[i - 1] - interval) : 0));
  const isEven = times.every((time, i) => Math.abs(time - start - i * interval) <= TIME_ROUNDING * interval);
  if (!(interval > 0 && isEven)) {
    const worst = misfits.reduce((found, misfit, i) => (misfit > misfits[found] ? i : found), 1);
    throw new InputError(
      `The times in the first column of ${name} must rise in even steps, but do not at line ${lines[worst]}. Resample the wavelet.`,
    );
  }
  if (interval < LONGEST_INTERVAL) return { start, interval };
  throw new InputError(
    `The times in ${name} are ${roundTo(interval)} s apart. Give them in seconds, or head the column "time (ms)".`,
  );
}

/** One column of amplitudes, or two of time and amplitude. */
export async function readWaveletFile(path: string, sampleInterval?: number): Promise<TimeSeries> {
  const name = basename(path);
  const table = parseTable(name, readTextFile(path));
  const { rows, columns = [] } = table;
  const width = rows[0]?.cells.length;
  if (rows.length < 2 || width > 2) {
    throw new InputError(
      `${name} has ${countOf(rows.length, 'row')} of ${countOf(width ?? 0, 'column')}. A wavelet needs two or more rows, each an amplitude or a time and an amplitude.`,
    );
  }
  const column = (index: number): number[] => rows.map((row) => table.number(row, index));
  if (width === 1) {
    const values = column(0);
    if (values.every((value, i) => i === 0 || value > values[i - 1])) {
      throw new InputError(`The one column of ${name} only rises, like times. Add the column of amplitudes.`);
    }
    if (sampleInterval) return { values, start: 0, interval: sampleInterval };
    throw new InputError(`${name} has no column of times. Give wavelet.sampleInterval, in seconds.`);
  }
  const timeColumn = /^\s*t(ime)?([^a-z]|$)/i.test(columns[1] ?? '') ? 1 : 0;
  const unit = /(^|[^a-z])(ms|msec|milliseconds?)([^a-z]|$)/i.test(columns[timeColumn] ?? '') ? 1e-3 : 1;
  const times = column(timeColumn).map((time) => time * unit);
  const axis = timeAxis(
    name,
    times,
    rows.map(({ line }) => line),
  );
  if (sampleInterval && Math.abs(sampleInterval / axis.interval - 1) > 1e-3) {
    throw new InputError(
      `wavelet.sampleInterval is ${sampleInterval} s, but the times in ${name} are ${roundTo(axis.interval)} s apart. Leave it out.`,
    );
  }
  return { values: column(1 - timeColumn), ...axis };
}
