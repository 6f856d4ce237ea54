import type { Axis, PerAxis } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import type { AxisTriple, FileLayout, InputFormat } from '../common/layout.ts';
import type { MapPlacement } from '../common/map-placement.ts';
import type { Notes } from '../common/notes.ts';
import type { Quantity } from '../common/quantities.ts';
import type { FileSet } from '../io/file-set.ts';
import type { Unpacked } from '../io/unpack.ts';
import { type BoxReader, gather } from './blocks.ts';

/** Samples as a file stores them, with whatever the file says about them. A section has one sample along y. */
export interface StoredVolume {
  format: InputFormat;
  shape: PerAxis<number>;
  /** As stored, fastest first. */
  axes: AxisTriple;
  /** In metres. An axis is left out where the file does not say. */
  spacing: Partial<PerAxis<number>>;
  origin: Partial<PerAxis<number>>;
  units?: string;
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
