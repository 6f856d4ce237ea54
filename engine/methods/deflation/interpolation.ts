import type { Interpolation } from '../../grid/transfer.ts';
import { leastSquares } from '../../linalg/dense.ts';

const REACH = 5;
const SAMPLES = 24;
const ALIAS_WEIGHT = 3;
/** Near resonance the coarse operator's symbol is flatter than the fine one's, by about exp(-2 DROOP (k h)^2). */
const DROOP = 0.18;

/**
 * Interpolation for waves of up to `band` radians a node, by least squares on its frequency response. A cubic leaves a
 * sixth of a wave at 6 points per wavelength in its alias, and overcorrects by a third; this one rejects the alias, and
 * droops just enough for the coarse correction to have the right size. It halves the outer iterations.
 */
export function fitInterpolation(band: number): Interpolation {
  const exact = 1e3;
  const rows = [
    { at: 0, target: 2, weight: exact },
    { at: Math.PI, target: 0, weight: exact },
  ];
  for (let i = 1; i <= SAMPLES; i++) {
    const at = (band * i) / SAMPLES;
    // Long waves are amplified most near resonance.
    const weight = Math.sqrt(band / at);
    rows.push({ at, target: 2 * Math.exp(-DROOP * at * at), weight });
    rows.push({ at: Math.PI - at, target: 0, weight: ALIAS_WEIGHT * weight });
  }
  const columns = Array.from({ length: REACH + 1 }, (_, distance) =>
    Float64Array.from(rows, ({ at, weight }) => weight * (distance > 0 ? 2 * Math.cos(distance * at) : 1)),
  );
  return leastSquares(
    columns,
    Float64Array.from(rows, ({ target, weight }) => target * weight),
  );
}
