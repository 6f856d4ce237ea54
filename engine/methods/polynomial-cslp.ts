/**
 * The shifted Laplacian B = K - (1 + i shift) kappa M (Erlangga 2005), inverted roughly by a polynomial in B (Ye, Xi
 * and Saad 2021). Needs: an outline of B's spectrum. Stores: the polynomial's roots. Stops: at its degree.
 */
import { complex, div, ONE } from '../complex.ts';
import type { Discretisation, Richardson } from '../physics/discretisation.ts';
import { residualRoots, worstResidual } from '../precond/polynomial.ts';

export interface CslpTuning {
  shift: number;
  degree: number;
}

/** A fit whose residual exceeds this somewhere would amplify those modes. */
const WORST_RESIDUAL = 1.5;

/** A fit that fails its check gives way to one of a lower, odd degree. */
export function cslpSteps(level: Discretisation, contrast: number, tuning: CslpTuning): Richardson {
  const shift = complex(1, tuning.shift);
  const outline = level.spectrum(shift, contrast);
  for (let count = tuning.degree + 1; ; count = 2 * Math.ceil(count / 4)) {
    const roots = residualRoots(outline, count);
    if (count <= 2 || worstResidual(roots, outline) < WORST_RESIDUAL) {
      return { shift, weights: roots.map((root) => div(ONE, root)) };
    }
  }
}
