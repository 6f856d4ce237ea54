import type { Lattice, Point } from '../grid/geometry.ts';

/** The depth z of the ground at a place on the map. No wave passes above it. */
export type Surface = (x: number, y: number) => number;

/** A lattice, and the depth of the surface at each of its columns, indexed [y, x]. */
export interface Ground {
  lattice: Lattice;
  depths: Float64Array;
}

/** Without a surface, the ground fills the lattice. */
export function groundOf(lattice: Lattice, surface?: Surface): Ground {
  const { shape, spacing, origin } = lattice;
  const depths = Float64Array.from({ length: shape.x * shape.y }, (_, column) => {
    const [x, y] = [origin.x + (column % shape.x) * spacing.x, origin.y + Math.floor(column / shape.x) * spacing.y];
    return Math.max(origin.z, surface?.(x, y) ?? origin.z);
  });
  return { lattice, depths };
}

/** In each column, the first node that carries waves: the one at the surface, or else the one just above it. */
export function topNodes({ lattice: { shape, spacing, origin }, depths }: Ground): Int32Array {
  return Int32Array.from(depths, (depth) => Math.min(shape.z - 1, Math.floor((depth - origin.z) / spacing.z + 1e-9)));
}

/** The nodes around a point, with their weights of linear interpolation. A node in the air gives way to its column's top. */
export class Corners {
  readonly nodes = new Int32Array(8);
  readonly weights = new Float64Array(8);
  readonly count: number;
  /** The depth of the surface over the point. */
  surface = 0;
  readonly #ground: Ground;
  readonly #tops: Int32Array;

  constructor(ground: Ground) {
    this.#ground = ground;
    this.#tops = topNodes(ground);
    this.count = ground.lattice.shape.y > 1 ? 8 : 4;
  }

  locate({ x, y, z }: Point): void {
    const { shape, spacing, origin } = this.#ground.lattice;
    const u = Math.min(shape.x - 1, Math.max(0, (x - origin.x) / spacing.x));
    const v = shape.y > 1 ? Math.min(shape.y - 1, Math.max(0, (y - origin.y) / spacing.y)) : 0;
    const w = Math.min(shape.z - 1, Math.max(0, (z - origin.z) / spacing.z));
    const i = Math.min(shape.x - 2, u | 0);
    const j = Math.max(0, Math.min(shape.y - 2, v | 0));
    const k = Math.min(shape.z - 2, w | 0);
    const plane = shape.x * shape.y;
    let surface = 0;
    for (let at = 0; at < this.count; at += 2) {
      const column = (at & 4 ? j + 1 : j) * shape.x + (at & 2 ? i + 1 : i);
      const weight = (at & 4 ? v - j : 1 - v + j) * (at & 2 ? u - i : 1 - u + i);
      const top = this.#tops[column];
      this.nodes[at] = Math.max(k, top) * plane + column;
      this.nodes[at + 1] = Math.max(k + 1, top) * plane + column;
      this.weights[at] = weight * (1 - w + k);
      this.weights[at + 1] = weight * (w - k);
      surface += weight * this.#ground.depths[column];
    }
    this.surface = surface;
  }

  /** Values on the nodes, at the point that was located last. */
  read(values: Float64Array): number {
    let sum = 0;
    for (let at = 0; at < this.count; at++) sum += this.weights[at] * values[this.nodes[at]];
    return sum;
  }
}

export const distanceBetween = (a: Point, b: Point): number =>
  Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
