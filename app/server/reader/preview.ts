import { type FileLayout, withoutUndefined } from '../../../models/common/layout.ts';
import { ChoiceError, emptyNotes, type Notes } from '../../../models/common/notes.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import { type Preview, previewFile } from '../../../models/inspect.ts';
import type { Thumbnail } from '../../../models/volume/thumbnail.ts';
import type { Access } from '../access/access.ts';

const PREVIEW_SIDE = 200;
const GUESSED = 'The layout was worked out from the values. Check that the picture looks like the earth.';

/** What the import dialog shows of a file. */
export interface Reading extends Notes {
  /** What a job must say to read the file in this way. */
  stated: FileLayout;
  /** All that is known of the layout, whoever said it. */
  layout: FileLayout;
  /** What the vertical axis is taken for. */
  vertical?: Preview['vertical'];
  /** Absent when there is nothing to show. */
  thumbnail?: Thumbnail;
  header?: string;
  datasets?: string[];
  members?: string[];
  suggestions?: FileLayout[];
}

function readingOf(preview: Preview, stated: FileLayout): Reading {
  const { format, shape, spacing, origin, order, units, problems, warnings, assumptions, thumbnail, suggestions } =
    preview;
  const { textHeader, datasets, members } = preview.details as Record<string, string[] | undefined>;
  const { byteOrder, dtype } = preview.details as FileLayout;
  const layout = { byteOrder, dtype, ...preview.layout, format, shape, spacing, origin, order, units } as FileLayout;
  const header = textHeader && [textHeader].flat().join('\n');
  return {
    stated,
    layout,
    vertical: preview.vertical,
    problems,
    warnings,
    assumptions,
    thumbnail,
    suggestions,
    header,
    datasets,
    members,
  };
}

/** Reads a file as described, and guesses what that leaves open. A fault in the file is part of the answer. */
export async function readForImport(
  { path, layout, quantity }: { path: string; layout: FileLayout; quantity: Quantity },
  access: Access,
): Promise<Reading> {
  const read = (as: FileLayout): Promise<Preview> =>
    previewFile(access.check(path), as, { quantity, maxSide: PREVIEW_SIDE });
  const first = await read(layout).catch((error) => (error instanceof ChoiceError ? error : Promise.reject(error)));
  if (first instanceof ChoiceError) {
    return { ...emptyNotes(), problems: [first.message], stated: layout, layout, [`${first.key}s`]: first.choices };
  }
  for (const file of first.files) access.check(file);
  const guessed = withoutUndefined({ ...first.layout, ...layout });
  if (first.problems.length === 0 || Object.keys(guessed).every((key) => key in layout))
    return readingOf(first, guessed);
  const second = readingOf(await read(guessed), guessed);
  const settled = first.problems.some((problem) => !second.problems.includes(problem));
  return settled ? { ...second, assumptions: [GUESSED, ...second.assumptions] } : second;
}
