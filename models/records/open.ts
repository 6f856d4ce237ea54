import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import type { Notes } from '../common/notes.ts';
import { NPY_MAGIC } from '../formats/npy/header.ts';
import { looksLikeSeg2 } from '../formats/seg2/traces.ts';
import { looksLikeSegy, looksLikeSu } from '../formats/segy/structure.ts';
import { tracesOf } from '../formats/segy/traces.ts';
import { FileSet } from '../io/file-set.ts';
import { InputFile, startsWith } from '../io/input-file.ts';
import { unpack } from '../io/unpack.ts';
import type { FieldTrace, RecordOptions } from './field-trace.ts';
import { seg2Records } from './seg2.ts';
import { segyRecords } from './segy.ts';

/** Shot records in SEG-Y, SU or SEG-2: one file, or a folder of them. */
export interface Records {
  name: string;
  /** The live traces, in the order of the files. It may be called again. */
  traces(): Iterable<FieldTrace>;
}

type Options = RecordOptions & { format?: string };

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

function withFile<T>(path: string, use: (file: InputFile) => T): T {
  const file = new InputFile(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

/** SEG-2 has no one ending, so it is known by its content too. */
export const isSeg2 = (path: string): boolean => /\.se?g2(\.gz)?$/i.test(path) || withFile(path, looksLikeSeg2);

/** An array may pass for SU by chance. */
const hasTraces = (file: InputFile): boolean =>
  !startsWith(file, NPY_MAGIC) && (looksLikeSegy(file) || looksLikeSu(file));

/** By content, or by a name that promises them, so that a damaged file gets its own reader's message. */
export const holdsRecords = (path: string): boolean =>
  /\.(se?gy|seg|su)(\.gz)?$/i.test(path) || isSeg2(path) || withFile(path, hasTraces);

function recordsIn(file: InputFile, options: Options, notes: Notes): Iterable<FieldTrace> {
  const { format } = options;
  if (format === 'seg2' || (!format && (looksLikeSeg2(file) || /\.se?g2$/i.test(file.name))))
    return seg2Records(file, options, notes);
  const layout = format === 'segy' || format === 'su' ? ({ format } as const) : {};
  return segyRecords(file.name, tracesOf(file, { ...layout, dtype: options.dtype }, notes.warnings), options, notes);
}

export const shotFilesIn = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map(({ name }) => join(folder, name))
    .filter(holdsRecords)
    .sort(new Intl.Collator('en', { numeric: true }).compare);

function folderRecords(path: string, options: Options, notes: Notes): Records {
  const paths = shotFilesIn(path);
  if (paths.length === 0)
    throw new InputError(`${path} holds no SEG-2, SEG-Y or SU file. Name a file, or a folder of shots.`);
  const packed = paths.find((one) => /\.gz$/i.test(one));
  if (packed) throw new InputError(`${packed} is compressed. Unpack the shots of a folder first.`);
  function* traces(): Generator<FieldTrace> {
    for (const one of paths) {
      const file = new InputFile(one);
      try {
        yield* recordsIn(file, options, notes);
      } finally {
        file.close();
      }
    }
  }
  return { name: basename(path), traces };
}

/** Holds the records open while `work` runs. A note may be made more than once. */
export async function withRecords<T>(
  path: string,
  options: Options,
  notes: Notes,
  work: (records: Records) => T | Promise<T>,
): Promise<T> {
  if (isFolder(path)) return work(folderRecords(path, options, notes));
  const files = new FileSet();
  try {
    const { file } = await unpack(path, files, {}, notes);
    files.unlinkScratch();
    return await work({ name: file.name, traces: () => recordsIn(file, options, notes) });
  } finally {
    files.close();
  }
}
