/**
 * Incomplete LU and Cholesky factors by drop tolerance, plain or modified (van der Ploeg 1994, sections 2.3 and 2.4),
 * and the same after an independent set is eliminated exactly (section 3.5).
 * Needs: a square matrix; Cholesky a positive definite one. Stores: the factors. It is fixed and has an adjoint.
 */

import type { Flat } from '../../../linalg/flat-space.ts';
import { dissectionOrder } from '../../../linalg/graph/dissection.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { bandOrder, independentSet } from '../../../linalg/graph/orderings.ts';
import { joined } from '../../../linalg/indices.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { adjoint, sum } from '../../../linalg/sparse/algebra.ts';
import { diagonalMatrix } from '../../../linalg/sparse/builder.ts';
import { type DropRule, incompleteLdu, type Ldu } from '../../../linalg/sparse/incomplete.ts';
import { ldl } from '../../../linalg/sparse/ldl.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalOf, looksDefinite } from '../../../linalg/sparse/properties.ts';
import { multiplyEach, substitute } from '../../../linalg/sparse/triangular.ts';
import { Unsuitable } from '../../../linalg/unsuitable.ts';
import { once } from '../../../once.ts';
import { type Inverse, inOrder } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';

export const DEFAULT_DROP = 0.002;

export type DropSettings = Pick<AlgebraicSettings, 'drop' | 'pattern'>;

export const dropOf = ({ drop, pattern }: DropSettings, otherwise = DEFAULT_DROP): number =>
  pattern ? Number.POSITIVE_INFINITY : (drop ?? otherwise);

export const areDefinite = ({ inversePivots: { re, im } }: Ldu, matrix: SparseMatrix): boolean =>
  !im && re.every((value) => value > 0) && looksDefinite(matrix);

/** Rounding may have tipped one of two equal entries over the tolerance. */
export const symmetrised = (factors: Ldu): Ldu => ({ ...factors, lower: adjoint(factors.upper) });

/** Solves with the factors. Where they are partial, `inner` solves with their Schur complement. */
export function ldu(factors: Ldu, inner?: Inverse): Inverse {
  const { lower, upper, inversePivots } = factors;
  const [first, rhs] = [lower.width * upper.rows, factors.schur.space.allocate()];
  const solve: Mapping<Flat> = (input, output) => {
    output.set(input);
    substitute(lower, output, 1);
    multiplyEach(output, inversePivots);
    if (inner) {
      rhs.set(output.subarray(first));
      inner.solve(rhs, output.subarray(first));
    }
    substitute(upper, output, -1);
  };
  const adjoints = once(() => [adjoint(upper), adjoint(lower)]);
  const solveAdjoint: Mapping<Flat> = (input, output) => {
    output.set(input);
    substitute(adjoints()[0], output, 1);
    multiplyEach(output, inversePivots, -1);
    substitute(adjoints()[1], output, -1);
  };
  return { solve, solveAdjoint: inner ? undefined : solveAdjoint, entries: factors.entries + (inner?.entries ?? 0) };
}

/** In the matrix's own order. `rest` inverts the Schur complement, where the rule leaves one. */
export function factorise(matrix: SparseMatrix, rule: DropRule, rest?: (schur: SparseMatrix) => Inverse): Inverse {
  const factors = incompleteLdu(matrix, rule);
  const inner = rest?.(factors.schur);
  const definite = (inner?.definite ?? !inner) && areDefinite(factors, matrix);
  return { ...ldu(definite ? symmetrised(factors) : factors, inner), definite };
}

export const inBandOrder = (matrix: SparseMatrix, rule: DropRule): Inverse =>
  inOrder(matrix, bandOrder(graphOf(matrix)), (banded) => factorise(banded, rule));

export const ilu = (matrix: SparseMatrix, settings: DropSettings = {}): Inverse =>
  inBandOrder(matrix, { drop: dropOf(settings) });

/** With a positive definite matrix, the diagonal is raised until every pivot is positive (Manteuffel 1980). */
function definiteFactors(matrix: SparseMatrix, rule: DropRule): Inverse {
  const diagonal = diagonalMatrix(diagonalOf(matrix));
  for (let raised = 0; raised < 10; raised = Math.max(1e-3, 4 * raised)) {
    const inverse = inBandOrder(sum(matrix, diagonal, raised), rule);
    const notes =
      raised > 0 ? [`The factors are those of the matrix with its diagonal raised by ${100 * raised}%.`] : [];
    if (inverse.definite) return { ...inverse, notes };
  }
  throw new Unsuitable('the matrix is not positive definite');
}

export const ic = (matrix: SparseMatrix, settings: DropSettings = {}): Inverse =>
  definiteFactors(matrix, { drop: dropOf(settings) });

export function milu(matrix: SparseMatrix, settings: DropSettings & Pick<AlgebraicSettings, 'lump'> = {}): Inverse {
  const rule = { drop: dropOf(settings), lump: settings.lump ?? 1 };
  return !matrix.im && looksDefinite(matrix) ? definiteFactors(matrix, rule) : inBandOrder(matrix, rule);
}

export function reducedIlu(matrix: SparseMatrix, settings: DropSettings = {}): Inverse {
  const [chosen, rest] = independentSet(graphOf(matrix));
  return inOrder(matrix, joined([chosen, rest]), (ordered) =>
    factorise(ordered, { drop: 0, leading: chosen.length }, (schur) => ilu(schur, settings)),
  );
}

/** Nothing is dropped, and the order is a nested dissection's. There is no pivoting. */
export function exactFactors(matrix: SparseMatrix): Inverse {
  if (matrix.im || !looksDefinite(matrix)) {
    return inOrder(matrix, dissectionOrder(graphOf(matrix)), (ordered) => factorise(ordered, { drop: 0 }));
  }
  const { solve, entries, negatives } = ldl(matrix);
  return { solve, solveAdjoint: solve, entries, definite: negatives === 0 };
}
