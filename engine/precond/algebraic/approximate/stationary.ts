/**
 * Preconditioners of products alone (van der Ploeg 1994, sections 4.3 and 4.5): the diagonal, least-squares polynomials on
 * [0, 2] of the matrix or of a sparser copy, and smoothed Jacobi steps (4.8).
 * Needs: a diagonal without zeros, and a dominant one for the last two. Stores: the diagonal, and the copy.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import { norm, rescale } from '../../../linalg/flat-space.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { gaussianVectors } from '../../../linalg/random.ts';
import { filtered } from '../../../linalg/sparse/algebra.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { diagonalModuli, looksDefinite } from '../../../linalg/sparse/properties.ts';
import { multiplyEach } from '../../../linalg/sparse/triangular.ts';
import { Unsuitable } from '../../../linalg/unsuitable.ts';
import { type Inverse, stationaryStep } from '../inverse.ts';
import { type AlgebraicSettings, checkedShape } from '../settings.ts';

export function jacobi(matrix: SparseMatrix): Inverse {
  const moduli = diagonalModuli(matrix);
  if (moduli.includes(0)) throw new Unsuitable(`row ${moduli.indexOf(0) + 1} has a zero on the diagonal`);
  const inverted = (part: Flat, sign: number): Flat =>
    moduli.map((size, i) => (sign * part[matrix.find(i, i)]) / size / size);
  const inverse = { re: inverted(matrix.re, 1), im: matrix.im && inverted(matrix.im, -1) };
  const solve: Mapping<Flat> = (input, output) => {
    output.set(input);
    multiplyEach(output, inverse);
  };
  return { solve, definite: looksDefinite(matrix), entries: matrix.rows };
}

/** The steps in turn, from zero. */
function inTurn(matrix: SparseMatrix, [first, ...others]: Mapping<Flat>[]): Mapping<Flat> {
  const steps = others.map((solve) => stationaryStep(matrix, solve));
  return (input, output) => {
    first(input, output);
    for (const step of steps) step(input, output);
  };
}

const times =
  (factor: number, solve: Mapping<Flat>): Mapping<Flat> =>
  (input, output) => {
    solve(input, output);
    rescale(output, factor);
  };

/** The roots of 1 - z P(z). The thesis's P3 is misprinted: these give 4.5 z^2, not 9 z^2. */
export const leastSquaresRoots = (degree: number): number[] =>
  Array.from({ length: degree + 1 }, (_, j) => 1 - Math.cos((2 * Math.PI * (j + 1)) / (2 * degree + 3)));

export function polynomial(
  matrix: SparseMatrix,
  { degree = 3, drop = 0 }: Pick<AlgebraicSettings, 'degree' | 'drop'> = {},
): Inverse {
  const [{ solve, definite }, sizes] = [jacobi(matrix), diagonalModuli(matrix)];
  const isKept = (i: number, j: number, k: number): boolean =>
    i === j || matrix.modulus(k) ** 2 >= drop ** 2 * sizes[i] * sizes[j];
  const copy = drop > 0 ? filtered(matrix, isKept) : matrix;
  const steps = leastSquaresRoots(degree).map((root) => times(1 / root, solve));
  return { solve: inTurn(copy, steps.reverse()), definite, entries: matrix.rows + (drop > 0 ? copy.entries : 0) };
}

/** Averages with weights 1, 2, 1 along each axis, in place. */
function smooth(shape: number[], width: number, values: Flat, spare: Flat): void {
  let stride = width;
  for (const length of shape) {
    spare.set(values);
    for (let i = 0; length > 1 && i < values.length; i++) {
      const at = Math.floor(i / stride) % length;
      values[i] = (2 * spare[i] + (at > 0 ? spare[i - stride] : 0) + (at + 1 < length ? spare[i + stride] : 0)) / 4;
    }
    stride *= length;
  }
}

/** Step k smooths its residual k times, and is weighted by one over the spectral radius of that times the matrix. */
export function smoothedJacobi(
  matrix: SparseMatrix,
  { shape, sweeps = 4 }: Pick<AlgebraicSettings, 'shape' | 'sweeps'> = {},
): Inverse {
  if (!shape) throw new Unsuitable('it smooths along the axes of a grid, and the setting "shape" names none');
  const [grid, { solve }, spare] = [checkedShape(shape, matrix.rows), jacobi(matrix), matrix.space.allocate()];
  const steps = Array.from({ length: sweeps }, (_, k) => {
    const smoothed: Mapping<Flat> = (input, output) => {
      solve(input, output);
      for (let pass = 0; pass < k; pass++) smooth(grid, matrix.width, output, spare);
    };
    const [vector] = gaussianVectors(spare.length, 1, 1);
    for (let power = 0; power < 12; power++) smoothed(matrix.times(rescale(vector, 1 / norm(vector))), vector);
    return times(1 / norm(vector), smoothed);
  });
  return { solve: inTurn(matrix, steps), entries: matrix.rows };
}
