import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { readNpy, readNpyHeader } from '../../../models/formats/npy/read.ts';
import { spreadsOf } from '../problem/spreads.ts';
import { RECEIVERS_FILE, RECORD_FILE, readJson } from '../store/files.ts';
import { ResultFolder } from '../store/folder.ts';
import { Journal } from '../store/journal.ts';
import { type RunHeader, type RunRecord, recordOf, type SolveRecord } from './record.ts';
import { ledgerRows, makeRun, type RowReader, type Run } from './run.ts';

export const isStored = (dir: string, record?: SolveRecord): boolean =>
  record?.converged === true && Object.values(record.files).every((path) => existsSync(join(dir, path)));

export function folderRun(dir: string, record: RunRecord, rows: RowReader): Run {
  return makeRun(record, {
    dir,
    rows,
    field: async ({ files }) => (files.npy ? (await readNpy(join(dir, files.npy))).values : undefined),
  });
}

export async function fileRows(dir: string, record: RunRecord): Promise<RowReader> {
  const path = join(dir, RECEIVERS_FILE);
  const [shots, receivers] = [record.shots.length, spreadsOf(record).channels];
  const { shape, complex, type, fortranOrder, littleEndian, dataOffset } = await readNpyHeader(path);
  const isAsWritten = complex && type === 'float64' && littleEndian && !fortranOrder;
  if (!isAsWritten || String(shape) !== String([record.frequencies.length, shots, receivers])) {
    throw new InputError(`${path} does not match ${RECORD_FILE}. Run collect on the folder to write it again.`);
  }
  return (frequencyIndex, first, count) => {
    const rows = new Float64Array(2 * count * receivers);
    const descriptor = openSync(path, 'r');
    try {
      readSync(descriptor, rows, 0, rows.byteLength, dataOffset + 16 * receivers * (frequencyIndex * shots + first));
    } finally {
      closeSync(descriptor);
    }
    return rows;
  };
}

/** The header that a solve left in its folder. */
export async function storedHeader(folder: ResultFolder): Promise<RunHeader> {
  const header = (await folder.manifest<RunHeader>())?.header;
  if (header?.solvesPerFrequency) return header;
  throw new InputError(`${folder.dir} is not a run folder. Give the folder that solve or submit wrote with --out.`);
}

/** Reads a run folder, whether the run has ended or not. */
export async function openRun(dir: string): Promise<Run> {
  const folder = new ResultFolder(dir);
  const record = await readJson<RunRecord>(join(folder.dir, RECORD_FILE));
  if (record && record.formatVersion > 1) {
    throw new InputError(`${folder.dir} was made by a later version of Helmwave. Update Helmwave to read it.`);
  }
  const isSummary = record?.files?.receivers && record.job?.receivers && record.shots && record.frequencies;
  if (isSummary && record.solves && record.status !== 'incomplete' && existsSync(join(folder.dir, RECEIVERS_FILE))) {
    return folderRun(folder.dir, record, await fileRows(folder.dir, record));
  }
  const header = await storedHeader(folder);
  const journal = new Journal<SolveRecord>(folder.journalPath).refresh();
  return folderRun(folder.dir, recordOf(header, journal.records), ledgerRows(header, journal));
}
