/**
 * Two-level ILU (Xu 2023, section 3.3), and the block Jacobi that it improves on. `schurIlu` is additive (Algorithms 8 and
 * 12). `rapMilu` is multiplicative (Algorithms 9, 15 and 16, whose line 5 needs v): it smooths by ILU and interpolates by
 * modified ILU. Needs: a square matrix. Stores: the factors. The inner GMRES makes both vary.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { bandOrder } from '../../../linalg/graph/orderings.ts';
import { partition, substructure } from '../../../linalg/graph/partition.ts';
import { inverseOrder, labelsOf } from '../../../linalg/indices.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { filtered } from '../../../linalg/sparse/algebra.ts';
import { incompleteLdu } from '../../../linalg/sparse/incomplete.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { substitute } from '../../../linalg/sparse/triangular.ts';
import { absorbing } from '../absorption.ts';
import { dropOf, factorise, inBandOrder, ldu } from '../factors/ilu.ts';
import { entriesOf, type Inverse, inOrder, stationaryStep, withUnitDiagonal } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { innerGmres } from './blocks.ts';

export type TwoLevelSettings = Pick<AlgebraicSettings, 'parts' | 'drop' | 'pattern' | 'shift' | 'innerSteps' | 'seed'>;

const [PARTS, INNER_STEPS, SHIFT] = [4, 5, 0.05];

const withinParts = (matrix: SparseMatrix, labels: Int32Array): SparseMatrix =>
  filtered(matrix, (i, j) => labels[i] === labels[j]);

/** Builds on the matrix with the interiors first, each in band order. */
function onSubstructure(
  matrix: SparseMatrix,
  { parts = PARTS, seed }: TwoLevelSettings,
  build: (ordered: SparseMatrix, interior: number, labels: Int32Array) => Inverse,
): Inverse {
  const graph = graphOf(matrix);
  const place = inverseOrder(bandOrder(graph));
  const banded = partition(graph, parts, seed).map((part) => part.sort((u, v) => place[u] - place[v]));
  const { order, interior, labels } = substructure(graph, banded);
  return inOrder(matrix, order, (ordered) => build(ordered, interior, labels));
}

export function blockJacobi(matrix: SparseMatrix, settings: TwoLevelSettings = {}): Inverse {
  const { parts = PARTS, shift = SHIFT, seed } = settings;
  const labels = labelsOf(partition(graphOf(matrix), parts, seed), matrix.rows);
  return inBandOrder(withinParts(absorbing(matrix, shift), labels), { drop: dropOf(settings) });
}

export function schurIlu(matrix: SparseMatrix, settings: TwoLevelSettings = {}): Inverse {
  const [{ innerSteps = INNER_STEPS, shift = SHIFT }, drop] = [settings, dropOf(settings)];
  return withUnitDiagonal(absorbing(matrix, shift), (unit) =>
    onSubstructure(unit, settings, (ordered, leading, labels) => {
      const factors = incompleteLdu(ordered, { drop, leading });
      const { schur } = factors;
      const local = factorise(withinParts(schur, labels.subarray(leading)), { drop });
      return ldu(factors, {
        solve: innerGmres(schur.space, schur.apply, local.solve, innerSteps),
        entries: entriesOf([schur, local]),
      });
    }),
  );
}

export function rapMilu(matrix: SparseMatrix, settings: TwoLevelSettings = {}): Inverse {
  const [{ innerSteps = INNER_STEPS, shift = SHIFT }, drop] = [settings, dropOf(settings)];
  return onSubstructure(matrix, settings, (ordered, leading, labels) => {
    const local = withinParts(absorbing(ordered, shift), labels);
    const smoother = factorise(local, { drop });
    const modified = incompleteLdu(local, { drop, leading, lump: 1 });
    const coarse = factorise(modified.schur, { drop, lump: 1 });
    const [{ space }, { space: boundary }] = [ordered, modified.schur];
    const [[whole, image], [rhs, solution]] = [space.allocateMany(2), boundary.allocateMany(2)];
    const prolong: Mapping<Flat> = (input, output) => {
      space.slice(output.fill(0), leading).set(input);
      substitute(modified.upper, output, -1);
    };
    /** It overwrites its input. */
    const restrict: Mapping<Flat> = (input, output) => {
      substitute(modified.lower, input, 1);
      output.set(space.slice(input, leading));
    };
    const rap: Mapping<Flat> = (input, output) => {
      prolong(input, whole);
      ordered.apply(whole, image);
      restrict(image, output);
    };
    const inner = innerGmres(boundary, rap, coarse.solve, innerSteps);
    const correct = stationaryStep(ordered, (rest, step) => {
      restrict(rest, rhs);
      inner(rhs, solution);
      prolong(solution, step);
    });
    const solve: Mapping<Flat> = (input, output) => {
      smoother.solve(input, output);
      correct(input, output);
    };
    return { solve, entries: entriesOf([smoother, modified, coarse]) };
  });
}
