/**
 * Arnoldi's method for a low-rank picture V H V^H of an operator, plain or thickly restarted (Stewart 2001).
 * Needs: any fixed operator. Stores: the basis and its image. Stops: at the rank, or at two digits, or after `restarts`.
 */
import { abs, type Complex, complex, ONE, scale } from '../../complex.ts';
import { orthonormalised } from '../dense/columns.ts';
import type { ComplexColumns } from '../dense/complex-matrix.ts';
import { dominantSchurVectors } from '../dense/schur.ts';
import type { Flat, FlatSpace } from '../flat-space.ts';
import type { Mapping } from '../operator.ts';
import { gaussianVectors } from '../random.ts';
import type { Weighted } from '../space.ts';

export interface Projection {
  basis: Flat[];
  images: Flat[];
  /** V^H A V */
  projected: ComplexColumns;
}

export const weighted = (vectors: readonly Flat[], weights: Complex[], sign = 1): Weighted<Flat>[] =>
  weights.map((weight, j) => [vectors[j], scale(weight, sign)]);

/** Leaves what is orthogonal to the basis, with length 1. Gives the part of the length that was left. */
export function orthogonalise(space: FlatSpace, basis: readonly Flat[], vector: Flat): number {
  const pass = (): number => space.combine(vector, [[vector, ONE], ...weighted(basis, space.dots(basis, vector), -1)]);
  const before = space.norm(vector);
  pass();
  const after = pass();
  if (after > 0) space.combine(vector, [[vector, complex(1 / after)]]);
  return after > 0 ? after / before : 0;
}

/** Extends the basis to so many vectors, and gives the one that would come next. */
function extend(
  space: FlatSpace,
  apply: Mapping<Flat>,
  { basis, images }: Projection,
  first: Flat,
  size: number,
): Flat {
  let next = first;
  while (basis.length < size) {
    for (let draw = 1; !(orthogonalise(space, basis, next) > 1e-10) && draw < 9; draw++) {
      [next] = gaussianVectors(next.length, 1, 100 * basis.length + draw);
    }
    const image = space.allocate();
    apply(next, image);
    basis.push(next);
    images.push(image);
    next = image.slice();
  }
  orthogonalise(space, basis, next);
  return next;
}

const project = (space: FlatSpace, basis: Flat[], images: Flat[]): Projection => ({
  basis,
  images,
  projected: images.map((image) => space.dots(basis, image)),
});

/** `rank` plain steps from a random vector. */
export function arnoldiSteps(space: FlatSpace, apply: Mapping<Flat>, rank: number, seed = 1): Projection {
  const found = project(space, [], []);
  extend(space, apply, found, gaussianVectors(space.size * space.width, 1, seed)[0], Math.min(rank, space.size));
  return project(space, found.basis, found.images);
}

/** Real columns with the same span. It grows by one where a conjugate pair was parted. */
const realSpan = (columns: ComplexColumns): ComplexColumns => {
  const parts = columns.flatMap((column) =>
    (['re', 'im'] as const).map((part) => Float64Array.from(column, (z) => z[part])),
  );
  const sizeable = parts.filter((part) => Math.hypot(...part) > 1e-4);
  return orthonormalised(sizeable, 1e-4).map((column) => Array.from(column, (value) => complex(value)));
};

/** The invariant subspace of the `rank` eigenvalues of largest modulus, from cycles of twice as many vectors. */
export function dominantSubspace(
  space: FlatSpace,
  apply: Mapping<Flat>,
  rank: number,
  seed = 1,
  restarts = 6,
): Projection {
  let found = project(space, [], []);
  let [next] = gaussianVectors(space.size * space.width, 1, seed);
  const [size, rest] = [Math.min(space.size, Math.max(2 * rank, rank + 6)), space.allocate()];
  for (let cycle = 0; rank > 0 && size > 0 && cycle <= restarts; cycle++) {
    next = extend(space, apply, found, next, size);
    const { vectors, values } = dominantSchurVectors(project(space, found.basis, found.images).projected, rank);
    const kept = space.width === 1 ? realSpan(vectors) : vectors;
    const turned = (columns: Flat[]): Flat[] =>
      kept.map((weights) => {
        const column = space.allocate();
        space.combine(column, weighted(columns, weights));
        return column;
      });
    found = project(space, turned(found.basis), turned(found.images));
    const { basis, images, projected } = found;
    const misses = images.map((image, j) => space.combine(rest, [[image, ONE], ...weighted(basis, projected[j], -1)]));
    if (!(Math.max(...misses) > 1e-2 * abs(values[0]))) break;
  }
  return found;
}
