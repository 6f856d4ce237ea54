/** The sizes of coarser levels, and what they take from the shared memory, before any is built. */
import { AXES, type Axis, nodeCount, type PerAxis, perAxis, type Shape } from '../../axes.ts';
import type { Precision } from '../../compute/precision.ts';
import { InputError } from '../../errors.ts';
import type { Grid } from '../../grid/grid.ts';
import { vectorBytesOf } from '../../linalg/vector-space.ts';
import { coarserExtent } from '../../physics/second-order/line.ts';

export const axesOf = (shape: Shape): Axis[] => AXES.filter((axis) => shape[axis] > 1);

const FEWEST_TO_COARSEN = 5;

/** The finest shape and every coarser one that there can be. */
export function levelShapes(grid: Grid, axes: Axis[]): Shape[] {
  const shapes = [grid.lattice.shape];
  let extents = perAxis((axis) => ({ count: shapes[0][axis], spacing: 1, lastCell: 1 }));
  while (axes.every((axis) => extents[axis].count >= FEWEST_TO_COARSEN)) {
    extents = perAxis((axis) => (axes.includes(axis) ? coarserExtent(extents[axis]) : extents[axis]));
    shapes.push(perAxis((axis) => extents[axis].count));
  }
  return shapes;
}

export function checkLevels({ lattice: { shape } }: Grid, wanted: number, possible: number): void {
  if (wanted <= possible) return;
  const nodes = axesOf(shape)
    .map((axis) => shape[axis])
    .join(' x ');
  const remedy = possible > 1 ? `Set solver.levels to ${possible} or less.` : 'Use a finer grid, or another method.';
  throw new InputError(
    `The method needs ${wanted} levels, and a grid of ${nodes} nodes has room for ${possible}. ${remedy}`,
  );
}

/** Chen's multigrid stops at 9 nodes across. A long, thin grid goes on, or its coarsest solve would be slow. */
const COARSEST = { across: 9, nodes: 2000 };

export function multigridDepth(shapes: Shape[], axes: Axis[]): number {
  const isSmall = (shape: Shape): boolean =>
    axes.some((axis) => shape[axis] <= COARSEST.across) && nodeCount(shape) <= COARSEST.nodes;
  return Math.min(shapes.length, Math.max(2, shapes.findIndex(isSmall) + 1 || shapes.length));
}

/** Of the slowest wave, on the finest level. */
export const largestKh = (grid: Grid): number => (2 * Math.PI) / grid.pointsPerWavelength;

interface Needs {
  vectors?: number;
  /** Vectors that are reserved for a long iteration, and are not resident until then. */
  reserved?: number;
  /** Bytes of sparse rows for each node on a radiating face. */
  faceBytes?: number;
  /** How many sets of one-dimensional tables. */
  tables?: number;
}

/** Adds up what the parts of a method will allocate. */
export class Budget {
  bytes = 0;
  idleBytes = 0;
  readonly #precision: Precision;
  readonly #threads: number;
  readonly #radiating: PerAxis<number>;

  constructor({ axes }: Grid, precision: Precision, threads: number) {
    this.#precision = precision;
    this.#threads = threads;
    this.#radiating = perAxis(
      (axis) =>
        [axes[axis].low, axes[axis].high].filter(({ kind }) => kind === 'sommerfeld' || kind === 'sponge').length,
    );
  }

  add(shape: Shape, { vectors = 0, reserved = 0, faceBytes = 0, tables = 0 }: Needs): void {
    const vector = vectorBytesOf(shape, this.#precision);
    const faceNodes = AXES.reduce((sum, axis) => sum + (this.#radiating[axis] * nodeCount(shape)) / shape[axis], 0);
    const table = 512 * (shape.x + shape.y + shape.z) + 64 * this.#threads * (shape.x + 128) + vector / 100 + 16384;
    this.bytes += Math.ceil((vectors + reserved) * vector + faceBytes * faceNodes + tables * table);
    this.idleBytes += reserved * vector;
  }

  /** A tensor product between two levels keeps the shapes that lie between them. */
  addTransfer(fine: Shape, coarse: Shape, count: number): void {
    this.add(fine, { tables: count / 2 });
    const axes = AXES.filter((axis) => fine[axis] !== coarse[axis]).reverse();
    let shape = fine;
    for (const axis of axes.slice(0, -1)) {
      shape = { ...shape, [axis]: coarse[axis] };
      this.add(shape, { vectors: count });
    }
  }
}
