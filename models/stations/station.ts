import type { Notes } from '../common/notes.ts';
import type { EndOptions } from '../formats/segy/trace-ends.ts';
import type { DecimalMark } from '../formats/text/dialect.ts';

/** A source or a receiver as a file lists it, in metres with z down. */
export interface Station {
  x: number;
  y?: number;
  z: number;
  name?: string;
}

/** A receiver with what its file says of its recording. */
export interface ShotStation extends Station {
  component?: Component;
  /** The one shot that it recorded, by position or by name. */
  shot?: Station | string;
}

export interface StationList {
  stations: Station[];
  /** Whether the format, or the names of its columns, speak of map coordinates. */
  onMap: boolean;
  /** Whether z is minus an elevation, and so is measured from the elevation 0. */
  elevated?: boolean;
}

export interface StationOptions extends EndOptions {
  format?: 'csv' | 'sps' | 'segy' | 'su' | 'seg2';
  coordinates?: 'model' | 'map';
  /** Names, or numbers counted from 1. */
  columns?: { x?: string | number; y?: string | number; z?: string | number };
  /** One depth for all, in metres. */
  z?: number;
  decimal?: DecimalMark;
}

/** What a receiver records: the pressure, or the particle velocity along an axis. */
export const COMPONENTS = ['p', 'vx', 'vy', 'vz'] as const;
export type Component = (typeof COMPONENTS)[number];

export type Role = 'sources' | 'receivers';

/** What every reader of a list is given beside its content. */
export interface StationFile {
  file: string;
  options: StationOptions;
  role: Role;
  notes: Notes;
}
