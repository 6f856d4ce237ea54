import { AXES, type PerAxis } from '../axes.ts';
import { roundTo } from '../format.ts';

/** In metres, with z down. In 2D, y is 0. */
export type Point = PerAxis<number>;

export type Interval = readonly [number, number];

/** The physical region, in metres. Without y the problem is 2D. */
export interface Domain {
  x: Interval;
  y?: Interval;
  z: Interval;
}

export type Face = 'xMin' | 'xMax' | 'yMin' | 'yMax' | 'top' | 'bottom';
export const FACES: PerAxis<readonly [Face, Face]> = { x: ['xMin', 'xMax'], y: ['yMin', 'yMax'], z: ['top', 'bottom'] };

export const BOUNDARY_KINDS = ['pml', 'sommerfeld', 'sponge', 'free', 'rigid'] as const;
export type BoundaryKind = (typeof BOUNDARY_KINDS)[number];
export type Boundaries = Record<Face, BoundaryKind>;

/** Evenly spaced nodes: node i of an axis lies at origin + i * spacing. In 2D, shape.y is 1. */
export interface Lattice {
  shape: PerAxis<number>;
  spacing: PerAxis<number>;
  origin: Point;
}

/** Names a point for a message. */
export function describePoint(point: Point, domain: Domain): string {
  const parts = AXES.filter((axis) => domain[axis]).map((axis) => `${axis} = ${roundTo(point[axis], 9)}`);
  return `${parts.join(', ')} m`;
}
