import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { FileLayout } from '../../common/layout.ts';
import { emptyNotes } from '../../common/notes.ts';
import type { Quantity } from '../../common/quantities.ts';
import { type Statements, statementsIn, unitSaid } from '../../common/statements.ts';
import { metresIn } from '../../common/units.ts';
import { FileSet } from '../../io/file-set.ts';
import type { InputFile } from '../../io/input-file.ts';
import { viewOf } from '../../io/samples.ts';
import { unpack } from '../../io/unpack.ts';
import { readSamples } from '../../volume/runs.ts';
import { trueSampleType } from './mislabelled.ts';
import { looksLikeSegy, looksLikeSu, type Structure, segyStructure, suStructure } from './structure.ts';
import { cardsOf } from './text-header.ts';
import { parseTraceHeader, TRACE_HEADER_BYTES, type TraceHeader } from './trace-header.ts';

/** The traces of a SEG-Y or SU file, in the order in which they are stored. */
export interface Traces extends Structure {
  /** What the text header says. */
  said: Statements;
  /** Metres in the unit of its coordinates, and of its depths. */
  metres: { across: number; down: number };
  header(index: number): TraceHeader;
  headerView(index: number): DataView;
  /** The samples as stored, and with the trace's weighting factor applied. */
  stored(index: number): FloatArray;
  read(index: number): FloatArray;
  /** For each first byte given, the 32-bit integer there in every trace header. */
  columns(bytes: readonly number[]): Int32Array[];
}

function structureOf(file: InputFile, layout: FileLayout, warnings: string[], quantity?: Quantity): Structure {
  if (layout.format === 'su' || (layout.format !== 'segy' && !looksLikeSegy(file) && looksLikeSu(file))) {
    const structure = suStructure(file, layout);
    if (structure) return structure;
    throw new InputError(
      `${file.name} is not a complete SU file: its size is no whole number of traces of one length. Copy it again.`,
    );
  }
  const structure = segyStructure(file, layout, warnings);
  const type = layout.dtype ?? trueSampleType(file, structure, warnings, quantity && { quantity, units: layout.units });
  return { ...structure, encoding: { ...structure.encoding, type } };
}

/** The text header is typed by someone who knows, where programs fill in the binary one unasked. */
function lengthUnits(
  name: string,
  { measure, interval }: Structure,
  said: Statements,
  layout: FileLayout,
  warnings: string[],
): Traces['metres'] {
  const given = metresIn(layout.axisUnits ?? '');
  if (given) return { across: given, down: given };
  const stated = unitSaid(said.down, interval, interval / 1000);
  // The step between traces is not known yet, so it speaks against no other unit.
  const isAgreed = said.across?.metres === (stated ?? measure ?? said.across?.metres);
  // Headers hold whole numbers, which are too coarse in kilometres.
  const [across, down] = [isAgreed ? said.across?.metres : unitSaid(said.across), stated].map((metres) =>
    metres === 1000 ? undefined : metres,
  );
  const metres = { across: across ?? measure ?? down ?? 1, down: down ?? measure ?? across ?? 1 };
  const words = (unit: number): string => (unit === 1 ? 'metres' : 'feet');
  const isContradicted = measure !== undefined && (metres.across !== measure || metres.down !== measure);
  const isExtended = measure === undefined && metres.down !== 1 && (across === undefined || down === undefined);
  if ((isContradicted || isExtended) && layout.spacing === undefined) {
    const doubt = isContradicted ? `its binary header says ${words(measure)}` : 'that gives the unit of only one';
    warnings.push(
      `The depths of ${name} are taken in ${words(metres.down)} and its coordinates in ${words(metres.across)}, by its text header, although ${doubt}. If that is wrong, give its units or its "spacing".`,
    );
  }
  return metres;
}

/** Integer samples count in units of 2^-N. In a file of floats those bytes mean nothing. */
export const isWeighted = ({ kind, encoding }: Structure): boolean => kind === 'segy' && encoding.type.includes('int');
export const weightOf = (exponent: number): number => (Math.abs(exponent) < 64 ? 2 ** -exponent : 1);

/** With a `quantity`, the file is a model of it. */
export function tracesOf(file: InputFile, layout: FileLayout, warnings: string[], quantity?: Quantity): Traces {
  const structure = structureOf(file, layout, warnings, quantity);
  const said = statementsIn(
    cardsOf(structure.text?.text ?? '').map((card) => card.replace(/^C[\s\d]{0,3}(?=\D)/i, '').trim()),
  );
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

  const header = (index: number): TraceHeader => parseTraceHeader(headerView(index), little);
  const stored = (index: number): FloatArray =>
    readSamples(
      file,
      encoding,
      traceOffset(index) + structure.headerBytes,
      structure.lengths?.[index] ?? structure.samples,
    );
  function read(index: number): FloatArray {
    const [values, weight] = [stored(index), isWeighted(structure) ? weightOf(header(index).weighting) : 1];
    if (weight !== 1) for (let i = 0; i < values.length; i++) values[i] *= weight;
    return values;
  }
  const metres = lengthUnits(file.name, structure, said, layout, warnings);
  return { ...structure, said, metres, headerView, header, stored, read, columns };
}

/** The two-byte field at the start of a word that `columns` has read. */
export const firstHalf = ({ encoding }: Structure, word: number): number =>
  (encoding.byteOrder === 'little' ? word << 16 : word) >> 16;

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
