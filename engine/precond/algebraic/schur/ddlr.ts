/**
 * Domain decomposition with low-rank corrections (Li and Saad 2017). A = A0 - E E^T (3.5), where A0 couples no interior to
 * the interface. DDLR-1 is Algorithm 1 with (3.19) and theta = lambda(k + 1); DDLR-2 is (3.24). Each interface unknown
 * has its own alpha, the root of its largest coupling to an interior, which is the paper's 1 on its Laplacians.
 * Needs: a real symmetric matrix, and for DDLR-2 a definite one as a rule. Stores: the factors of A0, and `rank` vectors of
 * the interface (DDLR-1) or of all unknowns (DDLR-2).
 */
import { complex } from '../../../complex.ts';
import { gram, mapped, times } from '../../../linalg/dense/columns.ts';
import { symmetricEigen } from '../../../linalg/dense/symmetric-eigen.ts';
import { type Flat, rescale } from '../../../linalg/flat-space.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { partition, substructure } from '../../../linalg/graph/partition.ts';
import { largestEigenpairs } from '../../../linalg/krylov/lanczos.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { adjoint, blocksOf, filtered, product, scaled, stacked, sum } from '../../../linalg/sparse/algebra.ts';
import { diagonalMatrix } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { minimalResidualInverse } from '../approximate/minimal-residual.ts';
import { exactFactors, ilu } from '../factors/ilu.ts';
import { addLowRank, entriesOf, type Inverse, inOrder } from '../inverse.ts';
import { errorOf } from '../low-rank/symmetric.ts';
import type { AlgebraicSettings } from '../settings.ts';

export type DdlrSettings = Pick<
  AlgebraicSettings,
  'parts' | 'rank' | 'drop' | 'form' | 'innerSteps' | 'rowEntries' | 'seed'
>;

/** Section 4.3: a fixed number of Chebyshev steps, preconditioned by the parts' own blocks. */
function chebyshev(matrix: SparseMatrix, labels: Int32Array, steps: number): Inverse {
  const { rows, space, operator } = matrix;
  const local = exactFactors(filtered(matrix, (i, j) => labels[i] === labels[j]));
  const error = errorOf(rows, matrix.apply, local.solve);
  const extreme = (sign: number): number => {
    const signed: Mapping<Flat> = (input, output) => {
      error(input, output);
      rescale(output, sign);
    };
    return 1 - sign * (largestEigenpairs(rows, signed, { count: 1, metric: local.solve, restarts: 2 }).values[0] ?? 0);
  };
  const [least, most] = [0.98 * extreme(1), 1.02 * extreme(-1)];
  const [centre, radius] = [(most + least) / 2, (most - least) / 2];
  const [rest, z, step] = space.allocateMany(3);
  const solve: Mapping<Flat> = (input, output) => {
    local.solve(input, step);
    output.set(rescale(step, 1 / centre));
    for (let i = 1, rho = radius / centre; i < steps; i++) {
      operator.residual(output, rest, input);
      local.solve(rest, z);
      const next = 1 / ((2 * centre) / radius - rho);
      space.combine(step, [
        [step, complex(next * rho)],
        [z, complex((2 * next) / radius)],
      ]);
      space.addTo(output, step);
      rho = next;
    }
  };
  return { solve, definite: local.definite && least > 0, entries: local.entries };
}

function interfaceInverse(matrix: SparseMatrix, labels: Int32Array, settings: DdlrSettings): Inverse {
  const { innerSteps, rowEntries, form = innerSteps ? 'chebyshev' : 'exact' } = settings;
  if (form === 'exact' || matrix.rows === 0) return exactFactors(matrix);
  if (form === 'chebyshev') return chebyshev(matrix, labels, innerSteps || 5);
  return minimalResidualInverse(matrix, innerSteps, rowEntries);
}

type Correct = (a0: Inverse, e: SparseMatrix, rank: number, seed?: number) => Inverse;

