import type { Axis } from '../../../engine/axes.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { type MapPlacement, toMap } from '../../../models/common/map-placement.ts';
import type { LineNumbers } from '../../../models/formats/segy/line-numbers.ts';
import { AXIS_LABELS, AXIS_NAMES } from '../common/geometry.ts';
import type { PlotAxis } from './frame.ts';

/** What a model's file says of where it lies. */
export interface Placement {
  map?: MapPlacement;
  lines?: LineNumbers;
}

export type AxisUnits = 'm' | 'km' | 'lines' | 'map';

/** How one of the model's axes is labelled, on an edge that passes through a point. */
export type Labelling = (axis: Axis, through: Point) => Omit<PlotAxis, 'range'>;

export const unitsOffered = ({ map, lines }: Placement = {}): Partial<Record<AxisUnits, string>> => ({
  m: 'Metres',
  km: 'Kilometres',
  ...(lines && { lines: 'Inline, crossline' }),
  ...(map && { map: 'Map' }),
});

export const mapLabels = ({ geographic }: MapPlacement): string[] =>
  geographic ? ['Longitude (°)', 'Latitude (°)'] : ['Easting (m)', 'Northing (m)'];

/** An axis shows the map coordinate that changes most along it. On a turned grid that holds for its own edge only. */
function onMap(map: MapPlacement, axis: 'x' | 'y', through: Point): ReturnType<Labelling> {
  const alongX = Math.abs(map.xAxis[0]) >= Math.abs(map.xAxis[1]) ? 0 : 1;
  const part = axis === 'x' ? alongX : 1 - alongX;
  const { x, y }: Point = { ...through, [axis]: 0 };
  return { label: mapLabels(map)[part], shown: { offset: toMap(map, x, y)[part], factor: map[`${axis}Axis`][part] } };
}

export function labellingOf(units: AxisUnits, { map, lines }: Placement = {}, exaggeration = 1): Labelling {
  return (axis, through) => {
    const stretch = axis === 'z' && exaggeration !== 1 ? `, ×${exaggeration}` : '';
    if (units === 'km') return { label: `${AXIS_NAMES[axis]} (km)${stretch}`, shown: { offset: 0, factor: 1e-3 } };
    if (axis !== 'z' && units === 'map' && map) return onMap(map, axis, through);
    const shown = axis !== 'z' && units === 'lines' && lines?.[axis];
    if (shown) return { label: axis === 'x' ? 'Crossline' : 'Inline', shown, whole: true };
    return { label: AXIS_LABELS[axis] + stretch };
  };
}
