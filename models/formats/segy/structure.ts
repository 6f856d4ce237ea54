import { InputError } from '../../../engine/errors.ts';
import type { ByteOrder, FileLayout, SampleType } from '../../common/layout.ts';
import { LIMITS } from '../../common/limits.ts';
import { whole } from '../../common/notes.ts';
import { FOOT } from '../../common/quantities.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type Encoding, SAMPLE_BYTES, viewOf } from '../../io/samples.ts';
import { decodeTextHeader, TEXT_HEADER_BYTES, type TextHeader } from './text-header.ts';
import { TRACE_HEADER_BYTES } from './trace-header.ts';

/** Where a file keeps its traces, and how. */
export interface Structure {
  kind: 'segy' | 'su';
  encoding: Encoding;
  count: number;
  /** Of the longest trace. */
  samples: number;
  /** Bytes from the start of a trace to its samples. */
  headerBytes: number;
  traceOffset(index: number): number;
  /** Each trace's samples, where they differ. */
  lengths?: number[];
  /** From the binary header; 0 if it has none. */
  interval: number;
  /** Metres in the unit of length of the binary header, if it gives one. */
  measure?: number;
  text?: TextHeader;
  details: Record<string, unknown>;
}

const FORMAT_CODES = new Map<number, SampleType>([
  [1, 'ibm32'],
  [2, 'int32'],
  [3, 'int16'],
  [4, 'fixed32'],
  [5, 'float32'],
  [6, 'float64'],
  [7, 'int24'],
  [8, 'int8'],
  [9, 'int64'],
  [10, 'uint32'],
  [11, 'uint16'],
  [12, 'uint64'],
  [15, 'uint24'],
  [16, 'uint8'],
]);
const FILE_HEADER_BYTES = 3600;

/** Revision 2 allows a tape label before the text header. */
const labelBytes = (file: InputFile): number => (/^SY\d\.\d/.test(file.read(4, 5).toString('latin1')) ? 128 : 0);

function byteOrderOf(header: Buffer): ByteOrder | undefined {
  if (FORMAT_CODES.has(header.readUInt16BE(3224))) return 'big';
  return FORMAT_CODES.has(header.readUInt16LE(3224)) ? 'little' : undefined;
}

/** The first bytes look like the cards of a text header, whatever follows. */
function hasCards(file: InputFile): boolean {
  const { text, encoding, legibility } = decodeTextHeader(file.read(labelBytes(file), 240));
  return legibility > 0.9 && (/^C.{79}C/.test(text) || (encoding === 'ebcdic' && /^C ?0?1 /.test(text)));
}

export function looksLikeSegy(file: InputFile): boolean {
  const header = file.read(labelBytes(file), FILE_HEADER_BYTES);
  if (hasCards(file) && (header.includes(0) || header[0] === 0xc3)) return true;
  if (header.length < FILE_HEADER_BYTES || !byteOrderOf(header)) return false;
  // Two bytes match by chance in raw data, but that has no long stretch of zeros where the standard assigns nothing.
  const unassigned = header.subarray(3300, 3500);
  return (
    unassigned.filter((byte) => byte === 0).length > 170 ||
    decodeTextHeader(header.subarray(0, TEXT_HEADER_BYTES)).legibility > 0.9
  );
}

