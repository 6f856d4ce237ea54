import { nodeCount, type PerAxis, perAxis } from '../../engine/axes.ts';
import type { FloatArray } from '../../engine/compute/precision.ts';
import type { IndexBox } from '../../engine/grid/property.ts';
import type { AxisTriple } from '../common/layout.ts';

/** One number for each stored axis, fastest first. */
export type Triple = readonly [number, number, number];

/** A block's samples, in the order in which they are stored. A `borrowed` array is good only until the next read. */
export type BlockReader = (start: Triple, count: Triple, borrowed?: boolean) => FloatArray;

/** A new array with a box's samples, indexed [z, y, x]. */
export type BoxReader = (box: IndexBox) => Promise<FloatArray>;

export const alongAxes = (values: PerAxis<number>, axes: AxisTriple): Triple => [
  values[axes[0]],
  values[axes[1]],
  values[axes[2]],
];

export const sameKind = (like: FloatArray, length: number): FloatArray =>
  like instanceof Float32Array ? new Float32Array(length) : new Float64Array(length);

/** Rows of x are gathered in pieces this long, so that the lines they come from stay in the cache. */
const TILE = 512;
/** A loop copies a row this short sooner than a call does. */
const SHORT_ROW = 48;
/** A block that has to be turned is read in pieces that fit the cache. */
const TURNED_CELLS = 2 ** 16;

/** Copies from an array whose axes have any strides into a box of a [z, y, x] array of the size `within`. */
function copyBox(
  source: FloatArray,
  first: number,
  strides: PerAxis<number>,
  target: FloatArray,
  within: PerAxis<number>,
  { start, shape }: IndexBox,
): void {
  const { x: nx, y: ny, z: nz } = shape;
  const { x: strideX, y: strideY, z: strideZ } = strides;
  const tile = strideX === 1 ? nx : TILE;
  for (let y = 0; y < ny; y++) {
    for (let x0 = 0; x0 < nx; x0 += tile) {
      const length = Math.min(tile, nx - x0);
      for (let z = 0; z < nz; z++) {
        const to = ((start.z + z) * within.y + start.y + y) * within.x + start.x + x0;
        copyRow(source, first + z * strideZ + y * strideY + x0 * strideX, strideX, target, to, length);
      }
    }
  }
}

function copyRow(
  source: FloatArray,
  from: number,
  stride: number,
  target: FloatArray,
  to: number,
  length: number,
): void {
  if (stride === 1 && length > SHORT_ROW) target.set(source.subarray(from, from + length), to);
  else for (let i = 0; i < length; i++) target[to + i] = source[from + i * stride];
}

/** Gathers a [z, y, x] array from one whose axes have any strides. */
export function gather(
  source: FloatArray,
  first: number,
  strides: PerAxis<number>,
  shape: PerAxis<number>,
): FloatArray {
  const target = sameKind(source, nodeCount(shape));
  copyBox(source, first, strides, target, shape, wholeBox(shape));
  return target;
}

export function stridesOf(shape: PerAxis<number>, axes: AxisTriple): PerAxis<number> {
  const [fast, middle] = alongAxes(shape, axes);
  return perAxis((axis) => [1, fast, fast * middle][axes.indexOf(axis)]);
}

/** Whether a block stored along these axes is already indexed [z, y, x]. */
export function isInOrder(shape: PerAxis<number>, axes: AxisTriple): boolean {
  const varying = axes.filter((axis) => shape[axis] > 1);
  return varying.join('') === varying.toSorted().join('');
}

export function boxReader(axes: AxisTriple, readBlock: BlockReader, chunked = false): BoxReader {
  return async ({ start, shape }) => {
    if (isInOrder(shape, axes)) return readBlock(alongAxes(start, axes), alongAxes(shape, axes));
    let target: FloatArray | undefined;
    for (const piece of slabsOf(wholeBox(shape), axes, chunked ? Infinity : TURNED_CELLS)) {
      const first = perAxis((axis) => start[axis] + piece.start[axis]);
      const block = readBlock(alongAxes(first, axes), alongAxes(piece.shape, axes), true);
      target ??= sameKind(block, nodeCount(shape));
      copyBox(block, 0, stridesOf(piece.shape, axes), target, shape, piece);
    }
    return target ?? new Float32Array(0);
  };
}

export function memoryReader(values: FloatArray, shape: PerAxis<number>, axes: AxisTriple): BoxReader {
  const strides = stridesOf(shape, axes);
  return async (box) =>
    gather(values, box.start.x * strides.x + box.start.y * strides.y + box.start.z * strides.z, strides, box.shape);
}

export const wholeBox = (shape: PerAxis<number>): IndexBox => ({ start: { x: 0, y: 0, z: 0 }, shape });

/** Cuts a box into pieces of at most `cells`, across its slowest axes first. Runs along the fastest stay whole. */
export function* slabsOf(
  { start, shape }: IndexBox,
  [fast, middle, slow]: AxisTriple,
  cells: number,
): Generator<IndexBox> {
  const rows = Math.max(1, Math.min(shape[middle], Math.floor(cells / shape[fast])));
  const planes = rows < shape[middle] ? 1 : Math.max(1, Math.floor(cells / (shape[fast] * rows)));
  for (let plane = 0; plane < shape[slow]; plane += planes) {
    for (let row = 0; row < shape[middle]; row += rows) {
      yield {
        start: { ...start, [middle]: start[middle] + row, [slow]: start[slow] + plane },
        shape: {
          ...shape,
          [middle]: Math.min(rows, shape[middle] - row),
          [slow]: Math.min(planes, shape[slow] - plane),
        },
      };
    }
  }
}
