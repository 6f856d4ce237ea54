/** Least-squares polynomial inverses in a basis with a short recurrence (Ye, Xi and Saad 2021). */
import { abs, add, type Complex, complex, conj, div, mul, ONE, scale, sub, ZERO } from '../complex.ts';
import type { Scaling, Step } from '../operator/sweeper.ts';

/** The sum of weights[k] q_k, where q_0 = 1 and q_{k+1} = (z q_k - own[k] q_k - previous[k] q_{k-1}) / length[k]. */
export interface Polynomial {
  weights: Complex[];
  own: Complex[];
  previous: Complex[];
  length: number[];
}

type Values = Complex[];

const dot = (a: Values, b: Values): Complex => a.reduce((sum, value, i) => add(sum, mul(conj(value), b[i])), ZERO);
const minus = (a: Values, factor: Complex, b: Values): Values => a.map((value, i) => sub(value, mul(factor, b[i])));
const project = (onto: Values, values: Values): Complex => scale(dot(onto, values), 1 / dot(onto, onto).re);

function leastSquares(columns: Values[], target: Values): Complex[] {
  const orthogonal: Values[] = [];
  const triangle = [...columns, target].map((column, j) => {
    let rest = column;
    const shares = orthogonal.map((earlier) => {
      const share = project(earlier, rest);
      rest = minus(rest, share, earlier);
      return share;
    });
    if (j < columns.length) orthogonal.push(rest);
    return shares;
  });
  const weights = triangle[columns.length];
  for (let j = columns.length - 1; j > 0; j--) {
    for (let i = 0; i < j; i++) weights[i] = sub(weights[i], mul(triangle[j][i], weights[j]));
  }
  return weights;
}

/** The polynomial p of a degree for which z p(z) is closest to 1 on the samples. */
export function fitInverse(samples: Complex[], degree: number): Polynomial {
  const basis: Values[] = [samples.map(() => ONE)];
  const polynomial: Polynomial = { weights: [], own: [], previous: [], length: [] };
  const timesZ = (values: Values): Values => values.map((value, i) => mul(value, samples[i]));
  for (let k = 0; k < degree; k++) {
    let next = timesZ(basis[k]);
    // With none for k = 1, the last step of the evaluation has an operand free to add its result to.
    const previous = k > 1 ? project(basis[k - 1], next) : ZERO;
    if (k > 1) next = minus(next, previous, basis[k - 1]);
    const own = project(basis[k], next);
    next = minus(next, own, basis[k]);
    const length = Math.sqrt(dot(next, next).re / samples.length);
    basis.push(next.map((value) => scale(value, 1 / length)));
    polynomial.own.push(own);
    polynomial.previous.push(previous);
    polynomial.length.push(length);
  }
  polynomial.weights = leastSquares(basis.map(timesZ), basis[0]);
  return polynomial;
}

/** Clenshaw's recurrence, from k = degree - 1 down: b_k = weight + (slope z + own) b_{k+1} + previous b_{k+2}. */
function clenshaw({
  weights,
  own,
  previous,
  length,
}: Polynomial): { weight: Complex; slope: number; own: Complex; previous: Complex }[] {
  return own
    .map((_, k) => ({
      weight: weights[k],
      slope: 1 / length[k],
      own: scale(own[k], -1 / length[k]),
      previous: k + 1 < own.length ? div(previous[k + 1], complex(-length[k + 1])) : ZERO,
    }))
    .reverse();
}

/** The largest |1 - z p(z)| on the samples, by the recurrence that the kernels use. */
export function worstResidual(polynomial: Polynomial, samples: Complex[]): number {
  const steps = clenshaw(polynomial);
  const residuals = samples.map((z) => {
    let [value, before] = [polynomial.weights[steps.length], ZERO];
    for (const { weight, slope, own, previous } of steps) {
      [value, before] = [add(add(weight, mul(add(scale(z, slope), own), value)), mul(previous, before)), value];
    }
    return abs(sub(ONE, mul(z, value)));
  });
  return Math.max(...residuals);
}

export interface PolynomialOperands {
  rhs: number;
  /** The steps alternate between these, and end in the first. */
  buffers: [number, number];
  /** Where given, the result is added to this instead. */
  sum?: number;
}

/** The steps that apply p(S B) S to a right-hand side, where B = K - shift kappa M. The degree is at least 1. */
export function polynomialSteps(
  polynomial: Polynomial,
  operator: { shift: Complex; scaling: Scaling },
  { rhs, buffers, sum }: PolynomialOperands,
): Step[] {
  const degree = polynomial.own.length;
  const start: Step = {
    kind: 'start',
    ...operator,
    rhs,
    rhsWeight: polynomial.weights[degree],
    output: buffers[degree % 2],
  };
  const steps = clenshaw(polynomial).map(({ weight, slope, own, previous }, done): Step => {
    const k = degree - 1 - done;
    const [output, input] = [buffers[k % 2], buffers[(k + 1) % 2]];
    const step = { ...operator, rhs, input, rhsWeight: weight, operatorWeight: slope, inputWeight: own };
    if (k === 0 && sum !== undefined)
      return { kind: 'recur', ...step, output: sum, previous: sum, previousWeight: ONE };
    return { kind: 'recur', ...step, output, previous: done === 0 ? input : output, previousWeight: previous };
  });
  return [start, ...steps];
}
