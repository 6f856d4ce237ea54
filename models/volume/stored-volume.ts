import { AXES, type Axis, type PerAxis } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import type { AxisTriple, FileLayout, InputFormat } from '../common/layout.ts';
import type { MapPlacement } from '../common/map-placement.ts';
import type { Notes } from '../common/notes.ts';
import type { Quantity } from '../common/quantities.ts';
import type { Statements } from '../common/statements.ts';
import type { FileSet } from '../io/file-set.ts';
import type { Unpacked } from '../io/unpack.ts';
import { type BoxReader, gather } from './blocks.ts';
import type { NamedAxis } from './named-axis.ts';

/** Samples as a file stores them, with whatever the file says about them. A section has one sample along y. */
export interface StoredVolume {
  format: InputFormat;
  shape: PerAxis<number>;
  /** As stored, fastest first. */
  axes: AxisTriple;
  /** In metres. An axis is left out where the file does not say. */
  spacing: Partial<PerAxis<number>>;
  origin: Partial<PerAxis<number>>;
  /** What the file says of its axes, from which `placeAxes` works out the rest. */
  namedAxes?: Partial<PerAxis<NamedAxis>>;
  /** Of a text matrix: the heading of its first column, and whether it stands where the first number would. */
  corner?: { heading: string; isCell: boolean };
  /** What it says in words. */
  said?: Statements;
  /** Its name for the values: that of an array, a column or a band. */
  label?: string;
  units?: string;
  /** What its vertical axis was taken for, and whether anything said so. */
  vertical?: 'depth' | 'height' | 'time';
  verticalStated?: boolean;
  /** The unit that its depths were read in. */
  depthUnit?: { metres: number; isGuess: boolean };
  /** Of a volume in time: the two-way time of each sample, in seconds. */
  times?: readonly number[];
  /** Why an axis that it describes gives no spacing. */
  unspaced?: Partial<PerAxis<string>>;
  /** A placement of model metres as one of our exports stores it, not yet checked. */
  map?: unknown;
  /** The place on the map of sample indices, where a model's own placement takes metres. */
  indexMap?: MapPlacement;
  /** The order of the axes is a convention here, so it is worth checking against the values. */
  orderAssumed?: boolean;
  /** Samples are packed in chunks, so a plane costs little more than a line. */
  chunked?: boolean;
  /** Cells without data are NaN. */
  read: BoxReader;
  /** Every stored sample, for a file whose samples are not exactly the cells of the grid. */
  samples?(): Iterable<FloatArray>;
  /** Layout entries that were worked out and not given. */
  found?: FileLayout;
  /** Changes to the layout that fit the values better. */
  suggestions?: FileLayout[];
  details: Record<string, unknown>;
  /** Details that cost a reading of the whole file. */
  moreDetails?(): Promise<Record<string, unknown>>;
}

/** A volume, with what the user says of it and what there is to tell them. */
export interface Described {
  volume: StoredVolume;
  name: string;
  layout: FileLayout;
  notes: Notes;
}

export interface ReadContext extends Unpacked {
  layout: FileLayout;
  /** What the job wants the file for, which helps to choose among several arrays. */
  quantity: Quantity;
  files: FileSet;
  notes: Notes;
}

export type FormatReader = (context: ReadContext) => Promise<StoredVolume> | StoredVolume;

/** For an axis that is stored in falling order. */
export function reversed(read: BoxReader, length: number, axis: Axis): BoxReader {
  return async ({ start, shape }) => {
    const values = await read({ start: { ...start, [axis]: length - start[axis] - shape[axis] }, shape });
    const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
    return gather(values, (shape[axis] - 1) * strides[axis], { ...strides, [axis]: -strides[axis] }, shape);
  };
}

/** Applies a change to the values of every read, in place. */
export function changed(read: BoxReader, change: (values: FloatArray) => unknown): BoxReader {
  return async (box) => {
    const values = await read(box);
    change(values);
    return values;
  };
}

/** Turns a marker value into NaN, and unpacks values that are stored as scaled integers. */
export function unmasked(read: BoxReader, markers: readonly number[], scale = 1, offset = 0): BoxReader {
  if (markers.length === 0 && scale === 1 && offset === 0) return read;
  return async (box) => {
    const values = await read(box);
    for (const marker of markers) {
      const stored = values instanceof Float32Array ? Math.fround(marker) : marker;
      for (let i = 0; i < values.length; i++) if (values[i] === stored) values[i] = Number.NaN;
    }
    if (scale !== 1 || offset !== 0) for (let i = 0; i < values.length; i++) values[i] = values[i] * scale + offset;
    return values;
  };
}

/** A volume in time lacks more than a spacing along z. */
export const axesWithoutSpacing = ({ shape, spacing, vertical }: StoredVolume): Axis[] =>
  AXES.filter((axis) => shape[axis] > 1 && spacing[axis] === undefined && (axis !== 'z' || vertical !== 'time'));
