import { InputError } from '../../../engine/errors.ts';
import type { SampleType } from '../../common/layout.ts';
import { LIMITS } from '../../common/limits.ts';
import { Cursor } from '../../io/cursor.ts';
import type { InputFile } from '../../io/input-file.ts';
import { decode, type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { X_FASTEST } from '../../volume/arrange.ts';
import { containerVolume } from '../../volume/container.ts';
import type { Attributes, NamedArray } from '../../volume/named-arrays.ts';
import { arrayReader, runReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';

/** By type code, from 1. The second is text. */
const TYPES: readonly SampleType[] = [
  'int8',
  'uint8',
  'int16',
  'int32',
  'float32',
  'float64',
  'uint8',
  'uint16',
  'uint32',
  'int64',
  'uint64',
];
const TEXT = 2;

interface Variable {
  name: string;
  /** Slowest first. A length of 0 marks the dimension that grows by records. */
  dimensions: { name: string; length: number }[];
  attributes: Attributes;
  code: number;
  encoding: Encoding;
  offset: number;
}

const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);
const hasRecords = ({ dimensions }: Variable): boolean => dimensions[0]?.length === 0;
/** Of one record, where it has records. */
const bytesOf = ({ dimensions, encoding }: Variable): number =>
  dimensions.reduce((bytes, { length }) => bytes * (length || 1), SAMPLE_BYTES[encoding.type]);

const damaged = (file: InputFile): InputError =>
  new InputError(`${file.name} is not a complete NetCDF file. Copy it again.`);

function parseHeader(file: InputFile): { records: number; attributes: Attributes; variables: Variable[] } {
  const cursor = new Cursor(file, 0, false, () => damaged(file));
  const version = cursor.bytes(4)[3];
  const count = (): number => (version === 5 ? cursor.uint64() : cursor.uint32());
  const block = (length: number): Buffer => cursor.bytes(padded(length)).subarray(0, length);
  const name = (): string => block(count()).toString();
  const sound = <T>(value: T | undefined): T => {
    if (value === undefined || cursor.at > LIMITS.headerBytes) throw damaged(file);
    return value;
  };
  const several = <T>(item: () => T): T[] => {
    const length = count();
    return Array.from({ length: sound(length <= LIMITS.archiveMembers ? length : undefined) }, item);
  };
  const list = <T>(item: () => T): T[] => {
    cursor.skip(4);
    return several(item);
  };
  const typed = (): Pick<Variable, 'code' | 'encoding'> => {
    const code = cursor.uint32();
    return { code, encoding: { type: sound(TYPES[code - 1]), byteOrder: 'big' } };
  };
  const attributes = (): Attributes =>
    new Map(
      list((): [string, string | number[]] => {
        const [key, { code, encoding }] = [name(), typed()];
        const bytes = block(count() * SAMPLE_BYTES[encoding.type]);
        return [
          key,
          code === TEXT ? bytes.toString().replaceAll('\0', '') : Array.from(decode(bytes.subarray(0, 128), encoding)),
        ];
      }),
    );

  const records = count();
  const dimensions = list(() => ({ name: name(), length: count() }));
  const global = attributes();
  const variables = list((): Variable => {
    const described = {
      name: name(),
      dimensions: several(() => sound(dimensions[count()])),
      attributes: attributes(),
      ...typed(),
    };
    count();
    return { ...described, offset: version === 1 ? cursor.uint32() : cursor.uint64() };
  });
  return { records, attributes: global, variables };
}

function namedArray(file: InputFile, variable: Variable, records: number, recordBytes: number): NamedArray {
  const { name, attributes, encoding, offset } = variable;
  const dimensions = variable.dimensions.toReversed();
  const [own, count] = [bytesOf(variable), hasRecords(variable) ? records : 1];
  if (offset + (count - 1) * recordBytes + own > file.size) throw damaged(file);
  const width = SAMPLE_BYTES[encoding.type];
  const reader: NamedArray['reader'] = (lengths) => {
    if (count <= 1) return arrayReader(file, encoding, offset, lengths);
    const place = (bytes: number): number => offset + Math.floor(bytes / own) * recordBytes + (bytes % own);
    if (own % (lengths[0] * width) === 0)
      return runReader(file, encoding, (middle, slow) => place((slow * lengths[1] + middle) * lengths[0] * width));
    if (own !== width)
      throw new InputError(`${file.name} is stored by records, so it cannot be given another "shape". Leave it out.`);
    const readRuns = runReader(file, encoding, (record) => place(record * width));
    return (start, length) => readRuns([0, start[0], 0], [1, length[0], 1]);
  };
  const lengths = dimensions.map(({ length }) => length || records);
  return { name, lengths, dimensions: dimensions.map((each) => each.name), attributes, reader };
}

/** The classic formats, CDF-1, CDF-2 and CDF-5. The packages that read them hold the whole file in memory. */
export async function readNetcdf(context: ReadContext): Promise<StoredVolume> {
  const { file } = context;
  if (file.read(0, 3).toString('latin1') !== 'CDF') return (await import('../hdf5/read.ts')).readHdf5(context);
  const { records, attributes, variables } = parseHeader(file);
  const growing = variables.filter(hasRecords).map(bytesOf);
  const recordBytes = growing.length === 1 ? growing[0] : growing.reduce((sum, bytes) => sum + padded(bytes), 0);
  const arrays = variables
    .filter(({ code }) => code !== TEXT)
    .map((each) => namedArray(file, each, records, recordBytes));
  return containerVolume(context, { format: 'netcdf', arrays, attributes, convention: X_FASTEST });
}
