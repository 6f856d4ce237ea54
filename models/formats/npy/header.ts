import { InputError } from '../../../engine/errors.ts';
import type { SampleType } from '../../common/layout.ts';
import { quoted, whole } from '../../common/notes.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';

export const NPY_MAGIC = '\x93NUMPY';

export interface NpyHeader {
  shape: number[];
  complex: boolean;
  /** Of one real number; a complex value is two. */
  type: SampleType;
  littleEndian: boolean;
  fortranOrder: boolean;
  dataOffset: number;
}

const TYPES = new Map<string, SampleType>([
  ['f2', 'float16'],
  ['f4', 'float32'],
  ['f8', 'float64'],
  ['c8', 'float32'],
  ['c16', 'float64'],
  ['i1', 'int8'],
  ['i2', 'int16'],
  ['i4', 'int32'],
  ['i8', 'int64'],
  ['u1', 'uint8'],
  ['b1', 'uint8'],
  ['u2', 'uint16'],
  ['u4', 'uint32'],
  ['u8', 'uint64'],
]);

export function parseNpyHeader(file: InputFile): NpyHeader {
  const damaged = (why: string): InputError =>
    new InputError(`${file.name} is not a complete NPY file: ${why}. Save it again with numpy.save.`);
  const lead = file.read(0, 12);
  if (lead.length < 12 || lead.toString('latin1', 0, 6) !== NPY_MAGIC) throw damaged('it does not start like one');
  const [start, length] = lead[6] === 1 ? [10, lead.readUInt16LE(8)] : [12, lead.readUInt32LE(8)];
  if (length > 2 ** 16 || start + length > file.size) throw damaged('its header is cut short');
  const text = file.read(start, length).toString('latin1');
  const descr = /['"]descr['"]\s*:\s*(?:['"]([<>|=]?)(\w+)|\[)/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const sizes = /['"]shape['"]\s*:\s*\(([\d\sL,]*)\)/.exec(text);
  if (!descr || !order || !sizes) throw damaged('its header cannot be read');
  const type = TYPES.get(descr[2]);
  if (!type) {
    throw new InputError(
      `${file.name} holds ${descr[2] ? `items of type ${quoted(descr[2])}` : 'records'} and not plain numbers. Save it as a float32 array.`,
    );
  }
  const shape = (sizes[1].match(/\d+/g) ?? []).map(Number);
  const complex = descr[2].startsWith('c');
  const bytes = shape.reduce((product, size) => product * size, SAMPLE_BYTES[type] * (complex ? 2 : 1));
  const held = file.size - start - length;
  if (bytes !== held)
    throw damaged(`its shape (${shape.slice(0, 9).join(', ')}) needs ${whole(bytes)} bytes, and it has ${whole(held)}`);
  return {
    shape,
    complex,
    type,
    littleEndian: descr[1] !== '>',
    fortranOrder: order[1] === 'True',
    dataOffset: start + length,
  };
}

export const encodingOf = ({ type, littleEndian }: NpyHeader): Encoding => ({
  type,
  byteOrder: littleEndian ? 'little' : 'big',
});
