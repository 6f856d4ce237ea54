/** The complex Schur form Q^H A Q = T of a small matrix, by plane rotations and Wilkinson's shift. */
import { abs, add, type Complex, complex, mul, scale, squareRoot, sub } from '../../complex.ts';
import type { ComplexColumns } from './complex-matrix.ts';

const MOST_SWEEPS = 60;

/** The Schur vectors of the `count` eigenvalues of largest modulus, and those eigenvalues. */
export function dominantSchurVectors(
  matrix: ComplexColumns,
  count: number,
): { vectors: ComplexColumns; values: Complex[] } {
  const n = matrix.length;
  // Each column holds T above Q.
  const [re, im] = [new Float64Array(2 * n * n), new Float64Array(2 * n * n)];
  const at = (i: number, j: number): Complex => complex(re[2 * n * j + i], im[2 * n * j + i]);
  for (const [j, column] of matrix.entries()) {
    for (const [i, value] of column.entries()) [re[2 * n * j + i], im[2 * n * j + i]] = [value.re, value.im];
    re[2 * n * j + n + j] = 1;
  }
  /** The similarity on i and i + 1 whose left half turns (x, y) into (length, 0). */
  const turn = (i: number, x: Complex, y: Complex): void => {
    const length = Math.hypot(abs(x), abs(y));
    if (abs(y) === 0) return;
    const [c, s] = [scale(x, 1 / length), scale(y, 1 / length)];
    const mix = (first: number, gap: number, stride: number, steps: number, sign: number): void => {
      const [cr, ci, sr, si] = [c.re, sign * c.im, s.re, sign * s.im];
      for (let p = first, q = first + gap, step = 0; step < steps; step++, p += stride, q += stride) {
        const ar = re[p];
        const ai = im[p];
        re[p] = cr * ar - ci * ai + sr * re[q] - si * im[q];
        im[p] = cr * ai + ci * ar + sr * im[q] + si * re[q];
        const br = re[q];
        re[q] = cr * br + ci * im[q] - sr * ar - si * ai;
        im[q] = cr * im[q] - ci * br - sr * ai + si * ar;
      }
    };
    mix(i, 1, 2 * n, n, -1);
    mix(2 * n * i, 2 * n, 1, 2 * n, 1);
  };
  for (let j = 0; j + 2 < n; j++) for (let i = n - 2; i > j; i--) turn(i, at(i, j), at(i + 1, j));

  const negligible = 1e-15 * matrix.flat().reduce((sum, value) => Math.hypot(sum, abs(value)), 0);
  for (let high = n - 1, sweeps = 0; high > 0; ) {
    let low = high;
    while (low > 0 && abs(at(low, low - 1)) > negligible) low--;
    if (low === high || ++sweeps > MOST_SWEEPS) {
      [high, sweeps] = [high - 1, 0];
      continue;
    }
    const [last, half] = [at(high, high), scale(sub(at(high - 1, high - 1), at(high, high)), 0.5)];
    const root = squareRoot(add(mul(half, half), mul(at(high - 1, high), at(high, high - 1))));
    const nearer = abs(add(half, root)) < abs(sub(half, root)) ? add(half, root) : sub(half, root);
    // An odd shift now and then breaks a cycle.
    const shift = add(last, sweeps % 10 === 0 ? complex(abs(at(high, high - 1))) : nearer);
    turn(low, sub(at(low, low), shift), at(low + 1, low));
    for (let i = low + 1; i < high; i++) turn(i, at(i, i - 1), at(i + 1, i - 1));
  }

  const values = Array.from({ length: Math.min(count, n) }, (_, place) => {
    let best = place;
    for (let j = place + 1; j < n; j++) if (abs(at(j, j)) > abs(at(best, best))) best = j;
    for (let j = best; j > place; j--) turn(j - 1, at(j - 1, j), sub(at(j, j), at(j - 1, j - 1)));
    return at(place, place);
  });
  return { values, vectors: values.map((_, j) => matrix.map((_, i) => at(n + i, j))) };
}
