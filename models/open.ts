import { type FileLayout, withoutUndefined } from './common/layout.ts';
import { emptyNotes } from './common/notes.ts';
import type { Quantity } from './common/quantities.ts';
import { detectFormat } from './formats/detect.ts';
import { isNonLinLoc } from './formats/nonlinloc/header.ts';
import { withPreset } from './formats/preset-layout.ts';
import { READERS } from './formats/readers.ts';
import { interpret } from './interpret.ts';
import { FileSet } from './io/file-set.ts';
import { unpack } from './io/unpack.ts';
import { PRESETS } from './presets/index.ts';
import type { Described } from './volume/stored-volume.ts';

/** Its volume has the user's spacing, origin and no-data marker applied, and its layout what a preset adds. */
export interface OpenVolume extends Described {
  members?: string[];
  files: FileSet;
}

/** Opens a model file of any format, without reading its samples. Close `files` when done. */
export async function openVolume(path: string, given: FileLayout = {}, quantity: Quantity = 'vp'): Promise<OpenVolume> {
  const [files, notes] = [new FileSet(), emptyNotes()];
  try {
    const wanted = given.member ?? (/\.npz$/i.test(path) ? given.dataset : undefined);
    const preferred = given.preset && PRESETS[given.preset].names[quantity];
    const unpacked = await unpack(path, files, { wanted, preferred, quantity }, notes);
    const { file, members } = unpacked;
    const format = given.format ?? ((await isNonLinLoc(unpacked)) ? 'nonlinloc' : detectFormat(file, given));
    const layout = withPreset(file, format, withoutUndefined(given), notes);
    const stored = await (await READERS[format]())({ ...unpacked, layout, quantity, files, notes });
    // The arrays of an NPZ file are its members.
    const label =
      stored.label ?? (members && /\.npz$/i.test(path) && !wanted ? file.name.replace(/\.npy$/, '') : undefined);
    const described = await interpret({ volume: { ...stored, label }, name: file.name, layout, notes }, quantity);
    files.unlinkScratch();
    return { ...described, members, files };
  } catch (cause) {
    files.close();
    throw cause;
  }
}
