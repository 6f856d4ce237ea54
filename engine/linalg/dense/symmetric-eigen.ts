/** All eigenpairs of a small real symmetric matrix: Householder's reduction, then implicit QL (Wilkinson 1965). */
import { addScaled, dot, type Flat, norm, rescale } from '../flat-space.ts';
import { range } from '../indices.ts';
import { Unsuitable } from '../unsuitable.ts';
import { cholesky, solveTransposed, solveUpper } from './cholesky.ts';
import { type Columns, identityColumns } from './columns.ts';

export interface Eigenpairs {
  values: number[];
  vectors: Columns;
}

const MOST_SWEEPS = 60;

/** Overwrites the matrix. `off[i]` couples i and i + 1. */
function tridiagonalise(a: Columns): { diagonal: Flat; off: Flat; basis: Columns } {
  const n = a.length;
  const [off, reflectors] = [new Float64Array(n), [] as Flat[]];
  for (let k = 0; k + 1 < n; k++) {
    const v = a[k].slice(k + 1);
    off[k] = (v[0] > 0 ? -1 : 1) * norm(v);
    v[0] -= off[k];
    reflectors.push(rescale(v, off[k] === 0 ? 0 : Math.SQRT2 / norm(v)));
    const rest = a.slice(k + 1).map((column) => column.subarray(k + 1));
    const w = Float64Array.from(rest, (column) => dot(column, v));
    addScaled(w, -dot(w, v) / 2, v);
    for (const [j, column] of rest.entries()) {
      for (let i = 0, p = v[j], q = w[j]; i < column.length; i++) column[i] -= p * w[i] + q * v[i];
    }
  }
  const basis = identityColumns(n);
  for (let k = n - 2; k >= 0; k--) {
    for (let j = k + 1; j < n; j++) {
      const part = basis[j].subarray(k + 1);
      addScaled(part, -dot(part, reflectors[k]), reflectors[k]);
    }
  }
  return { diagonal: Float64Array.from(a, (column, j) => column[j]), off, basis };
}

/** Diagonalises in place, and turns the columns of the basis, which may have any length, likewise. */
export function tridiagonalEigen(d: Flat, off: Flat, basis: Columns): Eigenpairs {
  const n = d.length;
  const negligible = 1e-16 * d.reduce((most, value, i) => Math.max(most, Math.abs(value) + Math.abs(off[i])), 0);
  for (let low = 0, sweeps = 0; low < n; ) {
    let high = low;
    while (high + 1 < n && Math.abs(off[high]) > negligible) high++;
    if (high === low) {
      [low, sweeps] = [low + 1, 0];
      continue;
    }
    if (++sweeps > MOST_SWEEPS) throw new Unsuitable('an eigenvalue iteration did not converge');
    const half = (d[low + 1] - d[low]) / (2 * off[low]);
    let g = d[high] - d[low] + off[low] / (half + (half < 0 ? -1 : 1) * Math.hypot(half, 1));
    let [sine, cosine, carried] = [1, 1, 0];
    for (let i = high - 1; i >= low; i--) {
      const f = sine * off[i];
      const b = cosine * off[i];
      const length = Math.sqrt(f * f + g * g);
      off[i + 1] = length;
      sine = length > 0 ? f / length : 0;
      cosine = length > 0 ? g / length : 1;
      g = d[i + 1] - carried;
      const r = (d[i] - g) * sine + 2 * cosine * b;
      carried = sine * r;
      d[i + 1] = g + carried;
      g = cosine * r - b;
      const p = basis[i];
      const q = basis[i + 1];
      for (let k = 0; k < p.length; k++) {
        const value = q[k];
        q[k] = sine * p[k] + cosine * value;
        p[k] = cosine * p[k] - sine * value;
      }
    }
    d[low] -= carried;
    off[low] = g;
    off[high] = 0;
  }
  const rising = [...range(0, n)].sort((i, j) => d[i] - d[j]);
  return { values: rising.map((i) => d[i]), vectors: rising.map((i) => basis[i]) };
}

/** By rising value. The matrix is averaged with its transpose first. */
export function symmetricEigen(matrix: Columns): Eigenpairs {
  const symmetric = matrix.map((column, j) => column.map((value, i) => (value + matrix[i][j]) / 2));
  const { diagonal, off, basis } = tridiagonalise(symmetric);
  return tridiagonalEigen(diagonal, off, basis);
}

/** A x = value B x, with B positive definite and x^T B x = 1. */
export function pencilEigen(a: Columns, b: Columns): Eigenpairs {
  const r = cholesky(b);
  if (!r) throw new Unsuitable('the matrix is not positive definite');
  const half = a.map((column) => solveTransposed(r, column.slice()));
  const rowOf = (j: number): Flat => Float64Array.from(half, (column) => column[j]);
  const { values, vectors } = symmetricEigen(a.map((_, j) => solveTransposed(r, rowOf(j))));
  return { values, vectors: vectors.map((vector) => solveUpper(r, vector)) };
}
