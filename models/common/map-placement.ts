import type { PerAxis } from '../../engine/axes.ts';

export type MapVector = readonly [east: number, north: number];

/** Where a model lies on the map: map position = origin + x * xAxis + y * yAxis, with x and y in model metres. */
export interface MapPlacement {
  origin: MapVector;
  xAxis: MapVector;
  yAxis: MapVector;
  epsg?: number;
  /** The map's coordinates are longitude and latitude. */
  geographic?: boolean;
}

export const MODEL_FRAME: MapPlacement = { origin: [0, 0], xAxis: [1, 0], yAxis: [0, 1] };

export function toMap({ origin, xAxis, yAxis }: MapPlacement, x: number, y: number): MapVector {
  return [origin[0] + x * xAxis[0] + y * yAxis[0], origin[1] + x * xAxis[1] + y * yAxis[1]];
}

export function fromMap({ origin, xAxis, yAxis }: MapPlacement, east: number, north: number): { x: number; y: number } {
  const [e, n] = [east - origin[0], north - origin[1]];
  const determinant = xAxis[0] * yAxis[1] - xAxis[1] * yAxis[0];
  return { x: (e * yAxis[1] - n * yAxis[0]) / determinant, y: (n * xAxis[0] - e * xAxis[1]) / determinant };
}

/** Degrees clockwise from north. */
export function azimuth([east, north]: MapVector): number {
  return (Math.atan2(east, north) * 180) / Math.PI;
}

const isPair = (value: unknown): boolean => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);

/** A stored placement, which takes model metres, as one that takes sample indices. */
export function indexMapOf(
  stored: unknown,
  spacing: Partial<PerAxis<number>>,
  origin: Partial<PerAxis<number>>,
): MapPlacement | undefined {
  const map = stored as MapPlacement | null | undefined;
  if (!map || ![map.origin, map.xAxis, map.yAxis].every(isPair)) return undefined;
  const [dx, dy] = [spacing.x ?? 1, spacing.y ?? 1];
  return {
    ...map,
    origin: toMap(map, origin.x ?? 0, origin.y ?? 0),
    xAxis: [map.xAxis[0] * dx, map.xAxis[1] * dx],
    yAxis: [map.yAxis[0] * dy, map.yAxis[1] * dy],
  };
}
