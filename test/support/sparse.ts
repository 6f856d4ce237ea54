import { seededRandom } from '../../engine/linalg/random.ts';
import { byRows } from '../../engine/linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../engine/linalg/sparse/matrix.ts';

export function randomVector(length: number, seed = 1) {
  const random = seededRandom(seed);
  return new Float64Array(length).map(() => random() - 0.5);
}

/** `perRow` random entries in each row, plus `diagonal`. */
export function randomMatrix(rows: number, columns: number, perRow: number, diagonal = 0, width: 1 | 2 = 1, seed = 1) {
  const random = seededRandom(seed);
  return byRows(rows, columns, width, (i, row) => {
    for (let k = 0; k < perRow; k++) row.add(Math.floor(random() * columns), random() - 0.5, random() - 0.5);
    if (i < columns) row.add(i, diagonal);
  });
}

export const distance = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Math.sqrt(Array.from(a).reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));

/** |b - A x| / |b|, by a loop of its own. */
export function relativeResidual({ rows, start, index, re, im }: SparseMatrix, x: Float64Array, b: Float64Array) {
  const image = new Float64Array(b.length);
  for (let i = 0; i < rows; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = index[k];
      if (!im) image[i] += re[k] * x[j];
      else {
        image[2 * i] += re[k] * x[2 * j] - im[k] * x[2 * j + 1];
        image[2 * i + 1] += re[k] * x[2 * j + 1] + im[k] * x[2 * j];
      }
    }
  }
  return distance(image, b) / distance(b, new Float64Array(b.length));
}

export interface Diffusion {
  shape: number[];
  /** The largest coefficient over the smallest. */
  contrast: number;
  /** `blocks` of random coefficients, or round `inclusions` of the largest in the smallest. */
  kind: 'blocks' | 'inclusions';
  /** Whether the holes hold 0. Otherwise nothing flows into them, and only one outer face holds 0. */
  heldHoles?: boolean;
  shuffled?: boolean;
  seed?: number;
}

/** Finite volumes on a grid with round holes, and coefficients that jump. */
export function diffusionMatrix({ shape, contrast, kind, heldHoles, shuffled, seed = 1 }: Diffusion) {
  const random = seededRandom(seed);
  const strides = shape.map((_, axis) => shape.slice(0, axis).reduce((a, b) => a * b, 1));
  const placeOf = (cell: number) => shape.map((length, axis) => Math.floor(cell / strides[axis]) % length);
  const balls = (count: number, radius: number) => {
    const centres = Array.from({ length: count }, () => shape.map((length) => length * (0.15 + 0.7 * random())));
    return (place: number[]) => centres.some((centre) => distance(centre, place) < radius * shape[0]);
  };
  const [inHole, inInclusion] = [balls(5, 0.08), balls(14, 0.025 * shape.length)];
  const blocks = Array.from({ length: 7 ** shape.length }, () => contrast ** random());
  const values = Array.from({ length: shape.reduce((a, b) => a * b) }, (_, cell) => {
    const place = placeOf(cell);
    if (inHole(place)) return 0;
    if (kind === 'inclusions') return inInclusion(place) ? contrast : 1;
    return blocks[place.reduce((block, at, axis) => 7 * block + Math.floor((7 * at) / shape[axis]), 0)];
  });
  const keys = values.map((_, cell) => (shuffled ? random() : cell));
  const cells = [...values.keys()].filter((cell) => values[cell] > 0).sort((a, b) => keys[a] - keys[b]);
  const unknownOf = new Map(cells.map((cell, i) => [cell, i]));
  return byRows(cells.length, cells.length, 1, (i, row) => {
    const [own, place] = [values[cells[i]], placeOf(cells[i])];
    for (const [axis, stride] of strides.entries()) {
      for (const step of [-1, 1]) {
        const inside = place[axis] + step >= 0 && place[axis] + step < shape[axis];
        const other = inside ? values[cells[i] + step * stride] : 0;
        const weight = (2 * own * other) / (own + other);
        if (other > 0) row.add(unknownOf.get(cells[i] + step * stride) as number, -weight);
        row.add(i, other > 0 ? weight : heldHoles || (!inside && axis === 0 && step < 0) ? own : 0);
      }
    }
  });
}
