import { InputError } from '../../../engine/errors.ts';
import { writeWhole } from '../../io/output-file.ts';
import { viewOf } from '../../io/samples.ts';
import { encodeTextHeader } from './text-header.ts';
import { TRACE_FIELDS, TRACE_HEADER_BYTES, type TraceField, type TraceHeader } from './trace-header.ts';

export interface Trace {
  header: Partial<TraceHeader>;
  values: ArrayLike<number>;
}

export interface SegyContent {
  /** Up to 38 lines of 76 characters. */
  text: readonly string[];
  samples: number;
  /** Microseconds or millimetres. */
  interval: number;
  traces: Iterable<Trace> | AsyncIterable<Trace>;
  /** The standard's sorting code: 1 as recorded, 4 stacked. */
  sorting?: number;
  /** Traces in each ensemble: a shot's receivers, or 1 for a stack. */
  fold?: number;
}

/** Most programs read the two bytes of the interval as signed, whatever the revision. */
export const LARGEST_INTERVAL = 0x7fff;

const fitsShort = (value: number): boolean => value <= 0xffff;
const ifSigned = (value: number): number => (value <= LARGEST_INTERVAL ? value : 0);

function fileHeader({ text, samples, interval, sorting = 1, fold = 1 }: SegyContent): Buffer {
  // Revision 1 is read everywhere; only revision 2 has room for larger numbers.
  const revision = Math.max(samples, Math.round(interval)) <= LARGEST_INTERVAL ? 1 : 2;
  const header = Buffer.alloc(3600);
  header.set(encodeTextHeader(text, revision));
  header.writeUInt16BE(ifSigned(fold), 3212);
  header.writeUInt16BE(ifSigned(Math.round(interval)), 3216);
  header.writeUInt16BE(fitsShort(samples) ? samples : 0, 3220);
  header.writeUInt16BE(5, 3224);
  header.writeUInt16BE(ifSigned(fold), 3226);
  header.writeUInt16BE(sorting, 3228);
  header.writeUInt16BE(1, 3254);
  header[3500] = revision;
  header.writeUInt16BE(1, 3502);
  if (revision === 2) {
    header.writeInt32BE(samples, 3268);
    header.writeDoubleBE(interval, 3272);
    header.writeUInt32BE(0x01020304, 3296);
  }
  return header;
}

function putHeader(view: DataView, at: number, header: Partial<TraceHeader>): void {
  for (const name in header) {
    const [byte, width] = TRACE_FIELDS[name as TraceField];
    const value = Math.round(header[name as TraceField] ?? 0);
    if (!(Math.abs(value) < (width === 4 ? 2 ** 31 : 2 ** 16))) {
      throw new InputError(
        `The value ${value} is too large for the SEG-Y trace header field ${name}. Export another format.`,
      );
    }
    if (width === 4) view.setInt32(at + byte - 1, value);
    else view.setInt16(at + byte - 1, value);
  }
}

/** Big-endian IEEE floats. Sequence numbers, the sample count and the interval are filled in for each trace. */
export function writeSegy(path: string, content: SegyContent): Promise<void> {
  const { samples } = content;
  const interval = Math.round(content.interval);
  const common = {
    traceKind: 1,
    samples: fitsShort(samples) ? samples : 0,
    interval: ifSigned(interval),
  };
  const traceBytes = TRACE_HEADER_BYTES + 4 * samples;
  const batch = Buffer.alloc(traceBytes * Math.ceil(2 ** 22 / traceBytes));
  const view = viewOf(batch);
  return writeWhole(path, async (file) => {
    await file.write(fileHeader(content), 0);
    let [written, used, count] = [3600, 0, 0];
    for await (const { header, values } of content.traces) {
      if (values.length !== samples) throw new Error(`A trace has ${values.length} samples and not ${samples}`);
      count++;
      putHeader(view, used, { sequenceInLine: count, sequenceInFile: count });
      putHeader(view, used, common);
      putHeader(view, used, header);
      for (let i = 0; i < samples; i++) view.setFloat32(used + TRACE_HEADER_BYTES + 4 * i, values[i]);
      used += traceBytes;
      if (used < batch.length) continue;
      await file.write(batch, written);
      batch.fill(0);
      [written, used] = [written + used, 0];
    }
    await file.write(batch.subarray(0, used), written);
  });
}

/** The scalar that keeps the most decimals of coordinates up to this size, and the factor to store them with. */
export function coordinateScale(largest: number): { scalar: number; factor: number } {
  const factor = [1000, 100, 10].find((candidate) => largest * candidate < 2 ** 31 - 1) ?? 1;
  return { scalar: factor === 1 ? 1 : -factor, factor };
}
