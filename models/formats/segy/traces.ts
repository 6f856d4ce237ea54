import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { FileLayout, SampleType } from '../../common/layout.ts';
import { brief, emptyNotes } from '../../common/notes.ts';
import { FileSet } from '../../io/file-set.ts';
import type { InputFile } from '../../io/input-file.ts';
import { decode, viewOf } from '../../io/samples.ts';
import { unpack } from '../../io/unpack.ts';
import { readSamples } from '../../volume/runs.ts';
import { Statistics } from '../../volume/statistics.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import { looksLikeSegy, looksLikeSu, type Structure, segyStructure, suStructure } from './structure.ts';
import { parseTraceHeader, TRACE_HEADER_BYTES, type TraceHeader } from './trace-header.ts';

const within = ({ min, max }: Statistics, low: number, high: number): boolean => min >= low && max <= high;
const isModel = (range: Statistics): boolean => within(range, 300, 30_000) || within(range, 0.9, 14);

/** The float format that the samples really have. Many programs write IEEE floats and leave the code for IBM's. */
function trueSampleType(file: InputFile, structure: Structure, warnings: string[]): SampleType {
  const { type, byteOrder } = structure.encoding;
  if (type !== 'ibm32' && type !== 'float32') return type;
  const [ibm, ieee] = [new Statistics(), new Statistics()];
  let unnormalised = 0;
  for (const index of evenPicks(structure.count, 48)) {
    const bytes = file.read(
      structure.traceOffset(index) + structure.headerBytes,
      4 * Math.min(structure.lengths?.[index] ?? structure.samples, 2 ** 16),
    );
    ibm.add(decode(bytes, { type: 'ibm32', byteOrder }).filter((value) => value !== 0));
    ieee.add(decode(bytes, { type: 'float32', byteOrder }).filter((value) => value !== 0));
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length; at += 4) {
      const word = view.getInt32(at, byteOrder === 'little');
      if ((word & 0x7fffffff) !== 0 && (word & 0xf00000) === 0) unnormalised++;
    }
  }
  if (ibm.count === 0 || ieee.count === 0) return type;
  const range = ({ min, max }: Statistics): string => `${brief(min)} to ${brief(max)}`;
  const readings = `as IBM floats its samples run from ${range(ibm)}, and as IEEE floats from ${range(ieee)}`;

  if (type === 'float32') {
    if (unnormalised === 0 && within(ieee, 200, 700) && within(ibm, 1400, 9000)) {
      warnings.push(
        `${file.name} is read as IEEE floats, as labelled, but ${readings}. If the first is right, give "dtype": "ibm32".`,
      );
    }
    return type;
  }
  if (isModel(ieee) && !isModel(ibm) && (unnormalised > 0 || ibm.max > 30_000)) {
    warnings.push(
      `${file.name} is labelled IBM but is read as IEEE, which is a guess: ${readings}. "dtype": "ibm32" overrules it.`,
    );
    return 'float32';
  }
  if (within(ieee, 1.3, 9) && !isModel(ibm)) {
    warnings.push(
      `${file.name} is read as IBM floats, as labelled, but ${readings}. If the second is right, give "dtype": "float32".`,
    );
  } else if (unnormalised > 0) {
    warnings.push(
      `${file.name} has unnormalised IBM floats, which are read exactly. If it really holds IEEE floats, give "dtype": "float32".`,
    );
  }
  return type;
}

/** The traces of a SEG-Y or SU file, in the order in which they are stored. */
export interface Traces extends Structure {
  header(index: number): TraceHeader;
  headerView(index: number): DataView;
  read(index: number): FloatArray;
  /** For each first byte given, the 32-bit integer there in every trace header. */
  columns(bytes: readonly number[]): Int32Array[];
}

function structureOf(file: InputFile, layout: FileLayout, warnings: string[]): Structure {
  if (layout.format === 'su' || (layout.format !== 'segy' && !looksLikeSegy(file) && looksLikeSu(file))) {
    const structure = suStructure(file, layout);
    if (structure) return structure;
    throw new InputError(
      `${file.name} is not a complete SU file: its size is no whole number of traces of one length. Copy it again.`,
    );
  }
  const structure = segyStructure(file, layout, warnings);
  const type = layout.dtype ?? trueSampleType(file, structure, warnings);
  return { ...structure, encoding: { ...structure.encoding, type } };
}

export function tracesOf(file: InputFile, layout: FileLayout, warnings: string[]): Traces {
  const structure = structureOf(file, layout, warnings);
  const { count, encoding, traceOffset } = structure;
  const little = encoding.byteOrder === 'little';
  const headerView = (index: number): DataView => viewOf(file.read(traceOffset(index), TRACE_HEADER_BYTES));

  function columns(bytes: readonly number[]): Int32Array[] {
    const found = bytes.map(() => new Int32Array(count));
    const traceBytes = count > 1 ? traceOffset(1) - traceOffset(0) : Infinity;
    // Short traces are cheaper to read through than to skip.
    const batch = structure.lengths || traceBytes > 8192 ? 1 : Math.floor(2 ** 20 / traceBytes);
    const buffer = Buffer.allocUnsafeSlow(2 ** 20);
    const view = viewOf(buffer);
    for (let first = 0; first < count; first += batch) {
      const [last, start] = [Math.min(count, first + batch) - 1, traceOffset(first)];
      file.readInto(buffer.subarray(0, traceOffset(last) - start + TRACE_HEADER_BYTES), start);
      for (let index = first; index <= last; index++) {
        const at = traceOffset(index) - start - 1;
        for (let column = 0; column < bytes.length; column++)
          found[column][index] = view.getInt32(at + bytes[column], little);
      }
    }
    return found;
  }

  return {
    ...structure,
    headerView,
    header: (index) => parseTraceHeader(headerView(index), little),
    read: (index) =>
      readSamples(
        file,
        encoding,
        traceOffset(index) + structure.headerBytes,
        structure.lengths?.[index] ?? structure.samples,
      ),
    columns,
  };
}

/** `interval` is as stored: microseconds for time, and usually millimetres for depth. */
export async function openTraces(
  path: string,
  layout: FileLayout = {},
): Promise<Traces & { warnings: string[]; close(): void }> {
  const [files, notes] = [new FileSet(), emptyNotes()];
  try {
    const { file } = await unpack(path, files, { wanted: layout.member }, notes);
    const traces = tracesOf(file, layout, notes.warnings);
    files.unlinkScratch();
    return {
      ...traces,
      interval: traces.interval || traces.header(0).interval,
      warnings: notes.warnings,
      close: () => files.close(),
    };
  } catch (cause) {
    files.close();
    throw cause;
  }
}
