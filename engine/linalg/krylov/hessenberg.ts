import { abs, add, type Complex, complex, conj, div, mul, scale, sub, ZERO } from '../../complex.ts';

export type Rotation = [cosine: Complex, sine: Complex];

export const rotate = ([c, s]: Rotation, upper: Complex, lower: Complex): [Complex, Complex] => [
  add(mul(conj(c), upper), mul(conj(s), lower)),
  sub(mul(c, lower), mul(s, upper)),
];

/** The least-squares problem of a Hessenberg matrix, kept triangular by Givens rotations. */
export class Hessenberg {
  readonly #columns: Complex[][] = [];
  readonly #rotations: Rotation[] = [];
  readonly #rhs: Complex[];

  constructor(residualNorm: number) {
    this.#rhs = [complex(residualNorm)];
  }

  /** Adds a column, and gives the new residual norm. */
  push(column: Complex[]): number {
    const turn = (values: Complex[], i: number): void => {
      [values[i], values[i + 1]] = rotate(this.#rotations[i], values[i], values[i + 1] ?? ZERO);
    };
    const last = this.#columns.length;
    for (let i = 0; i < last; i++) turn(column, i);
    const length = Math.hypot(abs(column[last]), abs(column[last + 1]));
    this.#rotations.push([scale(column[last], 1 / length), scale(column[last + 1], 1 / length)]);
    turn(column, last);
    turn(this.#rhs, last);
    this.#columns.push(column);
    return abs(this.#rhs[last + 1]);
  }

  solve(): Complex[] {
    const weights = this.#rhs.slice(0, -1);
    for (let j = weights.length - 1; j >= 0; j--) {
      weights[j] = div(weights[j], this.#columns[j][j]);
      for (let i = 0; i < j; i++) weights[i] = sub(weights[i], mul(this.#columns[j][i], weights[j]));
    }
    return weights;
  }
}
