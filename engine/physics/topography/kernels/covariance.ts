/** The covariance of random local waves that vanish on the surface, and the steps of a fit that follow from it. One patch to a lane. */
import { type Builder, defineKernel, type Int, SLOT_BYTES, type Vec } from '../../../compute/language.ts';

/** Loops take so many points at a time, so that no sum waits for another. Arrays have room for the overshoot. */
export const GROUP = 4;
/** A point is x, y, z and a weight: the strength of a source, or the slack of a point on the surface. */
export const POINT_VECTORS = 4;

const group = <T>(make: (i: number) => T): T[] => Array.from({ length: GROUP }, (_, i) => make(i));

function squaredDistance(k: Builder, a: Int, b: Int, later: number): Vec {
  const [x, y, z] = [0, 1, 2].map((axis) =>
    k.sub(k.load(a, axis * k.vectorBytes), k.load(b, (later * POINT_VECTORS + axis) * k.vectorBytes)),
  );
  return k.addProduct(k.addProduct(k.mul(x, x), y, y), z, z);
}

/** A table's power series, highest power first, at each of the values. */
function series(k: Builder, table: Int, terms: Int, values: Vec[]): Vec[] {
  const sums = values.map(() => k.variable(k.constant(0)));
  k.loop(0, terms, (term) => {
    const coefficient = k.loadReal(k.at(table, term, SLOT_BYTES));
    for (const [i, sum] of sums.entries()) k.set(sum, k.addProduct(coefficient, sum, values[i]));
  });
  return sums;
}

/** Half the logarithm, from the series of atanh on the sixteenth root. */
function halfLogarithm(k: Builder, value: Vec): Vec {
  const root = k.sqrt(k.sqrt(k.sqrt(k.sqrt(value))));
  const t = k.div(k.sub(root, k.constant(1)), k.add(root, k.constant(1)));
  const squared = k.mul(t, t);
  return k.mul(
    t,
    [11, 9, 7, 5, 3, 1].reduce((sum, n) => k.addProduct(k.constant(16 / n), sum, squared), k.constant(0)),
  );
}

/**
 * The first `walls` points lie on the surface. Row i of the matrix takes the field of each source at point i, and then
 * Cholesky's factor as far as the walls, which leaves the lower triangle of the covariance of the other points.
 * `regular` and `singular` are series in (k r)^2: the sum over plane waves, and what completes a source's field.
 */
export const covarianceKernel = defineKernel(
  'localCovariance',
  {
    ...{ points: 'int', count: 'int', walls: 'int', sources: 'int', sourceCount: 'int', squares: 'int' },
    ...{ regular: 'int', singular: 'int', terms: 'int', flat: 'int', matrix: 'int', rowBytes: 'int' },
  } as const,
  (k, { points, count, walls, sources, sourceCount, squares, regular, singular, terms, flat, matrix, rowBytes }) => {
    const size = k.vectorBytes;
    const square = k.load(squares);
    const pointAt = (list: Int, i: Int): Int => k.at(list, i, POINT_VECTORS * size);
    k.loop(0, count, (i) => {
      const [point, row] = [pointAt(points, i), k.at(matrix, i, rowBytes)];
      const fields = (first: Int): void => {
        const [source, to] = [pointAt(sources, first), k.at(row, first, size)];
        const distances = group((n) => squaredDistance(k, point, source, n));
        const phases = distances.map((distance) => k.mul(square, distance));
        const rest = series(k, singular, terms, phases);
        const store = (field: Vec, n: number): void =>
          k.store(to, k.mul(field, k.load(source, (n * POINT_VECTORS + 3) * size)), n * size);
        k.when(
          flat,
          () =>
            series(k, regular, terms, phases)
              .map((bessel, n) => k.addProduct(rest[n], bessel, halfLogarithm(k, phases[n])))
              .forEach(store),
          () => rest.map((cosine, n) => k.div(cosine, k.sqrt(distances[n]))).forEach(store),
        );
      };
      k.loop(0, sourceCount, fields, GROUP);
    });

    const fieldBytes = k.times(sourceCount, size);
    k.loop(0, count, (j) => {
      const [point, own, column] = [pointAt(points, j), k.at(matrix, j, rowBytes), k.at(fieldBytes, j, size)];
      const entries = (first: Int): void => {
        const rows = group((n) => k.at(matrix, k.plus(first, n), rowBytes));
        const phases = group((n) => k.mul(square, squaredDistance(k, point, pointAt(points, first), n)));
        const sums = series(k, regular, terms, phases);
        const products = (from: Int, to: Int, join: typeof k.addProduct): void =>
          k.loop(
            from,
            to,
            (offset) => {
              const value = k.load(k.plus(own, offset));
              for (const [n, sum] of sums.entries()) k.set(sum, join(sum, value, k.load(k.plus(rows[n], offset))));
            },
            size,
          );
        products(0, fieldBytes, k.addProduct);
        products(fieldBytes, k.at(fieldBytes, k.min(j, walls), size), k.subProduct);
        for (const [n, sum] of sums.entries()) k.store(k.plus(rows[n], column), sum);
      };
      k.loop(j, count, entries, GROUP);
      k.when(k.less(j, walls), () => {
        const inverse = k.div(k.constant(1), k.sqrt(k.add(k.load(k.plus(own, column)), k.load(point, 3 * size))));
        k.loop(j, count, (i) => {
          const entry = k.at(k.plus(matrix, column), i, rowBytes);
          k.store(entry, k.mul(k.load(entry), inverse));
        });
      });
    });
  },
);

