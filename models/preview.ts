import { InputError } from '../engine/errors.ts';
import { judge } from './gridded.ts';
import { geometryOf, problemsOf } from './inspect.ts';
import { type FileLayout, withoutUndefined } from './layout.ts';
import { ChoiceError, emptyNotes, type Notes } from './notes.ts';
import { type OpenVolume, openVolume } from './open.ts';
import { type Quantity, toSi } from './units.ts';
import { type Thumbnail, thumbnailOf } from './volume/thumbnail.ts';

/** A quick look at a file as a job would read it. A job accepts it when there are no `problems`. */
export interface Preview extends Notes {
  files: string[];
  /** The layout given, with what the file says and what was worked out or guessed. */
  layout: FileLayout;
  /** In SI units. Absent when the file cannot be read at all with this layout. */
  thumbnail?: Thumbnail;
  /** The text header of a SEG-Y, RSF or SEP file. */
  header?: string;
  datasets?: string[];
  members?: string[];
  /** Changes to a raw layout that fit the values better. */
  suggestions?: FileLayout[];
}

async function look(opened: OpenVolume, quantity: Quantity, maxSide: number): Promise<Preview> {
  const { volume, notes, layout, files, members } = opened;
  const known = notes.problems.length;
  const unit = await judge(opened, quantity);
  const thumbnail = await thumbnailOf(volume, maxSide);
  toSi(thumbnail.values, unit);
  const { format, shape, spacing, order } = geometryOf(volume);
  const { textHeader, datasets } = volume.details as Record<string, string[] | undefined>;
  const units = notes.problems.length === known ? unit.name : undefined;
  return {
    ...notes,
    problems: problemsOf(opened),
    files: files.paths,
    layout: withoutUndefined({
      format,
      shape,
      order,
      units,
      ...volume.found,
      ...layout,
      spacing: spacing ?? undefined,
    }),
    thumbnail,
    header: textHeader?.join('\n'),
    datasets,
    members,
    suggestions: volume.suggestions,
  };
}

/** Reads only the samples that it shows. A fault in the file or the layout is reported, not thrown. */
export async function previewFile(
  path: string,
  layout: FileLayout = {},
  { quantity = 'vp', maxSide = 160 }: { quantity?: Quantity; maxSide?: number } = {},
): Promise<Preview> {
  let opened: OpenVolume | undefined;
  try {
    opened = await openVolume(path, layout, quantity);
    return await look(opened, quantity, maxSide);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const choices = cause instanceof ChoiceError ? { [`${cause.key}s`]: cause.choices } : {};
    return { ...emptyNotes(), problems: [cause.message], files: opened?.files.paths ?? [path], layout, ...choices };
  } finally {
    opened?.files.close();
  }
}
