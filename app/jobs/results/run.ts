import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { GridRecord } from '../problem/geometry.ts';
import { spreadsOf } from '../problem/spreads.ts';
import { stationsOf } from '../problem/stations.ts';
import type { Ledger } from '../store/ledger.ts';
import type { RunHeader, RunRecord, SolveRecord } from './record.ts';

export interface ReceiverValues {
  shape: [frequencies: number, sources: number, receivers: number];
  /** Real and imaginary parts, interleaved. NaN where there is no result, and beyond the end of a shot's spread. */
  data: Float64Array;
}

export interface Wavefield {
  lattice: Lattice;
  /** Real and imaginary parts, interleaved, indexed [z, y, x]. */
  data: FloatArray;
  solve: SolveRecord;
}

export interface Run {
  /** Absolute; absent when the results are held in memory. */
  dir?: string;
  record: RunRecord;
  /** Every receiver value, or those of one frequency or one source, whose axis then has length 1. */
  receivers(only?: { frequencyIndex?: number; source?: number }): Promise<ReceiverValues>;
  wavefield(frequencyIndex: number, source: number): Promise<Wavefield>;
}

/** The receiver values of `count` shots from `first` on, at one frequency. NaN where there is no result. */
export type RowReader = (frequencyIndex: number, first: number, count: number) => Float64Array;

interface RunData {
  dir?: string;
  rows: RowReader;
  field(solve: SolveRecord): Promise<FloatArray | undefined>;
}

export const latticeOf = ({ shape, spacing, origin }: GridRecord): Lattice => ({
  shape: { ...shape, y: shape.y ?? 1 },
  spacing: { ...spacing, y: spacing.y ?? spacing.x },
  origin: { ...origin, y: origin.y ?? 0 },
});

export function ledgerRows(header: RunHeader, ledger: Ledger<SolveRecord>): RowReader {
  const spreads = spreadsOf(header);
  const { channels } = spreads;
  const stations = header.reciprocity ? stationsOf(spreads) : undefined;
  return (frequencyIndex, first, count) => {
    const rows = new Float64Array(2 * count * channels).fill(Number.NaN);
    const firstTask = frequencyIndex * header.solvesPerFrequency;
    if (!stations) {
      for (let row = 0; row < count; row++) rows.set(ledger.values(firstTask + first + row), 2 * row * channels);
      return rows;
    }
    for (const station of stations.receivers.keys()) {
      const values = ledger.values(firstTask + station);
      for (const [slot, trace] of values.length > 0 ? stations.tracesOf(station).entries() : []) {
        const at = 2 * (trace - first * channels);
        if (at >= 0 && at < rows.length) [rows[at], rows[at + 1]] = [values[2 * slot], values[2 * slot + 1]];
      }
    }
    return rows;
  };
}

export function checkIndex(index: number, count: number, noun: string): number {
  if (Number.isInteger(index) && index >= 0 && index < count) return index;
  const range = count ? `Give an index from 0 to ${count - 1}.` : 'It has none.';
  throw new InputError(`This run has no ${noun} ${index}. ${range}`);
}

export function makeRun(record: RunRecord, { dir, rows, field }: RunData): Run {
  const [frequencies, shots, receivers] = [record.frequencies.length, record.shots.length, spreadsOf(record).channels];
  const span = (index: number | undefined, count: number, noun: string): [number, number] =>
    index === undefined ? [0, count] : [checkIndex(index, count, noun), 1];
  return {
    dir,
    record,
    async receivers({ frequencyIndex, source } = {}): Promise<ReceiverValues> {
      const [firstFrequency, frequencyCount] = span(frequencyIndex, frequencies, 'frequency');
      const [firstShot, shotCount] = span(source, shots, 'source');
      const data = new Float64Array(2 * frequencyCount * shotCount * receivers);
      for (let k = 0; k < frequencyCount; k++) {
        data.set(rows(firstFrequency + k, firstShot, shotCount), 2 * k * shotCount * receivers);
      }
      return { shape: [frequencyCount, shotCount, receivers], data };
    },
    async wavefield(frequencyIndex, source): Promise<Wavefield> {
      checkIndex(frequencyIndex, frequencies, 'frequency');
      checkIndex(source, shots, 'source');
      const solve = record.solves.find((one) => one.frequencyIndex === frequencyIndex && one.source === source);
      const data = solve && (await field(solve));
      if (solve && data) return { lattice: latticeOf(solve.grid), data, solve };
      const remedy =
        solve && !solve.error ? 'Solve with "npy" in output.wavefield.' : 'Run the job again to finish it.';
      throw new InputError(`This run has no wavefield for frequency ${frequencyIndex}, source ${source}. ${remedy}`);
    },
  };
}
