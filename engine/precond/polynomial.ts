/**
 * Least-squares polynomial inverses (Ye, Xi and Saad 2021). The residual polynomial r(z) = 1 - z p(z) is kept as its
 * roots: one Richardson step for each applies p, with the least arithmetic and the fewest vectors.
 * Needs: points on an outline of the spectrum that leaves out 0. Stores: the roots. Stops: at its degree.
 */
import { abs, add, type Complex, complex, conj, div, mul, ONE, scale, sub, ZERO } from '../complex.ts';

const dot = (a: Complex[], b: Complex[]): Complex =>
  a.reduce((sum, value, i) => add(sum, mul(conj(value), b[i])), ZERO);

/** Column k holds z q_k in terms of q_0 to q_{k+1}, the polynomials that are orthonormal on the samples. */
function arnoldi(samples: Complex[], degree: number): Complex[][] {
  const basis = [samples.map(() => complex(samples.length ** -0.5))];
  return Array.from({ length: degree }, (_, k) => {
    let next = basis[k].map((value, i) => mul(value, samples[i]));
    const column = basis.map((earlier) => {
      const share = dot(earlier, next);
      next = next.map((value, i) => sub(value, mul(share, earlier[i])));
      return share;
    });
    const length = Math.sqrt(dot(next, next).re);
    basis.push(next.map((value) => scale(value, 1 / length)));
    return [...column, complex(length)];
  });
}

/** Each orthonormal polynomial at z, over q_0. */
function valuesAt(columns: Complex[][], z: Complex): Complex[] {
  const values = [ONE];
  columns.forEach((column, k) => {
    const rest = values.reduce((sum, value, i) => sub(sum, mul(column[i], value)), mul(z, values[k]));
    values.push(div(rest, column[k + 1]));
  });
  return values;
}

/** So many of the points, each as far from the earlier ones as can be. Products in this order stay bounded. */
function lejaOrder(points: Complex[], count: number): Complex[] {
  const scores = points.map((point) => Math.log(abs(point)));
  return Array.from({ length: count }, () => {
    const chosen = points[scores.indexOf(Math.max(...scores))];
    for (const [i, point] of points.entries()) scores[i] += Math.log(abs(sub(point, chosen)));
    return chosen;
  });
}

const MOST_ROOT_ITERATIONS = 200;

/** The roots of a monic polynomial, by the simultaneous iteration of Weierstrass. */
function findRoots(monic: (z: Complex) => Complex, guesses: Complex[]): Complex[] {
  const roots = [...guesses];
  for (let pass = 0, change = 1; pass < MOST_ROOT_ITERATIONS && change > 1e-7; pass++) {
    change = 0;
    roots.forEach((root, i) => {
      const step = div(
        monic(root),
        roots.reduce((product, other, j) => (j === i ? product : mul(product, sub(root, other))), ONE),
      );
      roots[i] = sub(root, step);
      change = Math.max(change, abs(step) / abs(root));
    });
  }
  return roots;
}

/** The roots, in a stable order, of the polynomial with r(0) = 1 that is least on the samples. */
export function residualRoots(samples: Complex[], count: number): Complex[] {
  const columns = arnoldi(samples, count);
  // The least such polynomial is the reproducing kernel at 0.
  const weights = valuesAt(columns, ZERO);
  const leading = columns.reduce((product, column, k) => div(product, column[k + 1]), conj(weights[count]));
  const monic = (z: Complex): Complex => div(dot(weights, valuesAt(columns, z)), leading);
  return lejaOrder(findRoots(monic, lejaOrder(samples, count)), count);
}

/** The largest |r(z)| on the samples. */
export function worstResidual(roots: Complex[], samples: Complex[]): number {
  return Math.max(...samples.map((z) => roots.reduce((size, root) => size * abs(sub(ONE, div(z, root))), 1)));
}
