import type { PerAxis } from '../engine/axes.ts';
import type { FloatArray } from '../engine/compute/precision.ts';
import { maskNulls, nullWarning } from './checks/nulls.ts';
import { examineValues } from './checks/values.ts';
import { type FileLayout, type InputFormat, plainShape, type Shape, withoutUndefined } from './common/layout.ts';
import { SLAB_CELLS } from './common/limits.ts';
import type { MapPlacement } from './common/map-placement.ts';
import { type Notes, whole } from './common/notes.ts';
import { type Quantity, TRAITS } from './common/quantities.ts';
import { toSi } from './common/units.ts';
import { latticeOf, placementOf, spacingProblem } from './gridded.ts';
import { type OpenVolume, openVolume } from './open.ts';
import { orderOf } from './volume/arrange.ts';
import { slabsOf, wholeBox } from './volume/blocks.ts';
import { Statistics } from './volume/statistics.ts';
import type { StoredVolume } from './volume/stored-volume.ts';
import { axesWithoutSpacing } from './volume/stored-volume.ts';
import { type Thumbnail, thumbnailOf } from './volume/thumbnail.ts';

export interface Geometry {
  format: InputFormat;
  shape: Shape;
  /** In metres. Null where the file does not say; an axis is left out if it says only part. */
  spacing: Partial<PerAxis<number>> | null;
  origin: Partial<PerAxis<number>>;
  /** Axes as stored, fastest first. */
  order: FileLayout['order'];
  /** What the vertical axis is taken for. A height is turned into depth; a job cannot use a time. */
  vertical: NonNullable<StoredVolume['vertical']>;
  map?: MapPlacement;
}

/** A file's samples as stored, whether or not they make sense as a model. */
export interface Inspection extends Geometry {
  /** Of the cells that have data; null if none has. */
  min: number | null;
  max: number | null;
  sum: number;
  count: number;
  /** Cells that are no-data, NaN or infinite. */
  missing: number;
  /** The unit that a job would read the values in; null if that is in doubt. */
  units: string | null;
  /** Signs that the reading may be wrong, and whatever would keep a job from using the file. */
  warnings: string[];
  assumptions: string[];
  /** What the format's own headers say. */
  details: Record<string, unknown>;
}

export function geometryOf(volume: StoredVolume): Geometry {
  const own = ({ x, y, z }: Partial<PerAxis<number>>): Partial<PerAxis<number>> =>
    withoutUndefined({ x, y: volume.shape.y > 1 ? y : undefined, z });
  const [spacing, lattice] = [own(volume.spacing), latticeOf(volume)];
  const isPlaced = axesWithoutSpacing(volume).every((axis) => axis === 'z');
  return {
    format: volume.format,
    shape: plainShape(volume.shape),
    spacing: Object.keys(spacing).length ? spacing : null,
    origin: own(lattice.origin),
    order: orderOf(volume),
    vertical: volume.vertical ?? 'depth',
    map: isPlaced ? placementOf(volume.indexMap, lattice) : undefined,
  };
}

/** Everything that would keep a job from using the file. */
export function problemsOf({ name, volume, notes }: OpenVolume): Notes['problems'] {
  const spacing = notes.problems.some((problem) => problem.includes('"spacing"'))
    ? undefined
    : spacingProblem(name, volume);
  return spacing ? [...notes.problems, spacing] : notes.problems;
}

async function* storedSamples(volume: StoredVolume): AsyncGenerator<FloatArray> {
  if (volume.samples) yield* volume.samples();
  else for (const box of slabsOf(wholeBox(volume.shape), volume.axes, SLAB_CELLS)) yield volume.read(box);
}

type Judgement = Pick<Inspection, 'units' | 'warnings'>;

/** Larger numbers come of reading bytes wrongly. */
const LOUDEST_TRACE = 1e15;

/** Recorded waves swing evenly about zero, as no velocity does. */
function holdsTraces({ format }: StoredVolume, { min, max, sum, count }: Statistics, quantity: Quantity): boolean {
  if (format === 'seg2') return true;
  const swing = Math.min(-min, max);
  const isEven = 4 * swing > Math.max(-min, max) && Math.abs(sum / count) < 0.01 * swing;
  return (format === 'segy' || format === 'su') && quantity === 'vp' && isEven && swing < LOUDEST_TRACE;
}

/** Advice on units, spacing and null markers would only mislead. */
function judgeTraces({ name, volume, notes }: OpenVolume): Judgement {
  if (volume.format === 'seg2') return { units: null, warnings: [notes.problems[0]] };
  const finding = `${name} swings about zero, so it holds seismic traces and not a model. Give gathers to spectra, or as observed data.`;
  return { units: null, warnings: [finding, ...new Set(notes.warnings)] };
}

async function judgeModel(
  opened: OpenVolume,
  { min, max, missing }: Statistics,
  quantity: Quantity,
): Promise<Judgement> {
  const { name, notes } = opened;
  const known = notes.problems.length;
  const { unit, nulls, markers } = await examineValues(opened, quantity);
  const found = [...new Set([...markers, min, max])].filter((value) => nulls?.has(value));
  notes.warnings.push(...nullWarning(name, found));
  if (missing > 0) {
    notes.warnings.push(
      `${whole(missing)} cells of ${name} have no data. Keep the domain clear of them, or add "fill": "nearest".`,
    );
  }
  const { signed } = TRAITS[quantity];
  if (!signed && (min < 0 || (min === 0 && !unit.zeroIsInfinite)) && !found.includes(min))
    notes.warnings.push(`${name} has values that are not positive, which cannot be solved on.`);
  return {
    units:
      !notes.problems.slice(known).some((problem) => problem.includes('"units"')) && (signed || max > 0)
        ? unit.name
        : null,
    warnings: [...new Set([...problemsOf(opened), ...notes.warnings])],
  };
}

/** Reads every sample once, a slab at a time. */
export async function inspectFile(
  path: string,
  layout: FileLayout = {},
  { quantity = 'vp' }: { quantity?: Quantity } = {},
): Promise<Inspection> {
  const opened = await openVolume(path, layout, quantity);
  try {
    const { volume, notes } = opened;
    const statistics = new Statistics();
    for await (const values of storedSamples(volume)) statistics.add(values);
    const { min, max, sum, count, missing } = statistics;
    const verdict = holdsTraces(volume, statistics, quantity)
      ? judgeTraces(opened)
      : await judgeModel(opened, statistics, quantity);
    return {
      ...geometryOf(volume),
      min: count ? min : null,
      max: count ? max : null,
      sum,
      count,
      missing,
      ...verdict,
      assumptions: [...new Set(notes.assumptions)],
      details: { ...volume.found, ...volume.details, ...(await volume.moreDetails?.()) },
    };
  } finally {
    opened.files.close();
  }
}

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
    const { unit, nulls } = await examineValues(opened, quantity);
    const thumbnail = await thumbnailOf(volume, maxSide);
    if (nulls) notes.warnings.push(...nullWarning(opened.name, maskNulls(thumbnail.values, nulls)));
    toSi(thumbnail.values, unit);
    const { min, max, count } = new Statistics().add(thumbnail.values);
    const geometry = geometryOf(volume);
    return {
      ...geometry,
      warnings: [...new Set(notes.warnings)],
      assumptions: [...new Set(notes.assumptions)],
      spacing: geometry.spacing ?? {},
      units: given.units ?? unit.name,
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
