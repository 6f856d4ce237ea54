import { type Complex, ONE } from '../complex.ts';
import { fold, type GridAxis, isFlat, type Tap } from './axis.ts';
import { fittedTaps, sinc } from './band-limited.ts';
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

const HALF_WIDTH = 4;
const KAISER_BETA = 6.31;
/** The one-sided weights are fitted up to this fraction of the Nyquist wavenumber. */
const FITTED_BAND = 0.4;

function besselI0(x: number): number {
  let [sum, term] = [1, 1];
  for (let n = 1; term > 1e-17 * sum; n++) {
    term *= (x / (2 * n)) ** 2;
    sum += term;
  }
  return sum;
}

const kaiserPeak = besselI0(KAISER_BETA);

function windowedSinc(distance: number): number {
  return (sinc(distance) * besselI0(KAISER_BETA * Math.sqrt(1 - (distance / HALF_WIDTH) ** 2))) / kaiserPeak;
}

/**
 * The nodes and weights that give the field at a position along one axis: a Kaiser-windowed sinc (Hicks 2002), mirrored
 * in reflecting faces. The field has no symmetry about a Sommerfeld face, so near one the nodes all lie on its inner side.
 */
export function pointTaps(axis: GridAxis, position: number): Tap[] {
  if (isFlat(axis)) return [{ index: 0, weight: 1 }];
  const at = (position - axis.origin) / axis.spacing;
  const nearest = Math.round(at);
  if (Math.abs(at - nearest) < 1e-9) return mergeTaps([fold(axis, nearest)]);

  const width = 2 * HALF_WIDTH;
  const centred = Math.floor(at) - HALF_WIDTH + 1;
  const lowest = axis.low.kind === 'sommerfeld' ? 0 : -Infinity;
  const highest = axis.high.kind === 'sommerfeld' ? axis.count - 1 : Infinity;
  const first = Math.max(lowest, Math.min(centred, highest - width + 1));
  const nodes = Array.from({ length: width }, (_, i) => first + i).filter((index) => index <= highest);
  const taps =
    first === centred && nodes.length === width
      ? nodes.map((index) => ({ index, weight: windowedSinc(index - at) }))
      : fittedTaps(first, nodes.length, at, FITTED_BAND);
  return mergeTaps(
    taps.map(({ index, weight }) => {
      const image = fold(axis, index);
      return { index: image.index, weight: weight * image.weight };
    }),
  );
}
