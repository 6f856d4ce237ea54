/**
 * Hermite-Remez approximation (Xu 2023, section 3.5.4 and Algorithm 20, whose line 6 should equal w(x)): a polynomial f
 * with f(x) (1 - x)^power near 1 on an interval. Its first `flatness` terms are Taylor's, and the rest make the error,
 * weighted by |x|^flatness + 1e-5, least at its worst.
 */
import { solveDense } from '../../../linalg/dense.ts';

export interface Approximation {
  degree: number;
  flatness: number;
  /** 1 for an inverse, and 1/2 for its factor. */
  power: number;
}

const [SAMPLES, MOST_EXCHANGES, MOST_DEGREE] = [2000, 40, 24];

export const valueAt = (coefficients: number[], x: number): number =>
  coefficients.reduceRight((sum, a) => sum * x + a, 0);

/** So many places at which the error is largest with alternating signs, or fewer if it has fewer. */
function alternation(errors: number[], count: number): number[] {
  const peaks = [0];
  for (const [i, error] of errors.entries()) {
    const last = errors[peaks[peaks.length - 1]];
    if (error * last < 0) peaks.push(i);
    else if (Math.abs(error) > Math.abs(last)) peaks[peaks.length - 1] = i;
  }
  while (peaks.length > count) {
    if (Math.abs(errors[peaks[0]]) < Math.abs(errors[peaks[peaks.length - 1]])) peaks.shift();
    else peaks.pop();
  }
  return peaks;
}

function exchange(low: number, high: number, { degree, flatness, power }: Approximation): number[] {
  const taylor = [1];
  for (let j = 1; j <= flatness; j++) taylor.push((taylor[j - 1] * (power + j - 1)) / j);
  const [head, free] = [taylor.slice(0, flatness), degree + 1 - flatness];
  if (free <= 0) return head;
  const xs = Array.from(
    { length: SAMPLES },
    (_, i) => low + ((high - low) * (1 - Math.cos((Math.PI * i) / (SAMPLES - 1)))) / 2,
  );
  const weights = xs.map((x) => (Math.abs(x) ** flatness + 1e-5) * (1 - x) ** power);
  const targets = xs.map((x) =>
    Math.abs(x) < 1e-4 ? taylor[flatness] : ((1 - x) ** -power - valueAt(head, x)) / x ** flatness,
  );
  let points = Array.from({ length: free + 1 }, (_, i) => Math.round((i * (SAMPLES - 1)) / free));
  let tail: number[] = [];
  for (let pass = 0; pass < MOST_EXCHANGES; pass++) {
    const rows = points.map((at, i) => [
      ...Array.from({ length: free }, (_, j) => weights[at] * xs[at] ** j),
      (-1) ** i,
    ]);
    tail = solveDense(
      rows,
      points.map((at) => weights[at] * targets[at]),
    ).slice(0, free);
    const next = alternation(
      xs.map((x, i) => weights[i] * (targets[i] - valueAt(tail, x))),
      free + 1,
    );
    if (next.length <= free || next.every((at, i) => at === points[i])) break;
    points = next;
  }
  return [...head, ...tail];
}

/** The coefficients, lowest first. The degree is raised until f is positive from `low` to 1. */
export function hermiteRemez(low: number, high: number, approximation: Approximation): number[] {
  for (let { degree } = approximation; high - low > 1e-3 && degree <= MOST_DEGREE; degree++) {
    const coefficients = exchange(low, high, { ...approximation, degree });
    const values = Array.from({ length: 201 }, (_, i) => valueAt(coefficients, low + ((1 - low) * i) / 200));
    if (values.every((value) => value > 0)) return coefficients;
  }
  return [(1 - low) ** -approximation.power];
}
