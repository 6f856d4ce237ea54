import { type Complex, ONE } from '../complex.ts';
import { fold, type GridAxis, isFlat, type Tap } from './axis.ts';
import { fittedTaps } from './band-limited.ts';
import type { Point } from './geometry.ts';
import { type EarthModel, valueAt } from './property.ts';
import { mergeTaps } from './resample.ts';

/** With a direction, a receiver reads direction . grad p in place of p, and a source is a force. */
export type DirectedPoint = Point & { direction?: Point };

export interface Source {
  position: DirectedPoint;
  weight: Complex;
  /** The model's own density there, not the filtered one: it sets the source's strength. 1 without a density model. */
  density: number;
}

export async function placePoints(model: EarthModel, points: Point[], weights?: Complex[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const [i, position] of points.entries()) {
    const density = model.density ? await valueAt(model.density, position) : 1;
    sources.push({ position, weight: weights?.[i] ?? ONE, density });
  }
  return sources;
}

const WIDTH = 8;
/** The weights are fitted up to this share of the Nyquist wavenumber: waves of 5 points or more. */
const BAND = 0.4;

/**
 * The nodes and weights that give the field at a position along one axis, or its slope for each metre. They are
 * band-limited, and mirrored in reflecting faces (Hicks 2002). The field has no symmetry about a Sommerfeld face, so near
 * one the nodes all lie on its inner side.
 */
export function pointTaps(axis: GridAxis, position: number, slope = false): Tap[] {
  if (isFlat(axis)) return slope ? [] : [{ index: 0, weight: 1 }];
  const at = (position - axis.origin) / axis.spacing;
  const nearest = Math.round(at);
  if (!slope && Math.abs(at - nearest) < 1e-9) return mergeTaps([fold(axis, nearest)]);

  const lowest = axis.low.kind === 'sommerfeld' ? 0 : -Infinity;
  const highest = axis.high.kind === 'sommerfeld' ? axis.count - 1 : Infinity;
  const first = Math.max(lowest, Math.min(Math.floor(at) - WIDTH / 2 + 1, highest - WIDTH + 1));
  return mergeTaps(
    fittedTaps(first, Math.min(WIDTH, highest + 1 - first), at, BAND, slope).map(({ index, weight }) => {
      const image = fold(axis, index);
      return { index: image.index, weight: (weight * image.weight) / (slope ? axis.spacing : 1) };
    }),
  );
}
