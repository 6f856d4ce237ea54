/**
 * The two-level Nystrom-Schur preconditioner (Al Daas, Rees and Scott 2021, Algorithm 4.1): on the separator,
 * C^-1 + Z S Z^T, from Nystrom's approximation of E S_I^-1 F. Line 10 must read Q W, not Y W.
 * Needs: a real positive definite matrix. Stores: exact factors of the interiors and of C, and `rank` vectors.
 */
import { mapped } from '../../../linalg/dense/columns.ts';
import type { Flat } from '../../../linalg/flat-space.ts';
import { dissect } from '../../../linalg/graph/dissection.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { joined } from '../../../linalg/indices.ts';
import { blockCg } from '../../../linalg/krylov/block-cg.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { gaussianVectors } from '../../../linalg/random.ts';
import { definiteLdl } from '../../../linalg/sparse/ldl.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { addLowRank, entriesOf, type Inverse, inOrder, withUnitDiagonal } from '../inverse.ts';
import { nystrom } from '../low-rank/nystrom.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { type Blocks, eliminating } from './blocks.ts';

const INNER = { tolerance: 0.1, maxIterations: 200 };

/** For the Schur complement on the separator. */
export function separatorInverse({ B, F, E, C, interior }: Blocks, rank: number, seed = 1): Inverse {
  const separator = definiteLdl(C);
  const between = C.space.allocate();
  const interiorSchur: Mapping<Flat> = (input, output) => {
    E.apply(input, between);
    separator.solve(between, between);
    B.apply(input, output);
    F.addProduct(between, output, -1);
  };
  const probes = gaussianVectors(C.rows, Math.min(rank, C.rows), seed);
  const solutions = blockCg(interiorSchur, interior.solve, mapped(F.apply, probes, B.rows), INNER);
  const { values, vectors } = nystrom(probes, mapped(E.apply, solutions, C.rows));
  const z = mapped(separator.solve, vectors);
  const solve: Mapping<Flat> = (input, output) => {
    separator.solve(input, output);
    addLowRank(z, values, input, output);
  };
  return { solve, entries: separator.entries + C.rows * z.length };
}

export function nystromSchur(
  matrix: SparseMatrix,
  settings: Pick<AlgebraicSettings, 'parts' | 'rank' | 'seed'> = {},
): Inverse {
  const { parts = Math.min(64, Math.max(2, Math.round(matrix.rows / 1000))), rank = 20, seed } = settings;
  const { domains, separator } = dissect(graphOf(matrix), parts, seed);
  return inOrder(matrix, joined([...domains, separator]), (ordered) =>
    withUnitDiagonal(ordered, (unit) => {
      const blocks = eliminating(unit, matrix.rows - separator.length, definiteLdl);
      const rest = separatorInverse(blocks, rank, seed);
      return { solve: blocks.around(rest.solve), definite: true, entries: entriesOf([blocks.interior, rest]) };
    }),
  );
}
