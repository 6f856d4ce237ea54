import type { FloatArray } from '../../engine/compute/precision.ts';
import { InputError } from '../../engine/errors.ts';
import { terrainOf } from '../../engine/grid/terrain.ts';
import { byAxis } from '../common/layout.ts';
import { brief, type Notes, whole } from '../common/notes.ts';
import { metresIn } from '../common/units.ts';
import { fillNearest } from '../volume/fill.ts';
import { depthRule, type ReadTerrain, type TerrainLayout } from './setting.ts';

/** In metres. The earth has no ground farther from sea level, so such a value marks a gap. */
export const MOST_RELIEF = 20_000;
const isMarker = (value: number): boolean => value === -9999 || value === -999.25;

/** Evenly spaced samples along x, or indexed [y, x]. */
export function arrayTerrain(
  name: string,
  stored: FloatArray,
  given: TerrainLayout['shape'],
  layout: TerrainLayout,
  notes: Notes,
): ReadTerrain {
  const shape = { x: given?.x ?? stored.length, y: given?.y ?? 1, z: 1 };
  if (shape.x * shape.y !== stored.length || stored.length === 0) {
    throw new InputError(
      `${name} has ${whole(stored.length)} values, but its shape needs ${whole(Math.max(1, shape.x * shape.y))}. Correct one of them.`,
    );
  }
  const [spacing, origin] = [byAxis(layout.spacing), byAxis(layout.origin)];
  const [xs, ys] = (['x', 'y'] as const).map((axis) => {
    const step = shape[axis] > 1 ? spacing[axis] : 1;
    if (!step)
      throw new InputError(
        `${name} does not say how far apart its samples are along ${axis}. Give "spacing" in metres.`,
      );
    return Array.from({ length: shape[axis] }, (_, i) => (origin[axis] ?? 0) + i * step);
  });
  const metres = metresIn(layout.units ?? '') ?? 1;
  const { noData } = layout;
  const isGap = (value: number): boolean =>
    !(Math.abs(metres * value) < MOST_RELIEF) ||
    isMarker(value) ||
    (noData !== undefined && Math.fround(value) === Math.fround(noData));
  const values = Float64Array.from(stored, (value) => (isGap(value) ? Number.NaN : value));
  const gap = values.findIndex(Number.isNaN);
  if (gap >= 0 && (!layout.fill || values.every(Number.isNaN))) {
    const place = `x = ${brief(xs[gap % shape.x])}${shape.y > 1 ? `, y = ${brief(ys[Math.floor(gap / shape.x)])}` : ''} m`;
    throw new InputError(
      `${name} is ${stored[gap]} at ${place}, which is no level of the ground. Correct it, or add "fill": "nearest".`,
    );
  }
  if (gap >= 0)
    notes.warnings.push(
      `${whole(fillNearest(values, shape))} samples of ${name} have no data, and are filled from the nearest.`,
    );
  const isElevation = layout.positive ? layout.positive === 'up' : layout.datum !== undefined;
  return { terrain: terrainOf(xs, ys, values.map(depthRule(name, isElevation, metres, layout, notes))) };
}
