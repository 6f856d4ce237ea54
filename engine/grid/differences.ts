import { add, type Complex, complex, div, mul, scale, ZERO } from '../complex.ts';
import { fold, type GridAxis, isFlat, pmlStretch } from './axis.ts';

/** One row of a tridiagonal matrix: the weights of the previous node, the node itself and the next. */
export type DifferenceRow = [Complex, Complex, Complex];

/** A wall's node, or one of padding, is coupled to no other along its axis, and so stays zero. */
export const DECOUPLED: DifferenceRow = [ZERO, complex(2), ZERO];

/** Minus the second difference along an axis, times step^2, with its stretches and both of its ends. */
export function secondDifference(
  axis: GridAxis,
  step: number,
  stretch: typeof pmlStretch = pmlStretch,
): DifferenceRow[] {
  if (isFlat(axis)) return [[ZERO, ZERO, ZERO]];
  const unstretched = complex(Math.abs(step / axis.spacing - 1) < 1e-12 ? 1 : (step / axis.spacing) ** 2);
  return Array.from({ length: axis.count }, (_, node) => {
    if (fold(axis, node).weight === 0) return DECOUPLED;
    const row: DifferenceRow = [ZERO, ZERO, ZERO];
    for (const side of [-1, 1]) {
      const link = div(unstretched, mul(stretch(axis, node), stretch(axis, node + side / 2)));
      const { index, weight } = fold(axis, node + side);
      row[1] = add(row[1], link);
      row[index - node + 1] = add(row[index - node + 1], scale(link, -weight));
    }
    return row;
  });
}

export const isPlain = (row: DifferenceRow): boolean =>
  row.every(({ re, im }, tap) => im === 0 && re === (tap === 1 ? 2 : -1));
