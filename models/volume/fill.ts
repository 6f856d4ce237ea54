import type { PerAxis } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';

/** Gives each NaN the value of the cell with data that is the fewest steps away. Returns how many were filled. */
export function fillNearest(values: FloatArray, shape: PerAxis<number>): number {
  const plane = shape.x * shape.y;
  const neighbours = (cell: number): number[] => {
    const [x, y] = [cell % shape.x, Math.floor(cell / shape.x) % shape.y];
    return [
      x > 0 ? cell - 1 : -1,
      x < shape.x - 1 ? cell + 1 : -1,
      y > 0 ? cell - shape.x : -1,
      y < shape.y - 1 ? cell + shape.x : -1,
      cell - plane,
      cell + plane < values.length ? cell + plane : -1,
    ];
  };
  let filled = 0;
  const spread = (cell: number, next: number[]): void => {
    for (const other of neighbours(cell)) {
      if (other < 0 || !Number.isNaN(values[other])) continue;
      values[other] = values[cell];
      next.push(other);
      filled++;
    }
  };

  let front: number[] = [];
  for (let cell = 0; cell < values.length; cell++) {
    if (!Number.isNaN(values[cell])) continue;
    for (const other of neighbours(cell)) if (other >= 0 && !Number.isNaN(values[other])) front.push(other);
  }
  while (front.length > 0) {
    const next: number[] = [];
    for (const cell of front) spread(cell, next);
    front = next;
  }
  return filled;
}
