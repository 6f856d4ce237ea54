/**
 * The polynomial Schur low-rank approximate inverse (Xu 2023, section 3.5, Algorithms 21 and 22, whose line 5 needs y_l).
 * With M near C^-1 and H = I - M S, it takes f(H) M + W g(L) W^T for S^-1 (3.74). The `factorised` form squares a
 * polynomial for the inverse root (3.76). M is an FSAI, or this method again.
 * Needs: a real positive definite matrix. Stores: exact factors of the interiors, M, and `rank` vectors of the separator.
 * It is fixed and positive definite.
 */
import { addScaled, type Flat, rescale } from '../../../linalg/flat-space.ts';
import { dissect } from '../../../linalg/graph/dissection.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { joined } from '../../../linalg/indices.ts';
import { largestEigenvalue } from '../../../linalg/krylov/lanczos.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { definiteLdl } from '../../../linalg/sparse/ldl.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { adaptiveFsai, inverseFrom } from '../approximate/fsai.ts';
import { addLowRank, entriesOf, type Inverse, inOrder } from '../inverse.ts';
import { errorModes, errorOf } from '../low-rank/symmetric.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { eliminating } from './blocks.ts';
import { hermiteRemez, valueAt } from './hermite-remez.ts';

export type PolySchurSettings = Pick<
  AlgebraicSettings,
  'parts' | 'levels' | 'rank' | 'degree' | 'flatness' | 'form' | 'seed'
>;

const squared = (f: number[]): number[] =>
  Array.from({ length: 2 * f.length - 1 }, (_, k) => f.reduce((total, a, j) => total + a * (f[k - j] ?? 0), 0));

/** For S, from an inverse `near` of C. `tolerance` is that of the eigenpairs. */
export function polynomialInverse(
  size: number,
  schur: Mapping<Flat>,
  near: Inverse,
  settings: PolySchurSettings & { tolerance?: number },
): Inverse & { coefficients: number[] } {
  const { rank = 20, degree = 4, flatness = 2, form, seed, tolerance } = settings;
  const accuracy = tolerance ? { tolerance, restarts: 100 } : {};
  const modes = errorModes(size, schur, near.solve, { count: rank + 1, seed, ...accuracy });
  const error = errorOf(size, schur, near.solve);
  const product: Mapping<Flat> = (input, output) => {
    error(input, output);
    for (let i = 0; i < size; i++) output[i] = input[i] - output[i];
  };
  const [low, high] = [1 - 1.02 * largestEigenvalue(size, product, near.solve), modes.values.at(-1) ?? 0];
  const half = Math.ceil(degree / 2);
  const coefficients =
    form === 'factorised'
      ? squared(hermiteRemez(low, high, { degree: half, flatness: Math.min(flatness, half), power: 0.5 }))
      : hermiteRemez(low, high, { degree, flatness: Math.min(flatness, degree + 1), power: 1 });
  const vectors = modes.vectors.slice(0, rank);
  const weights = modes.values.map((value) => 1 / (1 - value) - valueAt(coefficients, value));
  const [partial, next] = [new Float64Array(size), new Float64Array(size)];
  const solve: Mapping<Flat> = (input, output) => {
    partial.set(input);
    rescale(partial, coefficients[coefficients.length - 1]);
    for (let j = coefficients.length - 2; j >= 0; j--) {
      error(partial, next);
      addScaled(next, coefficients[j], input);
      partial.set(next);
    }
    near.solve(partial, output);
    addLowRank(vectors, weights, input, output);
  };
  return { solve, coefficients, entries: near.entries + size * vectors.length };
}

export function polySchur(matrix: SparseMatrix, settings: PolySchurSettings = {}): Inverse {
  const { parts = Math.max(2, Math.round(matrix.rows / 2000)), levels = 2, seed } = settings;
  if (levels <= 1) return inverseFrom(adaptiveFsai(matrix, { rowEntries: 10, tolerance: 0.005 }));
  const { domains, separator } = dissect(graphOf(matrix), parts, seed);
  return inOrder(matrix, joined([...domains, separator]), (ordered) => {
    const { C, interior, schur, around } = eliminating(ordered, matrix.rows - separator.length, definiteLdl);
    const rest = polynomialInverse(C.rows, schur, polySchur(C, { ...settings, levels: levels - 1 }), settings);
    return { solve: around(rest.solve), definite: true, entries: entriesOf([interior, rest]) };
  });
}