const splitting =
  (correct: Correct) =>
  (matrix: SparseMatrix, settings: DdlrSettings = {}): Inverse => {
    const {
      parts = Math.max(2, Math.round(matrix.rows / 8000)),
      rank = Math.min(100, 24 + 2 * parts),
      drop = 0,
      seed,
    } = settings;
    const graph = graphOf(matrix);
    const { order, interior, labels } = substructure(graph, partition(graph, parts, seed));
    return inOrder(matrix, order, (ordered) => {
      const { B, F, E, C } = blocksOf(ordered, interior);
      const squares = new Float64Array(C.rows);
      for (let k = 0; k < F.entries; k++) squares[F.index[k]] = Math.max(squares[F.index[k]], F.modulus(k));
      const alphas = squares.map(Math.sqrt);
      const upper = adjoint(
        scaled(
          E,
          alphas.map((alpha) => alpha && 1 / alpha),
          new Float64Array(interior).fill(1),
        ),
      );
      const [bAlpha, cAlpha] = [sum(B, product(upper, adjoint(upper))), sum(C, diagonalMatrix(squares))];
      const b = drop > 0 ? ilu(bAlpha, { drop }) : exactFactors(bAlpha);
      const c = interfaceInverse(cAlpha, labels.subarray(interior), settings);
      const solve: Mapping<Flat> = (input, output) => {
        b.solve(input.subarray(0, interior), output.subarray(0, interior));
        c.solve(input.subarray(interior), output.subarray(interior));
      };
      const a0 = { solve, definite: b.definite && c.definite, entries: entriesOf([b, c]) };
      return correct(a0, stacked(upper, diagonalMatrix(rescale(alphas, -1))), rank, seed);
    });
  };

/** E^T A0^-power E */
function sandwich({ solve }: Inverse, e: SparseMatrix, power: 1 | 2): Mapping<Flat> {
  const vectors = e.space.allocateMany(power + 1);
  return (input, output) => {
    e.apply(input, vectors[0]);
    for (let i = 0; i < power; i++) solve(vectors[i], vectors[i + 1]);
    e.applyAdjoint(vectors[power], output);
  };
}

/** 1 / (1 - value), which a singular matrix must not take to infinity. */
const resolvent = (value: number): number => (Math.abs(1 - value) < 1e-12 ? 1 : 1 / (1 - value));

const LANCZOS = { tolerance: 1e-4, restarts: 4 };

export const ddlr1 = splitting((a0, e, rank, seed) => {
  const { values, vectors } = largestEigenpairs(e.columns, sandwich(a0, e, 1), { ...LANCZOS, count: rank + 1, seed });
  const rest = resolvent(values[rank] ?? 0);
  const weights = values.map((value) => resolvent(value) - rest);
  const [y, w, rhs] = [new Float64Array(e.columns), new Float64Array(e.columns), e.space.allocate()];
  const solve: Mapping<Flat> = (input, output) => {
    a0.solve(input, output);
    e.applyAdjoint(output, y);
    w.set(y);
    addLowRank(vectors, weights, y, rescale(w, rest));
    rhs.set(input);
    e.addProduct(w, rhs, 1);
    a0.solve(rhs, output);
  };
  const definite = a0.definite && values.every((value) => resolvent(value) > 0);
  return { solve, definite, entries: a0.entries + e.columns * vectors.length };
});

export const ddlr2 = splitting((a0, e, rank, seed) => {
  const { vectors } = largestEigenpairs(e.columns, sandwich(a0, e, 2), { ...LANCZOS, count: rank, seed });
  const images = mapped(e.apply, vectors, e.rows);
  const solved = mapped(a0.solve, images);
  const core = symmetricEigen(gram(solved, images));
  const [u, weights] = [times(solved, core.vectors), core.values.map(resolvent)];
  const solve: Mapping<Flat> = (input, output) => {
    a0.solve(input, output);
    addLowRank(u, weights, input, output);
  };
  return {
    solve,
    definite: a0.definite && weights.every((weight) => weight > 0),
    entries: a0.entries + e.rows * u.length,
  };
});
