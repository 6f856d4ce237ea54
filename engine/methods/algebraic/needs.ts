import { formatCount } from '../../format.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { diagonalOf, isDiagonallyDominant, isHermitian } from '../../linalg/sparse/properties.ts';
import { once } from '../../once.ts';

export type Need = 'square' | 'tall' | 'real' | 'symmetric' | 'positive' | 'dominant';

function emptiness({ rows, start, index }: SparseMatrix): string | false {
  const isUsed = new Uint8Array(rows);
  for (const j of index) isUsed[j] = 1;
  const [row, column] = [isUsed.findIndex((_, i) => start[i] === start[i + 1]), isUsed.indexOf(0)];
  return (
    Math.max(row, column) >= 0 &&
    `the matrix is singular, since ${row >= 0 ? `row ${row + 1}` : `column ${column + 1}`} is empty`
  );
}

/** Gives why the first unmet need is not met. All is judged from the values, and once. */
export function examine(matrix: SparseMatrix): (needs: readonly Need[]) => string | undefined {
  const { rows, columns } = matrix;
  const size = `${formatCount(rows)} x ${formatCount(columns)}`;
  const faults: Record<Need, () => string | false> = {
    square: once(() => (rows === columns ? emptiness(matrix) : `it needs a square matrix, and this one is ${size}`)),
    tall: () => rows < columns && `it needs no more columns than rows, and this matrix is ${size}`,
    real: () => matrix.im !== undefined && 'it needs a real matrix, and this one is complex',
    symmetric: once(
      () => !isHermitian(matrix) && 'it needs a symmetric matrix, and this one differs from its transpose',
    ),
    positive: once(() => {
      const row = diagonalOf(matrix).findIndex((value) => !(value > 0));
      return row >= 0 && `it needs a positive diagonal, as a positive definite matrix has, and row ${row + 1} lacks it`;
    }),
    dominant: once(
      () => !isDiagonallyDominant(matrix) && "it needs a dominant diagonal, and some row's other entries outweigh it",
    ),
  };
  return (needs) => needs.reduce<string | false>((fault, need) => fault || faults[need](), false) || undefined;
}
