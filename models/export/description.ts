import { AXES, type PerAxis, perAxis } from '../../engine/axes.ts';
import type { Lattice } from '../../engine/grid/geometry.ts';
import { indexMapOf } from '../common/map-placement.ts';
import { parseJson } from '../common/notes.ts';
import type { StoredVolume } from '../volume/stored-volume.ts';
import type { Part, Volume, VolumeMetadata } from './volume.ts';

export const SIGN_CONVENTION = 'exp(-i omega t)';
export const AXES_CONVENTION = 'x and y horizontal, z depth positive down, in metres';

/** What every export says of itself. Helmwave reads it back where a format has no exact place for the geometry. */
export interface Description extends Lattice, VolumeMetadata {
  helmwave: 1;
  part?: Part;
  timeConvention?: string;
  source?: PerAxis<number>;
}

export function describe({ lattice, complex, metadata }: Volume, part: Part = 'value'): Description {
  return {
    helmwave: 1,
    quantity: metadata.quantity,
    part: part === 'value' ? undefined : part,
    units: part === 'phase' ? 'rad' : metadata.units,
    frequency: metadata.frequency,
    damping: metadata.damping,
    converged: metadata.converged,
    timeConvention: complex ? SIGN_CONVENTION : undefined,
    source: metadata.source && perAxis((axis) => metadata.source?.[axis] ?? 0),
    shape: lattice.shape,
    spacing: lattice.spacing,
    origin: lattice.origin,
    map: metadata.map,
  };
}

/** The same as flat names and values, for formats that have attributes. */
export function attributes(volume: Volume, part?: Part): [string, string | number][] {
  const { quantity, units, frequency, timeConvention, source, map, ...rest } = describe(volume, part);
  const all = {
    quantity,
    part: rest.part,
    units,
    frequency_hz: frequency,
    damping_per_s: rest.damping,
    converged: rest.converged?.toString(),
    time_convention: timeConvention,
    source_x: source?.x,
    source_y: volume.dimensions === 3 ? source?.y : undefined,
    source_z: source?.z,
    axes_convention: AXES_CONVENTION,
    map_placement: map && JSON.stringify(map),
  };
  return Object.entries(all).filter((entry): entry is [string, string | number] => entry[1] !== undefined);
}

/** The geometry in a description, unless another tool has since changed the shape of the samples. */
export function parseDescription(
  text: string,
  shape: PerAxis<number>,
): Pick<StoredVolume, 'spacing' | 'origin' | 'units' | 'indexMap' | 'verticalStated'> | undefined {
  const said = parseJson(text) as Partial<Description> | undefined;
  if (said?.helmwave !== 1) return undefined;
  const { spacing, origin } = said;
  const sound = (axis: keyof typeof shape): boolean =>
    said.shape?.[axis] === shape[axis] &&
    Number.isFinite(origin?.[axis]) &&
    (shape[axis] === 1 || Number(spacing?.[axis]) > 0);
  if (!spacing || !origin || !AXES.every(sound)) return undefined;
  return {
    spacing,
    origin,
    units: typeof said.units === 'string' ? said.units : undefined,
    verticalStated: true,
    indexMap: indexMapOf(said.map, spacing, origin),
  };
}

export const escapeXml = (text: string): string => text.replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
