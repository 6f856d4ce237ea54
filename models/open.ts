import { AXES, nodeCount } from '../engine/axes.ts';
import { InputError } from '../engine/errors.ts';
import { axesOf, byAxis, type FileLayout, type InputFormat, withoutUndefined } from './common/layout.ts';
import { LIMITS } from './common/limits.ts';
import { emptyNotes, type Notes, whole } from './common/notes.ts';
import type { Quantity } from './common/quantities.ts';
import { detectFormat } from './formats/detect.ts';
import { withPreset } from './formats/preset-layout.ts';
import { READERS } from './formats/readers.ts';
import { FileSet } from './io/file-set.ts';
import { unpack } from './io/unpack.ts';
import { PRESETS } from './presets/index.ts';
import { memoryReader, wholeBox } from './volume/blocks.ts';
import { fillNearest } from './volume/fill.ts';
import { type ReadContext, type StoredVolume, unmasked } from './volume/stored-volume.ts';

export interface OpenVolume {
  /** With the user's spacing, origin and no-data marker applied. */
  volume: StoredVolume;
  name: string;
  members?: string[];
  /** What the user gave, with what a preset adds. */
  layout: FileLayout;
  notes: Notes;
  files: FileSet;
}

/** SEG-Y fills its holes trace by trace as it reads. Any other gaps are filled here, in memory. */
async function filled(name: string, volume: StoredVolume, notes: Notes): Promise<StoredVolume> {
  if (nodeCount(volume.shape) > LIMITS.cellsInMemory) {
    throw new InputError(
      `${name} has more than ${whole(LIMITS.cellsInMemory)} cells, too many to fill. Crop the domain clear of its gaps and leave "fill" out.`,
    );
  }
  const values = await volume.read(wholeBox(volume.shape));
  const count = fillNearest(values, volume.shape);
  if (count > 0) notes.warnings.push(`${whole(count)} cells of ${name} have no data, and are filled from the nearest.`);
  return { ...volume, samples: undefined, read: memoryReader(values, volume.shape, axesOf('xyz')) };
}

async function readVolume(format: InputFormat, context: ReadContext): Promise<StoredVolume> {
  const { file, layout, notes } = context;
  const stored = await (await READERS[format]())(context);
  const volume: StoredVolume = {
    ...stored,
    spacing: { ...stored.spacing, ...byAxis(layout.spacing) },
    origin: { ...stored.origin, ...byAxis(layout.origin) },
    ...(layout.noData !== undefined && { read: unmasked(stored.read, [layout.noData]), samples: undefined }),
  };
  if (AXES.some((axis) => volume.shape[axis] > LIMITS.samplesPerAxis) && notes.problems.length === 0) {
    throw new InputError(
      `${file.name} has more than ${whole(LIMITS.samplesPerAxis)} samples along an axis. Check its shape.`,
    );
  }
  const fillsItself = Boolean(volume.details.missingTraces) && layout.noData === undefined;
  return layout.fill && !fillsItself ? filled(file.name, volume, notes) : volume;
}

/** Opens a model file of any format, without reading its samples. Close `files` when done. */
export async function openVolume(path: string, given: FileLayout = {}, quantity: Quantity = 'vp'): Promise<OpenVolume> {
  const [files, notes] = [new FileSet(), emptyNotes()];
  try {
    const wanted = given.member ?? (/\.npz$/i.test(path) ? given.dataset : undefined);
    const preferred = given.preset && PRESETS[given.preset].names[quantity];
    const unpacked = await unpack(path, files, { wanted, preferred, quantity }, notes);
    const { file, members } = unpacked;
    const format = given.format ?? detectFormat(file, given);
    const layout = withPreset(file, format, withoutUndefined(given), notes);
    const volume = await readVolume(format, { ...unpacked, layout, quantity, files, notes });
    files.unlinkScratch();
    return { volume, name: file.name, members, layout, notes, files };
  } catch (cause) {
    files.close();
    throw cause;
  }
}
