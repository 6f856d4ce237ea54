/**
 * The multi-colour low-rank preconditioner (Zheng, Xi and Saad, Algorithms 1, 3, 5 and 6). Subdomains are coloured, and
 * the colours are the leaves of a binary tree. A leaf holds incomplete factors; a parent adds a low-rank correction of
 * (3.17) to its children. Block Jacobi sweeps follow at every node.
 * Needs: a square matrix on which block Jacobi does not diverge fast. Stores: the factors, a copy of the matrix and
 * `rank` vectors for each level of the tree. It is fixed, and not symmetric.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { colouring } from '../../../linalg/graph/orderings.ts';
import { partition } from '../../../linalg/graph/partition.ts';
import { groupsOf, joined, labelsOf, range } from '../../../linalg/indices.ts';
import { dominantSubspace } from '../../../linalg/krylov/arnoldi.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { submatrix } from '../../../linalg/sparse/algebra.ts';
import { byRows } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { absorbing } from '../absorption.ts';
import { ilu } from '../factors/ilu.ts';
import { type Inverse, inOrder, stationaryStep, withUnitDiagonal } from '../inverse.ts';
import { errorOf } from '../low-rank/symmetric.ts';
import { withProjection } from '../low-rank/update.ts';
import type { AlgebraicSettings } from '../settings.ts';

export type MclrSettings = Pick<AlgebraicSettings, 'parts' | 'drop' | 'rank' | 'sweeps' | 'shift' | 'seed'>;

/** The unknowns of each colour. No two subdomains of one colour touch. */
function coloursOf(matrix: SparseMatrix, count: number, seed?: number): Int32Array[] {
  const parts = partition(graphOf(matrix), count, seed);
  const labels = labelsOf(parts, matrix.rows);
  const touching = byRows(parts.length, parts.length, 1, (part, row) => {
    for (const i of parts[part])
      for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) row.add(labels[matrix.index[k]], 1);
  });
  const { colours, count: used } = colouring(graphOf(touching));
  return groupsOf(
    labels.map((part) => colours[part]),
    used,
  );
}

interface Node extends Inverse {
  /** The leaves' factors side by side. */
  blockJacobi: Mapping<Flat>;
}

function nodeOf(matrix: SparseMatrix, sizes: number[], settings: MclrSettings): Node {
  const { drop = 0.01, rank = 5, sweeps = 5, seed } = settings;
  const swept = (start: Mapping<Flat>, blockJacobi: Mapping<Flat>): Mapping<Flat> => {
    const sweep = stationaryStep(matrix, blockJacobi);
    return (input, output) => {
      start(input, output);
      for (let i = 0; i < sweeps; i++) sweep(input, output);
    };
  };
  if (sizes.length === 1) {
    const { solve, entries } = ilu(matrix, { drop });
    return { solve: swept(solve, solve), blockJacobi: solve, entries };
  }
  const { space, rows } = matrix;
  const half = Math.ceil(sizes.length / 2);
  const split = sizes.slice(0, half).reduce((a, b) => a + b);
  const left = nodeOf(submatrix(matrix, range(0, split)), sizes.slice(0, half), settings);
  const right = nodeOf(submatrix(matrix, range(split, rows)), sizes.slice(half), settings);
  const sideBySide =
    (action: 'solve' | 'blockJacobi'): Mapping<Flat> =>
    (input, output) => {
      left[action](space.slice(input, 0, split), space.slice(output, 0, split));
      right[action](space.slice(input, split), space.slice(output, split));
    };
  const blockJacobi = sideBySide('blockJacobi');
  const nested = { solve: swept(sideBySide('solve'), blockJacobi), entries: left.entries + right.entries };
  const error = errorOf(rows * matrix.width, matrix.apply, nested.solve);
  return { ...withProjection(space, nested, dominantSubspace(space, error, rank, seed, 1)), blockJacobi };
}

/** On a wave equation block Jacobi diverges. The paper's 50 parts and 5 sweeps then need a shift so large that it spoils the rest. */
const FOR_COMPLEX = { parts: 8, sweeps: 1 };

export function mclr(matrix: SparseMatrix, given: MclrSettings = {}): Inverse {
  const settings = { ...(matrix.im && FOR_COMPLEX), ...given };
  const { parts = 50, shift = 0.1, seed } = settings;
  const colours = coloursOf(matrix, parts, seed);
  const sizes = colours.map(({ length }) => length);
  return inOrder(absorbing(matrix, shift), joined(colours), (ordered) =>
    withUnitDiagonal(ordered, (unit) => nodeOf(unit, sizes, settings)),
  );
}
