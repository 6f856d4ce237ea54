/** Solves a small dense real system by Gaussian elimination with partial pivoting. */
export function solveDense(matrix: number[][], rhs: number[]): number[] {
  const rows = matrix.map((row, i) => [...row, rhs[i]]);
  const size = rows.length;
  for (let column = 0; column < size; column++) {
    let pivot = column;
    for (let i = column + 1; i < size; i++) if (Math.abs(rows[i][column]) > Math.abs(rows[pivot][column])) pivot = i;
    [rows[column], rows[pivot]] = [rows[pivot], rows[column]];
    for (let i = column + 1; i < size; i++) {
      const factor = rows[i][column] / rows[column][column];
      for (let j = column; j <= size; j++) rows[i][j] -= factor * rows[column][j];
    }
  }
  const solution = new Array<number>(size);
  for (let i = size - 1; i >= 0; i--) {
    let sum = rows[i][size];
    for (let j = i + 1; j < size; j++) sum -= rows[i][j] * solution[j];
    solution[i] = sum / rows[i][i];
  }
  return solution;
}

/** The weights of the columns whose sum is closest to the target. A slight ridge keeps near-dependent columns tame. */
export function leastSquares(columns: Float64Array[], target: Float64Array, ridge = 1e-13): number[] {
  const dot = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
    return sum;
  };
  const gram = columns.map((a, i) => columns.map((b, j) => dot(a, b) * (i === j ? 1 + ridge : 1)));
  return solveDense(
    gram,
    columns.map((column) => dot(column, target)),
  );
}
