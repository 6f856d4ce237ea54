import { type Axis, nodeCount } from '../../../engine/axes.ts';
import type { Lattice, Point } from '../../../engine/grid/geometry.ts';
import { depthAt, fillAir, type Terrain } from '../../../engine/grid/terrain.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { BOUNDARY_STYLES } from './boundaries.ts';
import type { Pen, Pixel } from './frame.ts';

const PROFILE_POINTS = 600;

/** 1 for each node of a lattice that lies in the air. */
export function airOn(lattice: Lattice, terrain: Terrain): Uint8Array {
  const air = new Uint8Array(nodeCount(lattice.shape));
  fillAir(terrain, lattice, air, 1);
  return air;
}

/** Makes the air clear in RGBA pixels. */
export function clearAir(air: Uint8Array, pixels: Uint8ClampedArray): void {
  for (let i = 0; i < air.length; i++) if (air[i]) pixels[4 * i + 3] = 0;
}

/** The line in which a vertical section, a flat box, meets the surface. */
export function drawProfile(
  pen: Pen,
  terrain: Terrain,
  box: Box,
  across: Axis,
  project: (point: Point) => Pixel,
): void {
  const [from, to] = box[across];
  pen.beginPath();
  for (let i = 0; i <= PROFILE_POINTS; i++) {
    const place = { x: box.x[0], y: box.y[0], [across]: from + ((to - from) * i) / PROFILE_POINTS };
    pen.lineTo(...project({ ...place, z: depthAt(terrain, place.x, place.y) }));
  }
  Object.assign(pen, { strokeStyle: BOUNDARY_STYLES.free.colour, lineWidth: 1.5, lineJoin: 'round' });
  pen.stroke();
}
