/** QR and SVD of small blocks, whose orthogonal factors are whole whatever the rank. */
import { addScaled, dot, type Flat, norm, rescale } from '../flat-space.ts';
import { type Columns, identityColumns } from './columns.ts';

/** A = Q R, with Q square. */
export function householderQr(matrix: Columns): { q: Columns; r: Columns } {
  const rows = matrix[0].length;
  const [r, q, reflectors] = [matrix.map((column) => column.slice()), identityColumns(rows), [] as Flat[]];
  const reflect = (v: Flat, column: Flat): void => addScaled(column, -dot(v, column), v);
  for (let k = 0; k < Math.min(r.length, rows - 1); k++) {
    const v = r[k].slice().fill(0, 0, k);
    const length = norm(v);
    // Squares of less than this underflow.
    if (length < 1e-140) continue;
    v[k] += v[k] > 0 ? length : -length;
    reflectors.push(rescale(v, Math.SQRT2 / norm(v)));
    for (let j = k; j < r.length; j++) reflect(v, r[j]);
  }
  for (const v of reflectors.reverse()) for (const column of q) reflect(v, column);
  return { q, r: r.map((column, j) => column.fill(0, j + 1)) };
}

const MOST_SWEEPS = 40;

/** A = U diag(values) W^T for a square matrix, by one-sided Jacobi rotations. The values fall in size, and have signs. */
export function jacobiSvd(matrix: Columns): { u: Columns; values: number[]; w: Columns } {
  const [a, w] = [matrix.map((column) => column.slice()), identityColumns(matrix.length)];
  const noise = 1e-34 * a.reduce((sum, column) => sum + dot(column, column), 0);
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    const squares = a.map((column) => dot(column, column));
    for (let j = 1; j < a.length; j++) {
      for (let i = 0; i < j; i++) {
        const cross = dot(a[i], a[j]);
        if (cross * cross <= 1e-30 * squares[i] * squares[j] || Math.abs(cross) <= noise) continue;
        turned = true;
        const zeta = (squares[j] - squares[i]) / (2 * cross);
        const tangent = (zeta < 0 ? -1 : 1) / (Math.abs(zeta) + Math.sqrt(1 + zeta * zeta));
        const cosine = 1 / Math.sqrt(1 + tangent * tangent);
        for (const { [i]: p, [j]: q } of [a, w]) {
          for (let k = 0; k < p.length; k++) {
            const value = p[k];
            p[k] = cosine * (value - tangent * q[k]);
            q[k] = cosine * (q[k] + tangent * value);
          }
        }
        squares[i] = dot(a[i], a[i]);
        squares[j] = dot(a[j], a[j]);
      }
    }
  }
  const lengths = a.map(norm);
  const falling = a.map((_, j) => j).sort((i, j) => lengths[j] - lengths[i]);
  const { q, r } = householderQr(falling.map((j) => a[j]));
  return { u: q, values: r.map((column, j) => column[j]), w: falling.map((j) => w[j]) };
}
