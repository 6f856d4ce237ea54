/**
 * Preconditioners for [A G; D 0], whose constraints are the unknowns with a zero diagonal. `lsc` and `simple` are the upper
 * block triangle (Beddig 2024, (3.35)) with the least-squares commutator (3.43) or SIMPLE (3.44) for S = D A^-1 G. A
 * low-rank update may correct S (`rank`, section 4.3) or its Poisson solves (`innerRank`, section 4.5).
 * `saddleIlu` is van der Ploeg's (1994, section 5.4), without his C_q, which needs the equation and not only its matrix.
 * Needs: a real matrix of that form. Stores: incomplete factors of A and of one Poisson matrix, and the updates.
 */
import { type Flat, rescale } from '../../../linalg/flat-space.ts';
import { joined, range } from '../../../linalg/indices.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { blocksOf, product } from '../../../linalg/sparse/algebra.ts';
import { diagonalMatrix } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalOf } from '../../../linalg/sparse/properties.ts';
import { Unsuitable } from '../../../linalg/unsuitable.ts';
import { dropOf, factorise, ilu } from '../factors/ilu.ts';
import { entriesOf, type Inverse, inOrder } from '../inverse.ts';
import { type Updatable, type UpdateSettings, updated } from '../low-rank/update.ts';
import type { AlgebraicSettings } from '../settings.ts';

export type SaddleSettings = UpdateSettings & Pick<AlgebraicSettings, 'drop' | 'pattern' | 'innerRank'>;

function constraintsLast(matrix: SparseMatrix, build: (ordered: SparseMatrix, leading: number) => Inverse): Inverse {
  const [diagonal, all] = [diagonalOf(matrix), range(0, matrix.rows)];
  const [free, bound] = [all.filter((i) => diagonal[i] !== 0), all.filter((i) => diagonal[i] === 0)];
  if (bound.length === 0) throw new Unsuitable('it is no saddle point: no unknown has a zero on the diagonal');
  return inOrder(matrix, joined([free, bound]), (ordered) => {
    if (blocksOf(ordered, free.length).C.entries === 0) return build(ordered, free.length);
    throw new Unsuitable('it is no saddle point: the unknowns with a zero on the diagonal are coupled to each other');
  });
}

/** The inverse of [A G; 0 -S]. */
export function upperTriangle(solveA: Mapping<Flat>, g: SparseMatrix, solveSchur: Mapping<Flat>): Mapping<Flat> {
  const rhs = g.space.allocate();
  return (input, output) => {
    const constraints = output.subarray(g.rows);
    solveSchur(input.subarray(g.rows), constraints);
    rhs.set(input.subarray(0, g.rows));
    g.addProduct(rescale(constraints, -1), rhs, -1);
    solveA(rhs, output.subarray(0, g.rows));
  };
}

/** The last first. Each comes with the length of its result. */
function chained(...maps: [Mapping<Flat> | undefined, number][]): Mapping<Flat> {
  const results = maps.map(([, length]) => new Float64Array(length));
  return (input, output) => {
    for (let i = maps.length - 1; i >= 0; i--) maps[i][0]?.(results[i + 1] ?? input, i === 0 ? output : results[i]);
  };
}

const saddlePoint =
  (commutes: boolean) =>
  (matrix: SparseMatrix, settings: SaddleSettings = {}): Inverse =>
    constraintsLast(matrix, (ordered, leading) => {
      const { rank = 0, innerRank = 0, alpha } = settings;
      const { B: a, F: g, E: d } = blocksOf(ordered, leading);
      const weights = diagonalMatrix(diagonalOf(a).map((value) => 1 / value));
      const [poisson, m] = [product(d, weights, g), d.rows];
      const inverseA = ilu(a, settings);
      const inner = updated(poisson, ilu(poisson, settings), { ...settings, rank: innerRank, alpha: 1 });
      const middle = commutes ? product(d, weights, a, weights, g) : undefined;
      const near: Inverse = middle
        ? {
            solve: chained([inner.solve, m], [middle.apply, m], [inner.solve, m]),
            solveAdjoint: chained([inner.solveAdjoint, m], [middle.applyAdjoint, m], [inner.solveAdjoint, m]),
            entries: entriesOf([inner, middle]),
          }
        : inner;
      const schur: Updatable = {
        space: poisson.space,
        apply: chained([d.apply, m], [inverseA.solve, leading], [g.apply, leading]),
        applyAdjoint: chained([g.applyAdjoint, m], [inverseA.solveAdjoint, leading], [d.applyAdjoint, leading]),
      };
      const rest = updated(schur, near, { ...settings, rank, alpha });
      return { solve: upperTriangle(inverseA.solve, g, rest.solve), entries: entriesOf([inverseA, rest]) };
    });

export const lsc = saddlePoint(true);
export const simple = saddlePoint(false);

export const saddleIlu = (matrix: SparseMatrix, settings: SaddleSettings = {}): Inverse =>
  constraintsLast(matrix, (ordered, leading) =>
    factorise(ordered, { drop: dropOf(settings), leading }, (schur) => ilu(schur, settings)),
  );