/**
 * The s that minimises (a + s)' C (a + s) + ridge |s - t|^2 is G t + b. This gives each row of G, followed by its entry of b.
 * C is the lower triangle at `covariance`. `weights` holds a, and `free` is 1 where s may differ from 0: within the first `size`.
 */
export const rowStepKernel = defineKernel(
  'surfaceRowStep',
  {
    covariance: 'int',
    rowBytes: 'int',
    count: 'int',
    size: 'int',
    weights: 'int',
    free: 'int',
    steps: 'int',
    ridge: 'real',
  },
  (k, { covariance, rowBytes, count, size, weights, free, steps, ridge }) => {
    const vector = (base: Int, i: Int): Int => k.at(base, i, k.vectorBytes);
    const entry = (i: Int, j: Int): Vec => k.load(vector(k.at(covariance, k.max(i, j), rowBytes), k.min(i, j)));
    const width = k.plus(size, 1);
    const rowOf = (i: Int): Int => vector(steps, k.times(i, width));
    const scale = k.div(k.constant(1), ridge);
    k.loop(0, size, (i) => {
      const [row, own] = [rowOf(i), k.mul(scale, k.load(vector(free, i)))];
      k.loop(0, size, (j) => k.store(vector(row, j), k.mul(k.mul(own, k.load(vector(free, j))), entry(i, j))));
      k.store(vector(row, i), k.add(k.load(vector(row, i)), k.constant(1)));
      const sum = k.variable(k.constant(0));
      k.loop(0, count, (j) => k.set(sum, k.subProduct(sum, entry(i, j), k.load(vector(weights, j)))));
      k.store(vector(row, size), k.mul(own, sum));
    });
    // Gauss-Jordan elimination in place. The matrix is positive definite, and needs no pivoting.
    k.loop(0, size, (pivot) => {
      const own = rowOf(pivot);
      const inverse = k.div(k.constant(1), k.load(vector(own, pivot)));
      k.store(vector(own, pivot), k.constant(1));
      k.loop(0, width, (j) => k.store(vector(own, j), k.mul(k.load(vector(own, j)), inverse)));
      const eliminate = (i: Int): void => {
        const row = rowOf(i);
        const factor = k.load(vector(row, pivot));
        k.store(vector(row, pivot), k.constant(0));
        k.loop(0, width, (j) =>
          k.store(vector(row, j), k.subProduct(k.load(vector(row, j)), factor, k.load(vector(own, j)))),
        );
      };
      k.loop(0, pivot, eliminate);
      k.loop(k.plus(pivot, 1), size, eliminate);
    });
  },
);
