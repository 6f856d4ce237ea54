/** The shifted Laplacian B = K - (1 + i shift) kappa M, inverted roughly by a polynomial in B. */
import { type Complex, complex, div, ONE } from '../complex.ts';
import type { Operation } from '../physics/acoustic/fused-stencil.ts';
import type { Level } from '../physics/acoustic/level.ts';
import { spectrumOutline } from '../physics/acoustic/spectrum.ts';
import { residualRoots, worstResidual } from '../precond/polynomial.ts';

export interface CslpTuning {
  shift: number;
  degree: number;
}

/** Places in a program's list of vectors. */
export interface CslpOperands {
  rhs: number;
  result: number;
  /** Overwritten. */
  buffer: number;
}

/** A fit whose residual exceeds this somewhere would amplify those modes. */
const WORST_RESIDUAL = 1.5;

/** The weight of each Richardson step. A fit that fails its check gives way to one of a lower, odd degree. */
function relaxations(
  level: Level,
  kappas: Complex[],
  { shift, degree }: CslpTuning,
): Pick<Operation, 'shift' | 'weight'>[] {
  const factor = complex(1, shift);
  const outline = spectrumOutline(level, kappas, factor);
  for (let count = degree + 1; ; count = 2 * Math.ceil(count / 4)) {
    const roots = residualRoots(outline, count);
    if (count <= 2 || worstResidual(roots, outline) < WORST_RESIDUAL) {
      return roots.map((root) => ({ shift: factor, weight: div(ONE, root) }));
    }
  }
}

/** result = p(B) rhs. */
export function cslpInverse(
  level: Level,
  kappas: Complex[],
  tuning: CslpTuning,
  { rhs, result, buffer }: CslpOperands = { rhs: 0, result: 1, buffer: 2 },
): Operation[] {
  return relaxations(level, kappas, tuning).map((step, i, { length }): Operation => {
    const [input, output] = (length - i) % 2 === 1 ? [buffer, result] : [result, buffer];
    return { ...step, kind: i === 0 ? 'start' : 'relax', rhs, input, output };
  });
}

/** result += p(B) (rhs - A result), for an odd degree. `shiftedRhs` is overwritten. */
export function cslpCorrection(
  level: Level,
  kappas: Complex[],
  tuning: CslpTuning,
  operands: CslpOperands & { shiftedRhs: number },
): Operation[] {
  const { rhs, shiftedRhs } = operands;
  const [first, ...rest] = cslpInverse(level, kappas, tuning, { ...operands, rhs: shiftedRhs });
  if (first.input !== operands.result) throw new Error('A correction in place needs an odd degree.');
  return [{ ...first, kind: 'resume', rhs, shiftedRhs }, ...rest];
}