/** With a count of -1, extended text headers run up to one that says it is the last. */
function countStanzas(file: InputFile, start: number): number {
  for (let count = 1; count <= 32_767 && start + count * TEXT_HEADER_BYTES <= file.size; count++) {
    const { text } = decodeTextHeader(file.read(start + (count - 1) * TEXT_HEADER_BYTES, TEXT_HEADER_BYTES));
    if (/\(\(\s*(SEG:)?\s*End\s*Text/i.test(text)) return count;
  }
  return 0;
}

type Traces = Pick<Structure, 'count' | 'samples' | 'traceOffset' | 'lengths'>;

function samplesAt(file: InputFile, offset: number, little: boolean): number {
  const bytes = file.read(offset + 114, 2);
  return bytes.length === 2 ? viewOf(bytes).getUint16(0, little) : 0;
}

/** Follows each trace's own count of samples to the end of the file. */
function unevenTraces(
  file: InputFile,
  start: number,
  end: number,
  headerBytes: number,
  encoding: Encoding,
): Traces | undefined {
  const [offsets, lengths]: number[][] = [[], []];
  let at = start;
  while (at < end) {
    const samples = samplesAt(file, at, encoding.byteOrder === 'little');
    if (samples === 0) return undefined;
    offsets.push(at);
    lengths.push(samples);
    at += headerBytes + samples * SAMPLE_BYTES[encoding.type];
  }
  if (at !== end || offsets.length === 0) return undefined;
  return {
    count: offsets.length,
    samples: lengths.reduce((a, b) => Math.max(a, b)),
    lengths,
    traceOffset: (index) => offsets[index],
  };
}

function evenTraces(start: number, end: number, traceBytes: number, samples: number): Traces | undefined {
  const count = (end - start) / traceBytes;
  if (
    !(samples > 0 && samples <= LIMITS.samplesPerAxis && Number.isInteger(count) && count > 0 && count <= LIMITS.traces)
  )
    return undefined;
  return { count, samples, traceOffset: (index) => start + index * traceBytes };
}

export function segyStructure(file: InputFile, layout: FileLayout, warnings: string[]): Structure {
  const base = labelBytes(file);
  const header = file.read(base, FILE_HEADER_BYTES);
  if (file.size < base + FILE_HEADER_BYTES + TRACE_HEADER_BYTES) {
    throw new InputError(
      `${file.name} has only ${whole(file.size)} bytes, too few for SEG-Y with a trace in it. Copy it again.`,
    );
  }
  if (header.readUInt32BE(3296) === 0x02010403) {
    throw new InputError(
      `${file.name} is SEG-Y with its bytes swapped in pairs. Swap them back, as "dd conv=swab" does.`,
    );
  }
  const byteOrder = layout.byteOrder ?? byteOrderOf(header) ?? 'big';
  const [view, little] = [viewOf(header), byteOrder === 'little'];
  const formatCode = view.getUint16(3224, little);
  const type = layout.dtype ?? FORMAT_CODES.get(formatCode);
  if (!type) {
    throw new InputError(
      `${file.name} gives the sample format ${formatCode}, which ${byteOrder}-endian SEG-Y does not have. Give "dtype", such as "ibm32" or "float32", and check "byteOrder".`,
    );
  }
  const encoding = { type, byteOrder };
  // The major revision is byte 3501, but some writers swap it with the next as if the two were one number.
  const revision = header[3500] || (little ? header[3501] : 0);
  const second = revision === 2;
  const stated = view.getInt16(3504, little);
  const stanzas = stated === -1 ? countStanzas(file, base + FILE_HEADER_BYTES) : Math.max(0, stated);
  const extraHeaders = second
    ? view.getUint16(3506, little) ||
      (little ? 0 : view.getUint16(3508) * Number(view.getUint16(3508) < 16 && header[3501] === 0))
    : 0;
  const headerBytes = TRACE_HEADER_BYTES * (1 + extraHeaders);
  const firstTrace = second ? Number(view.getBigUint64(3520, little)) : 0;
  const end = file.size - (second ? TEXT_HEADER_BYTES * Math.max(0, view.getInt32(3528, little)) : 0);
  const samples = (second && view.getInt32(3268, little)) || view.getUint16(3220, little);
  const traceBytes = (count: number): number => headerBytes + count * SAMPLE_BYTES[type];

  // Before revision 1 the count of extended headers was unassigned, and may hold anything.
  const starts = [
    firstTrace || base + FILE_HEADER_BYTES + stanzas * TEXT_HEADER_BYTES,
    ...(revision ? [] : [base + FILE_HEADER_BYTES]),
  ];
  let traces: Traces | undefined;
  for (const start of starts.filter((each) => each >= FILE_HEADER_BYTES && each < end)) {
    const own = samplesAt(file, start, little);
    const steady = (candidate: Traces | undefined): Traces | undefined =>
      candidate && samplesAt(file, candidate.traceOffset(candidate.count - 1), little) === own ? candidate : undefined;
    const byFile = evenTraces(start, end, traceBytes(samples), samples);
    traces ??=
      steady(byFile) ??
      steady(evenTraces(start, end, traceBytes(own), own)) ??
      unevenTraces(file, start, end, headerBytes, encoding) ??
      byFile;
  }
  if (!traces) {
    throw new InputError(
      `${file.name} is cut short or its header is wrong: ${whole(Math.max(0, end - starts[0]))} bytes follow the headers, which is no whole number of ` +
        `traces of ${samples} ${type} samples (${whole(traceBytes(samples))} bytes each). Copy it again, or give "dtype" if the sample format is mislabelled.`,
    );
  }
  const promised = second ? Number(view.getBigUint64(3512, little)) : 0;
  if (promised > traces.count) {
    throw new InputError(
      `${file.name} is cut short: it has ${whole(traces.count)} of the ${whole(promised)} traces that its header promises. Copy it again.`,
    );
  }
  if (traces.samples !== samples && !traces.lengths) {
    warnings.push(
      `${file.name} gives ${samples} samples a trace in its binary header; the ${traces.samples} of its trace headers fit its size and are used.`,
    );
  }
  const text = decodeTextHeader(header.subarray(0, TEXT_HEADER_BYTES));
  const exactInterval = second ? view.getFloat64(3272, little) : 0;
  return {
    kind: 'segy',
    ...traces,
    encoding,
    headerBytes,
    interval: exactInterval > 0 && exactInterval < 1e9 ? exactInterval : view.getUint16(3216, little),
    measure: [undefined, 1, FOOT][view.getUint16(3254, little)],
    text,
    details: { revision, formatCode, extendedTextHeaders: stanzas, textEncoding: text.encoding },
  };
}

/** Seismic Unix has no file header. It is known by a count of samples that fits the size and recurs in each trace. */
export function suStructure(file: InputFile, layout: FileLayout): Structure | undefined {
  const fitting: Structure[] = [];
  for (const byteOrder of layout.byteOrder ? [layout.byteOrder] : (['little', 'big'] as const)) {
    const little = byteOrder === 'little';
    const samples = samplesAt(file, 0, little);
    const traces = evenTraces(0, file.size, TRACE_HEADER_BYTES + 4 * samples, samples);
    if (!traces) continue;
    const probes = [1, 2, traces.count >> 1, traces.count - 1].filter((index) => index < traces.count);
    if (probes.some((index) => samplesAt(file, traces.traceOffset(index), little) !== samples)) continue;
    fitting.push({
      kind: 'su',
      ...traces,
      encoding: { type: 'float32', byteOrder },
      headerBytes: TRACE_HEADER_BYTES,
      interval: 0,
      details: {},
    });
  }
  // A count such as 257 reads the same both ways. Then the right order is the one with the more ordinary samples.
  const ordinary = ({ samples, encoding }: Structure): number => {
    const view = viewOf(file.read(TRACE_HEADER_BYTES, 4 * samples));
    return Array.from({ length: samples }, (_, i) =>
      Math.abs(view.getFloat32(4 * i, encoding.byteOrder === 'little')),
    ).filter((size) => size > 1e-9 && size < 1e9).length;
  };
  return fitting.sort((a, b) => ordinary(b) - ordinary(a))[0];
}

/** Raw samples can fit SU's sizes by chance, but they do not leave most of a trace header blank. */
export function looksLikeSu(file: InputFile): boolean {
  const header = file.read(0, TRACE_HEADER_BYTES);
  const blankWords = Array.from({ length: header.length >> 2 }, (_, i) => header.readUInt32LE(4 * i)).filter(
    (word) => word === 0,
  );
  return blankWords.length >= 15 && suStructure(file, {}) !== undefined;
}
