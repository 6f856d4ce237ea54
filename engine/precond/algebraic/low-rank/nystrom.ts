/**
 * Nystrom's low-rank approximation of a positive semidefinite operator H (Al Daas, Rees and Scott 2021, Algorithm 3.1),
 * and the preconditioner for H + mu I that it gives (Frangella, Tropp and Udell 2023).
 * Needs: real products with H, which may be inexact. Stores: `rank` vectors.
 */
import { blockGivensQr } from '../../../linalg/dense/block-givens.ts';
import { type Columns, gram, mapped, times, zeroColumns } from '../../../linalg/dense/columns.ts';
import { type Eigenpairs, symmetricEigen } from '../../../linalg/dense/symmetric-eigen.ts';
import { addScaled, type Flat } from '../../../linalg/flat-space.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { gaussianVectors } from '../../../linalg/random.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { addLowRank, type Inverse, withUnitDiagonal } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';

/** From probes G and their images H G, by falling value. Eigenvalues of G^T H G below the part `noise` are left out. */
export function nystrom(probes: Columns, images: Columns, noise = 1e-13): Eigenpairs {
  const { q, r } = blockGivensQr(images);
  const core = symmetricEigen(gram(probes, images));
  const [least, small] = [noise * Math.max(0, ...core.values), zeroColumns(q.length, q.length)];
  for (const [k, column] of times(r, core.vectors).entries()) {
    if (core.values[k] > least)
      for (const [j, value] of column.entries()) addScaled(small[j], value / core.values[k], column);
  }
  const { values, vectors } = symmetricEigen(small);
  const rank = core.values.filter((value) => value > least).length;
  return { values: values.reverse().slice(0, rank), vectors: times(q, vectors.reverse().slice(0, rank)) };
}

/** (s_k + mu) U (S + mu I)^-1 U^T + I - U U^T */
export function nystromInverse({ values, vectors }: Eigenpairs, mu: number): Mapping<Flat> {
  const weights = values.map((value) => (values[values.length - 1] + mu) / (value + mu) - 1);
  return (input, output) => {
    output.set(input);
    addLowRank(vectors, weights, input, output);
  };
}

/** It helps where a few large eigenvalues stand out, which in a differential equation they do not. */
export const nystromOf = (
  matrix: SparseMatrix,
  { rank = 20, seed = 1 }: Pick<AlgebraicSettings, 'rank' | 'seed'> = {},
): Inverse =>
  withUnitDiagonal(matrix, ({ rows, apply }) => {
    const probes = gaussianVectors(rows, Math.min(rank, rows), seed);
    return {
      solve: nystromInverse(nystrom(probes, mapped(apply, probes)), 0),
      definite: true,
      entries: rows * probes.length,
    };
  });
