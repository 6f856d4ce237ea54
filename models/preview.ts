import type { FileLayout } from './common/layout.ts';
import type { Notes } from './common/notes.ts';
import { type Quantity, toSi } from './common/units.ts';
import { inferUnit } from './gridded.ts';
import { type Geometry, geometryOf, problemsOf } from './inspect.ts';
import { openVolume } from './open.ts';
import { Statistics } from './volume/statistics.ts';
import { type Thumbnail, thumbnailOf } from './volume/thumbnail.ts';

/** A quick look at a file as a job would read it. A job accepts it when there are no `problems`. */
export interface Preview extends Geometry, Notes {
  spacing: NonNullable<Geometry['spacing']>;
  units: string;
  /** Entries that were worked out or guessed, for the job to keep. */
  layout: FileLayout;
  /** Changes to a raw layout that fit the values better. */
  suggestions: FileLayout[];
  /** In SI units, as are `min` and `max`, which are the thumbnail's. */
  thumbnail: Thumbnail;
  min: number | null;
  max: number | null;
  files: string[];
  details: Record<string, unknown>;
}

/** Reads only the samples that it shows. It throws only where there is nothing to show. */
export async function previewFile(
  path: string,
  given: FileLayout = {},
  { quantity = 'vp', maxSide = 160 }: { quantity?: Quantity; maxSide?: number } = {},
): Promise<Preview> {
  const opened = await openVolume(path, given, quantity);
  try {
    const { volume, notes, layout, files, members } = opened;
    const unit = await inferUnit(opened, quantity);
    const thumbnail = await thumbnailOf(volume, maxSide);
    toSi(thumbnail.values, unit);
    const { min, max, count } = new Statistics().add(thumbnail.values);
    const geometry = geometryOf(volume);
    return {
      ...geometry,
      ...notes,
      spacing: geometry.spacing ?? {},
      units: unit.name,
      layout: layout.preset ? { preset: layout.preset } : { ...volume.found },
      suggestions: volume.suggestions ?? [],
      thumbnail,
      min: count ? min : null,
      max: count ? max : null,
      problems: problemsOf(opened),
      files: files.paths,
      details: { ...volume.found, ...volume.details, members },
    };
  } finally {
    opened.files.close();
  }
}
