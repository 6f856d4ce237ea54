import type { Point } from '../../../engine/grid/geometry.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { Pen, Pixel } from './frame.ts';

export interface Marker {
  role: Role;
  point: Point;
  /** The entry of the job that it comes from, if it can be edited. */
  entry?: number;
  /** Which end of a line it is. */
  end?: 'from' | 'to';
  selected?: boolean;
  faint?: boolean;
}

export interface PlacedMarker extends Marker {
  pixel: Pixel;
}

const MARKER_COLOURS: Record<Role, string> = { sources: '#ffd43b', receivers: '#63e6e2' };
const GRAB_PIXELS = 10;

function outline(pen: Pen, { role, pixel: [x, y] }: PlacedMarker, radius: number): void {
  const corners = role === 'sources' ? 10 : 3;
  pen.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const reach = role === 'sources' ? radius * (corner % 2 ? -0.85 : -1.9) : radius;
    const angle = (2 * Math.PI * corner) / corners;
    pen.lineTo(x + reach * Math.sin(angle), y + reach * Math.cos(angle));
  }
  pen.closePath();
}

/** Stars for sources, over triangles for receivers. */
export function drawMarkers(pen: Pen, markers: PlacedMarker[]): void {
  pen.save();
  pen.lineJoin = 'round';
  for (const role of ['receivers', 'sources'] as const) {
    const group = markers.filter((marker) => marker.role === role);
    const radius = group.length > 150 ? 2.8 : group.length > 30 ? 3.4 : 4.8;
    // Markers on one spot are drawn once, which keeps a large survey quick.
    const spots = new Map<string, PlacedMarker>();
    for (const marker of group) {
      const spot = `${Math.round(marker.pixel[0] / 3)} ${Math.round(marker.pixel[1] / 3)}`;
      if (!spots.has(spot) || marker.selected || (spots.get(spot)?.faint && !marker.faint)) spots.set(spot, marker);
    }
    for (const marker of spots.values()) {
      outline(pen, marker, marker.selected ? radius + 1 : radius);
      pen.globalAlpha = marker.faint ? 0.4 : 1;
      Object.assign(pen, { fillStyle: marker.selected ? '#ffffff' : MARKER_COLOURS[role], strokeStyle: '#14161b' });
      pen.lineWidth = radius > 4 ? 1 : 0.5;
      pen.fill();
      pen.stroke();
    }
  }
  pen.restore();
}

/** The editable marker under the pointer. Sources win, since they are drawn on top. */
export function markerAt(markers: PlacedMarker[], [x, y]: Pixel): PlacedMarker | undefined {
  let [found, nearest]: [PlacedMarker | undefined, number] = [undefined, GRAB_PIXELS];
  for (const marker of markers) {
    const distance = Math.hypot(marker.pixel[0] - x, marker.pixel[1] - y) - (marker.role === 'sources' ? 3 : 0);
    if (marker.entry !== undefined && distance < nearest) [found, nearest] = [marker, distance];
  }
  return found;
}
