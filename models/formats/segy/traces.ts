import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { FileLayout } from '../../common/layout.ts';
import { emptyNotes } from '../../common/notes.ts';
import { FileSet } from '../../io/file-set.ts';
import type { InputFile } from '../../io/input-file.ts';
import { viewOf } from '../../io/samples.ts';
import { unpack } from '../../io/unpack.ts';
import { readSamples } from '../../volume/runs.ts';
import { trueSampleType } from './mislabelled.ts';
import { looksLikeSegy, looksLikeSu, type Structure, segyStructure, suStructure } from './structure.ts';
import { parseTraceHeader, TRACE_HEADER_BYTES, type TraceHeader } from './trace-header.ts';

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
