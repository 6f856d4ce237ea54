import type { Axis, PerAxis } from '../../engine/axes.ts';

export const INPUT_FORMATS = [
  'raw',
  'segy',
  'su',
  'seg2',
  'rsf',
  'sep',
  'npy',
  'hdf5',
  'netcdf',
  'mat',
  'text',
  'xyz',
  'geotiff',
  'surfer',
  'nonlinloc',
] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export const SAMPLE_TYPES = [
  'float32',
  'float64',
  'float16',
  'ibm32',
  'int8',
  'int16',
  'int24',
  'int32',
  'int64',
  'uint8',
  'uint16',
  'uint24',
  'uint32',
  'uint64',
  'fixed32',
] as const;
export type SampleType = (typeof SAMPLE_TYPES)[number];

export const AXIS_ORDERS = ['zx', 'xz', 'zxy', 'zyx', 'xyz', 'xzy', 'yxz', 'yzx'] as const;
export type AxisOrder = (typeof AXIS_ORDERS)[number];

export const PRESET_NAMES = ['seg-eage-salt', 'go-3d-obs', 'seg-eage-overthrust', 'marmousi2'] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

export const VERTICALS = ['depth', 'height'] as const;
export const TIME_VELOCITIES = ['interval', 'rms'] as const;
export const AXIS_UNITS = ['m', 'km', 'ft'] as const;
export const LABELS = ['none', 'x', 'z', 'both'] as const;

export type ByteOrder = 'little' | 'big';

/** Without y, a section. */
export interface Shape {
  x: number;
  y?: number;
  z: number;
}

/** What the user says about a file. Each entry overrides what the file says. */
export interface FileLayout {
  format?: InputFormat;
  shape?: Shape;
  spacing?: number | Partial<PerAxis<number>>;
  origin?: number | Partial<PerAxis<number>>;
  /** Axes, fastest first. */
  order?: AxisOrder;
  byteOrder?: ByteOrder;
  dtype?: SampleType;
  units?: string;
  /** The array to take from an HDF5, MATLAB or NPZ file, the column of a table, or the band of a GeoTIFF. */
  dataset?: string;
  preset?: PresetName;
  /** The file to take from a zip or tar archive. */
  member?: string;
  /** Bytes before the samples of a raw file. */
  headerBytes?: number;
  /** Where SEG-Y trace headers hold their geometry, counted from 1. */
  traceBytes?: { inline?: number; crossline?: number; x?: number; y?: number };
  /** A stored value that marks a cell without data. */
  noData?: number;
  /** Fills missing traces and no-data cells from the nearest cell that has data. */
  fill?: 'nearest';
  /** The mark between the whole and the fractional part of numbers in text. */
  decimal?: '.' | ',';
  /** What the vertical axis measures. Without positions in the file, `height` means that the bottom comes first. */
  vertical?: (typeof VERTICALS)[number];
  /** The unit of the lengths in the file. */
  axisUnits?: (typeof AXIS_UNITS)[number];
  /** The file holds velocities of this kind against two-way time, which are taken to depth. */
  timeToDepth?: (typeof TIME_VELOCITIES)[number];
  /** Seconds of two-way time between samples. */
  timeStep?: number;
  /** The axes whose positions fill the first row or column of a matrix. */
  labels?: (typeof LABELS)[number];
  /** False accepts a file as described, although its values or its names speak against that. */
  checkLayout?: boolean;
}

export type AxisTriple = readonly [Axis, Axis, Axis];

/** A section's order, with y as its slowest axis. */
export function axesOf(order: string): AxisTriple {
  return [...(order.length === 2 ? `${order}y` : order)] as unknown as AxisTriple;
}

export function fullShape(shape: Shape): PerAxis<number> {
  return { x: shape.x, y: shape.y ?? 1, z: shape.z };
}

export function plainShape({ x, y, z }: PerAxis<number>): Shape {
  return y > 1 ? { x, y, z } : { x, z };
}

export function describeShape({ x, y = 1, z }: Shape): string {
  return y > 1 ? `{"x": ${x}, "y": ${y}, "z": ${z}}` : `{"x": ${x}, "z": ${z}}`;
}

export function byAxis(value: number | Partial<PerAxis<number>> | undefined): Partial<PerAxis<number>> {
  return typeof value === 'number' ? { x: value, y: value, z: value } : withoutUndefined(value ?? {});
}

export function withoutUndefined<T extends object>(record: T): T {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined)) as T;
}
