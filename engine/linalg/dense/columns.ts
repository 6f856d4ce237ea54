/** Real dense matrices as lists of columns, so that a block of vectors is one too. */
import { addScaled, dot, type Flat, norm, rescale } from '../flat-space.ts';
import type { Mapping } from '../operator.ts';

export type Columns = Flat[];

export const zeroColumns = (rows: number, count: number): Columns =>
  Array.from({ length: count }, () => new Float64Array(rows));

export const identityColumns = (size: number): Columns =>
  zeroColumns(size, size).map((column, j) => column.fill(1, j, j + 1));

/** X^T v */
export const projections = (x: Columns, vector: Flat): Flat => Float64Array.from(x, (column) => dot(column, vector));

/** X^T Y */
export const gram = (x: Columns, y: Columns): Columns => y.map((column) => projections(x, column));

/** target += factor X weights */
export function addCombination(target: Flat, x: Columns, weights: ArrayLike<number>, factor = 1): Flat {
  let j = 0;
  // Four columns at a time, so that the target is read and written less often.
  for (; j + 4 <= x.length; j += 4) {
    const [p, q, r, s] = [x[j], x[j + 1], x[j + 2], x[j + 3]];
    const [a, b, c, d] = [0, 1, 2, 3].map((i) => factor * weights[j + i]);
    for (let i = 0; i < target.length; i++) target[i] += a * p[i] + b * q[i] + c * r[i] + d * s[i];
  }
  for (; j < x.length; j++) addScaled(target, factor * weights[j], x[j]);
  return target;
}

/** X Y */
export const times = (x: Columns, y: Columns): Columns =>
  y.map((weights) => addCombination(new Float64Array(x[0]?.length ?? 0), x, weights));

/** The image of each column. */
export const mapped = (apply: Mapping<Flat>, x: Columns, rows = x[0]?.length): Columns =>
  x.map((column) => {
    const image = new Float64Array(rows);
    apply(column, image);
    return image;
  });

/**
 * Extends an orthonormal basis by Gram-Schmidt, applied twice. The columns are overwritten, and those of which less than
 * the part `lost` is new are left out.
 */
export function orthonormalised(x: Columns, lost = 1e-12, basis: Columns = []): Columns {
  for (const column of x) {
    const before = norm(column);
    for (let pass = 0; pass < 2; pass++) addCombination(column, basis, projections(basis, column), -1);
    const after = norm(column);
    if (after > lost * before) basis.push(rescale(column, 1 / after));
  }
  return basis;
}
