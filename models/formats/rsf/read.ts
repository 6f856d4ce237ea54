import { nodeCount, perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import type { SampleType } from '../../common/layout.ts';
import { LIMITS } from '../../common/limits.ts';
import { parseJson, quoted, whole } from '../../common/notes.ts';
import { statementsIn } from '../../common/statements.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type Encoding, SAMPLE_BYTES } from '../../io/samples.ts';
import { benchmarkOrder } from '../../presets/index.ts';
import { arrange, orderOf, storedIndices, Z_FASTEST } from '../../volume/arrange.ts';
import { alongAxes, boxReader } from '../../volume/blocks.ts';
import { complexVolume } from '../../volume/complex-volume.ts';
import { orderFromNames } from '../../volume/coordinates.ts';
import type { NamedAxis } from '../../volume/named-axis.ts';
import { arrayReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { strangeness } from '../raw/guess-encoding.ts';
import { textHead } from '../text/decode.ts';
import { parseNumber } from '../text/dialect.ts';

/** Parts the header from samples that follow it in the same file. */
const END_OF_HEADER = '\f\f\x04';

export interface Header {
  text: string;
  /** Of repeated keys, the last wins. */
  entries: Map<string, string>;
  /** Where the samples start, if they are in this file. */
  dataOffset?: number;
}

export function parseHeader(file: InputFile): Header {
  const head = file.read(0, LIMITS.headerBytes);
  const end = head.indexOf(END_OF_HEADER, 0, 'latin1');
  const text =
    end < 0 && head.length <= 2 ** 16 ? textHead(file) : head.toString('utf8', 0, end < 0 ? head.length : end);
  const entries = new Map<string, string>();
  const pairs = /(?:^|[\s,])(?:#.*|(\w{1,40})[ \t]*=(?:[ \t]*(?:"([^"\n]*)"|'([^'\n]*)')|(\S+)|[ \t]+([-+.\d]\S*)))/g;
  for (const [, key, ...values] of text.matchAll(pairs)) {
    if (key) entries.set(key.toLowerCase(), values.find((value) => value !== undefined) ?? '');
  }
  return { text, entries, dataOffset: end < 0 ? undefined : end + END_OF_HEADER.length };
}

const TYPES = new Map<string, SampleType>([
  ['float', 'float32'],
  ['complex', 'float32'],
  ['double', 'float64'],
  ['int', 'int32'],
  ['long', 'int64'],
  ['short', 'int16'],
  ['char', 'int8'],
  ['uchar', 'uint8'],
  ['byte', 'uint8'],
]);

interface Samples {
  data: InputFile;
  offset: number;
  encoding: Encoding;
  complex: boolean;
}

async function dataFile({ file, sibling, notes }: ReadContext, { entries, dataOffset }: Header): Promise<InputFile> {
  if (dataOffset !== undefined) return file;
  const named = entries.get('in');
  const found = named && named !== 'stdin' ? await sibling(named) : undefined;
  if (found) return found;
  // Headers often keep the path that the samples had on another machine, under another name.
  const beside =
    (await sibling(`${file.name}@`)) ??
    (/\.hh?$/i.test(file.name) ? await sibling(file.name.replace(/\.\w+$/, '')) : undefined);
  const said = named
    ? `names ${JSON.stringify(named.slice(-200))} for its samples, which is not there`
    : 'has no "in" that names its samples';
  if (!beside) throw new InputError(`${file.name} ${said}. Put that file beside the header, or correct "in".`);
  notes.warnings.push(`${file.name} ${said}; ${beside.name} beside it is used.`);
  return beside;
}

async function findSamples(context: ReadContext, header: Header): Promise<Samples> {
  const { file, layout, files, notes } = context;
  const stated = header.entries.get('data_format');
  const size = header.entries.get('esize');
  const [form, kind] = (stated ?? `xdr_${size === '8' ? 'complex' : size === '1' ? 'byte' : 'float'}`)
    .toLowerCase()
    .split('_');
  const type = layout.dtype ?? TYPES.get(kind);
  if (!type || !['native', 'xdr', 'ascii'].includes(form))
    throw new InputError(
      `${file.name} has the data_format ${quoted(stated ?? '')}, which is unknown. Convert it to native_float.`,
    );
  const [data, offset, complex] = [await dataFile(context, header), header.dataOffset ?? 0, kind === 'complex'];
  if (form === 'ascii') {
    const { parseNumbers, PARSED } = await import('../text/numbers.ts');
    const { numbers } = await parseNumbers({ ...context, file: await files.spool(data.name, data.chunks(offset)) });
    return { data: numbers, offset: 0, encoding: PARSED, complex };
  }
  let byteOrder = layout.byteOrder ?? (form === 'xdr' ? 'big' : 'little');
  const other = byteOrder === 'big' ? 'little' : 'big';
  if (
    !layout.byteOrder &&
    strangeness(data, offset, { type, byteOrder: other }) < strangeness(data, offset, { type, byteOrder }) - 0.5
  ) {
    notes.warnings.push(
      `${file.name} should be ${byteOrder}-endian by its header, but its values make sense only as ${other}-endian, and are read so. "byteOrder" overrules it.`,
    );
    byteOrder = other;
  } else if (!stated && !layout.byteOrder) {
    notes.assumptions.push(`${file.name} has no data_format, so it is taken to be big-endian, as in SEP.`);
  }
  return { data, offset, encoding: { type, byteOrder }, complex };
}

function numberEntry(name: string, { entries }: Header, key: string): number | undefined {
  const text = entries.get(key)?.replace(/,$/, '');
  if (text === undefined) return undefined;
  const value = parseNumber(text, { decimal: '.', grouped: false });
  if (value !== undefined && Number.isFinite(value)) return value;
  throw new InputError(`${name} has ${key}=${quoted(text)}, which is not a number. Correct it.`);
}

/** Madagascar's RSF, and the SEP format from which it descends. */
export async function readRsf(context: ReadContext): Promise<StoredVolume> {
  const { file, layout, notes } = context;
  const header = parseHeader(file);
  const { entries } = header;
  if (!entries.has('n1'))
    throw new InputError(`${file.name} has no n1, so it is not a complete RSF or SEP header. Add its sizes.`);
  const number = (key: string): number | undefined => numberEntry(file.name, header, key);
  const all = Array.from({ length: 9 }, (_, i) => number(`n${i + 1}`) ?? 1);
  const lengths = all.slice(0, Math.max(1, all.findLastIndex((length) => length !== 1) + 1));
  const labels = lengths.map((_, i) => entries.get(`label${i + 1}`));
  const known = layout.order ?? orderFromNames(labels, lengths) ?? benchmarkOrder(lengths);
  const arrangement = arrange(file.name, lengths, Z_FASTEST, { ...layout, order: layout.shape ? layout.order : known });
  const { shape, axes } = arrangement;
  if (!known && !layout.shape)
    notes.assumptions.push(
      `${file.name} is taken to have depth as its first axis, which is "order": "${orderOf(arrangement)}".`,
    );

  const { data, offset, encoding, complex } = await findSamples(context, header);
  const parts = complex ? 2 : 1;
  const [needed, held] = [nodeCount(shape) * parts * SAMPLE_BYTES[encoding.type], data.size - offset];
  const sizes = `${data.name} has ${whole(held)} bytes of samples, but its header's ${lengths.join(' x ')} need ${whole(needed)}`;
  if (held < needed) throw new InputError(`${sizes}. Copy it again, or correct the header.`);
  if (held > needed && layout.checkLayout !== false)
    notes.problems.push(`${sizes}. Correct the header, or add "checkLayout": false to leave the rest unread.`);

  const stored = storedIndices(lengths, arrangement);
  const namedAxes = perAxis((axis): NamedAxis | undefined => {
    const i = (stored[axis] ?? -1) + 1;
    const [name, unit] = [labels[i - 1] ?? axis, entries.get(`unit${i}`)];
    return i
      ? { name, unit, first: number(`o${i}`) ?? 0, step: number(`d${i}`) || undefined, mayBeStale: true }
      : undefined;
  });
  const label = entries.has('axes_convention') ? '' : (entries.get('label') ?? '');
  const { lookAlike, isRms, units } = statementsIn([label]);
  const [fast, middle, slow] = alongAxes(shape, axes);
  const readBlock = arrayReader(data, encoding, offset, [parts * fast, middle, slow]);
  return {
    format: entries.get('data_format')?.startsWith('xdr') !== false && !/\.rsf$/i.test(file.name) ? 'sep' : 'rsf',
    shape,
    axes,
    spacing: {},
    origin: {},
    units: entries.get('unit') ?? entries.get('units'),
    namedAxes,
    said: { lookAlike, isRms, units },
    map: parseJson(entries.get('map_placement')?.replaceAll("'", '"')),
    // A label of time is often left over, and then says nothing of the order.
    orderAssumed: !known || (!layout.order && labels.includes('Time')),
    read: boxReader(axes, complex ? complexVolume(file.name, readBlock, notes) : readBlock),
    details: { dtype: encoding.type, byteOrder: encoding.byteOrder, textHeader: header.text.slice(-8000).split('\n') },
  };
}
