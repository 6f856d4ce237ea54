import type { Interval } from '../../engine/grid/geometry.ts';
import type { Terrain } from '../../engine/grid/terrain.ts';
import type { FileLayout } from '../common/layout.ts';
import type { MapPlacement } from '../common/map-placement.ts';
import { brief, type Notes } from '../common/notes.ts';
import type { HeightLayout } from '../height-map.ts';
import type { FileSet } from '../io/file-set.ts';

export interface TerrainLayout extends HeightLayout, Pick<FileLayout, 'dtype' | 'byteOrder' | 'decimal'> {
  shape?: { x: number; y?: number };
  /** The elevation of z = 0, in metres. */
  datum?: number;
  coordinates?: 'model' | 'map';
}

/** What is known of the domain before the surface is read. With x alone it is a section. */
export interface TerrainSetting {
  x?: Interval;
  y?: Interval;
  map?: MapPlacement;
  files: FileSet;
  notes: Notes;
}

export interface ReadTerrain {
  terrain: Terrain;
  /** Where the model's metres lie on the map, if the file says. */
  map?: MapPlacement;
  /** The most by which the terrain passes under the points that it was drawn through. */
  misfit?: number;
}

/** Gives the function from a stored value to z, and says what it is. */
export function depthRule(
  name: string,
  isElevation: boolean,
  metres: number,
  { datum = 0 }: TerrainLayout,
  notes: Notes,
): (value: number) => number {
  notes.assumptions.push(
    isElevation
      ? `The values of ${name} are taken as elevations, with z = 0 at the elevation ${brief(datum)} m; "positive" and "datum" say otherwise.`
      : `The values of ${name} are taken as depths z, positive down; for elevations give "positive": "up".`,
  );
  return isElevation ? (value): number => datum - metres * value : (value): number => metres * value;
}
