import { InputError } from '../../../engine/errors.ts';
import type { ByteOrder, SampleType } from '../../common/layout.ts';
import { LIMITS } from '../../common/limits.ts';
import { inflate } from '../../io/archives.ts';
import { Cursor } from '../../io/cursor.ts';
import { type InputFile, startsWith } from '../../io/input-file.ts';
import { decode, type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { Z_FASTEST } from '../../volume/arrange.ts';
import { containerVolume } from '../../volume/container.ts';
import type { NamedArray } from '../../volume/named-arrays.ts';
import { arrayReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { isHdf5 } from '../hdf5/signature.ts';

const ELEMENT_TYPES: Record<number, SampleType | undefined> = {
  1: 'int8',
  2: 'uint8',
  3: 'int16',
  4: 'uint16',
  5: 'int32',
  6: 'uint32',
  7: 'float32',
  9: 'float64',
  12: 'int64',
  13: 'uint64',
};
const LEVEL_4_TYPES: readonly SampleType[] = ['float64', 'float32', 'int32', 'int16', 'uint16', 'uint8'];
const [MATRIX, COMPRESSED] = [14, 15];
const [STRUCT_CLASS, FIRST_NUMERIC_CLASS, LAST_NUMERIC_CLASS] = [2, 6, 15];
const [COMPLEX_FLAG, LOGICAL_FLAG] = [0x800, 0x200];
const DEEPEST_STRUCT = 8;

interface Source {
  file: InputFile;
  byteOrder: ByteOrder;
}

interface Element {
  type: number;
  start: number;
  length: number;
}

const damaged = (file: InputFile): InputError =>
  new InputError(`${file.name} is not a complete MATLAB file. Copy it or save it again.`);
const cursorAt = ({ file, byteOrder }: Source, at: number): Cursor =>
  new Cursor(file, at, byteOrder === 'little', () => damaged(file));

function elementsIn(source: Source, start: number, end: number): Element[] {
  const cursor = cursorAt(source, start);
  const elements: Element[] = [];
  while (cursor.at < end) {
    if (elements.length > LIMITS.archiveMembers) throw damaged(source.file);
    const tag = cursor.uint32();
    // Up to four bytes share a word with their tag.
    const [type, length] = tag >>> 16 ? [tag & 0xffff, Math.min(4, tag >>> 16)] : [tag, cursor.uint32()];
    elements.push({ type, length, start: cursor.skip(tag >>> 16 ? 4 : length) });
    if (type !== COMPRESSED && !(tag >>> 16)) cursor.at += (8 - (length % 8)) % 8;
  }
  return elements;
}

function plainArray(
  { file }: Source,
  name: string,
  lengths: number[],
  encoding: Encoding,
  start: number,
  complex: boolean,
): NamedArray {
  return {
    name,
    lengths,
    complex,
    attributes: new Map(),
    reader: (wanted) => arrayReader(file, encoding, start, wanted),
  };
}

/** The numeric arrays in a variable. A field of a structure is named like a path. */
function arraysIn(source: Source, matrix: Element, path: string[]): NamedArray[] {
  if (matrix.type !== MATRIX || matrix.length === 0) return [];
  const { file, byteOrder } = source;
  const bytes = (element: Element | undefined): Buffer => {
    if (!element) throw damaged(file);
    return cursorAt(source, element.start).bytes(element.length);
  };
  const integers = (element: Element | undefined): number[] =>
    Array.from(decode(bytes(element).subarray(0, 256), { type: 'int32', byteOrder }));
  const [flagged, sized, named, ...rest] = elementsIn(source, matrix.start, matrix.start + matrix.length);
  const [flags] = integers(flagged);
  const kind = flags & 0xff;
  const isNumeric = kind >= FIRST_NUMERIC_CLASS && kind <= LAST_NUMERIC_CLASS && !(flags & LOGICAL_FLAG);
  if (!isNumeric && kind !== STRUCT_CLASS) return [];
  const lengths = integers(sized);
  const count = lengths.reduce((a, b) => a * b, 1);
  const names = path.length ? path : [bytes(named).toString('latin1')];
  if (!isNumeric) {
    if (count !== 1 || path.length > DEEPEST_STRUCT) return [];
    const [[width], fields] = [integers(rest[0]), bytes(rest[1])];
    const field = (i: number): string => fields.toString('latin1', i * width, (i + 1) * width).split('\0')[0];
    return rest.slice(2).flatMap((element, i) => arraysIn(source, element, [...names, field(i)]));
  }
  // MATLAB keeps data of its own in a variable without a name.
  if (count === 0 || names[0] === '') return [];
  const type = ELEMENT_TYPES[rest[0]?.type];
  if (!type || rest[0].length !== count * SAMPLE_BYTES[type]) throw damaged(file);
  return [
    plainArray(source, names.join('/'), lengths, { type, byteOrder }, rest[0].start, Boolean(flags & COMPLEX_FLAG)),
  ];
}

async function level5Arrays({ file, files }: ReadContext): Promise<NamedArray[]> {
  let source: Source = { file, byteOrder: startsWith(file, 'IM', 126) ? 'little' : 'big' };
  let variables = elementsIn(source, 128, file.size);
  if (variables.some(({ type }) => type === COMPRESSED)) {
    async function* inflated(): AsyncGenerator<Uint8Array> {
      for (const { type, start, length } of variables)
        yield* type === COMPRESSED
          ? inflate(file.chunks(start, start + length))
          : file.chunks(start - 8, start + length);
    }
    const plain = await files.spool(file.name, inflated()).catch((cause) => {
      throw cause instanceof InputError ? cause : damaged(file);
    });
    source = { ...source, file: plain };
    variables = elementsIn(source, 0, plain.size);
  }
  return variables.flatMap((variable) => arraysIn(source, variable, []));
}

function level4Arrays(file: InputFile): NamedArray[] {
  const source: Source = { file, byteOrder: file.size >= 4 && file.read(0, 4).readUInt32LE() < 100 ? 'little' : 'big' };
  const cursor = cursorAt(source, 0);
  const arrays: NamedArray[] = [];
  for (let seen = 0; cursor.at < file.size; seen++) {
    const [kind, rows, columns, imaginary, nameLength] = [0, 1, 2, 3, 4].map(() => cursor.uint32());
    const type = LEVEL_4_TYPES[Math.floor(kind / 10) % 10];
    if (!type || seen > LIMITS.archiveMembers) throw damaged(file);
    const name = cursor.bytes(nameLength).toString('latin1').split('\0')[0];
    const start = cursor.skip(rows * columns * SAMPLE_BYTES[type] * (imaginary ? 2 : 1));
    if (kind % 10 === 0)
      arrays.push(
        plainArray(source, name, [rows, columns], { type, byteOrder: source.byteOrder }, start, imaginary !== 0),
      );
  }
  return arrays;
}

/** Levels 4, 5 (MATLAB 5 to 7) and 7.3. A model is indexed (z, x) or (z, x, y) unless the file shows otherwise. */
export async function readMat(context: ReadContext): Promise<StoredVolume> {
  const { file } = context;
  if (isHdf5(file)) return (await import('../hdf5/read.ts')).readHdf5(context, true);
  const arrays = startsWith(file, 'MATLAB') ? await level5Arrays(context) : level4Arrays(file);
  return containerVolume(context, { format: 'mat', arrays, attributes: new Map(), convention: Z_FASTEST });
}
