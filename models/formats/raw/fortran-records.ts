import type { ByteOrder } from '../../common/layout.ts';
import type { InputFile } from '../../io/input-file.ts';

export interface FortranRecords {
  byteOrder: ByteOrder;
  /** Where each record's content starts, and its length. */
  records: [start: number, length: number][];
}

const MOST_RECORDS = 2 ** 23;

function walk(file: InputFile, markerBytes: number, byteOrder: ByteOrder): FortranRecords | undefined {
  const marker = (at: number): number => {
    const bytes = file.read(at, markerBytes);
    if (bytes.length < markerBytes) return Number.NaN;
    if (markerBytes === 8) return Number(byteOrder === 'little' ? bytes.readBigInt64LE() : bytes.readBigInt64BE());
    // gfortran splits a record of over 2 GiB, and marks the parts with a minus sign.
    return Math.abs(byteOrder === 'little' ? bytes.readInt32LE() : bytes.readInt32BE());
  };
  const records: FortranRecords['records'] = [];
  for (let at = 0; at < file.size; ) {
    const length = marker(at);
    const end = at + markerBytes + length;
    if (!(length > 0 && end < file.size) || marker(end) !== length || records.length === MOST_RECORDS) return undefined;
    records.push([at + markerBytes, length]);
    at = end + markerBytes;
  }
  return { byteOrder, records };
}

/** Finds the records of a Fortran unformatted file, which has its length before and after each. */
export function fortranRecords(file: InputFile): FortranRecords | undefined {
  const found = walk(file, 4, 'little') ?? walk(file, 4, 'big') ?? walk(file, 8, 'little') ?? walk(file, 8, 'big');
  if (!found) return undefined;
  // Short records at the start hold sizes, not samples.
  const last = found.records[found.records.length - 1][1];
  const first = found.records.findIndex(([, length]) => length >= last || length > 256);
  return { ...found, records: found.records.slice(first) };
}

export function* recordContents(file: InputFile, { records }: FortranRecords): Generator<Buffer> {
  let [pending, bytes]: [Buffer[], number] = [[], 0];
  for (const [start, length] of records) {
    for (const chunk of file.chunks(start, start + length)) {
      pending.push(chunk);
      bytes += chunk.length;
      if (bytes < 2 ** 20) continue;
      yield Buffer.concat(pending);
      [pending, bytes] = [[], 0];
    }
  }
  yield Buffer.concat(pending);
}
