/** Where a terrain cuts a mesh. Lengths are in the mesh's steps, and x, y and z are counted in nodes. */

import { type PerAxis, perAxis } from '../../axes.ts';
import { fold, type GridAxis, nodePosition, reflects } from '../../grid/axis.ts';
import { type Mesh, meshShape } from '../../grid/grid.ts';
import { depthAt, type Terrain } from '../../grid/terrain.ts';

/** A node nearer to the surface than this counts as air, which bounds the corrections of the rows. */
const SKIN = 0.25;
/** Under a cliff the skin is as thick as under this slope. */
const LEAST_COSINE = 0.4;

/** Ground is rugged where its slope passes the first, or changes by the second from one half cell to the next. */
const RUGGED = { slope: 4, bend: 2.8 };

/** A plain row of K and of M over the `stencilTaps`, where M is 1 - `m1` K but for small terms. */
export interface PlainRow {
  stiffness: Float64Array;
  mass: Float64Array;
  m1: number;
  /** Dz alone, and K within a plane. */
  down: Float64Array;
  across: Float64Array;
}

/** It can be posted to a thread. Columns are indexed [y, x]. */
export interface Ground {
  mesh: Mesh;
  terrain: Terrain;
  planes: number;
  /** For each column: the z of the surface, the cosine of its slope, and the first node that is not air. */
  surface: Float32Array;
  cosines: Float32Array;
  first: Int32Array;
  /** 1 beside a cliff, or a bend that the mesh cannot follow. No fit holds there, and rows keep a diagonal correction. */
  rugged: Uint8Array;
  /** A cut row has a neighbour in the air. Those of column i run down from `first[i]`, and are numbered from `starts[i]`. */
  starts: Int32Array;
}

export const sharedReals = (length: number): Float32Array => new Float32Array(new SharedArrayBuffer(4 * length));
export const sharedIntegers = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));

/** The terrain is mirrored in a reflecting face, as the wave sees it. */
function positionAt(axis: GridAxis, index: number): number {
  const { low, high } = axis;
  const position = nodePosition(axis, index);
  if (position < low.face && reflects(low)) return 2 * low.face - position;
  return position > high.face && reflects(high) ? 2 * high.face - position : position;
}

export function surfaceAt({ mesh: { axes }, terrain }: Pick<Ground, 'mesh' | 'terrain'>, x: number, y: number): number {
  return (depthAt(terrain, positionAt(axes.x, x), positionAt(axes.y, y)) - axes.z.origin) / axes.z.spacing;
}

/** The length of a cell along each axis. It differs from 1 between faces without a layer. */
export const cellOf = ({ axes, step }: Mesh): PerAxis<number> => perAxis((axis) => axes[axis].spacing / step);

/** For each index from -1 to the count, the node that stands for it. */
export const foldedNodes = (axis: GridAxis): Int32Array =>
  Int32Array.from({ length: axis.count + 2 }, (_, i) => fold(axis, i - 1).index);

/** The planes down to the last that may hold a cut row. */
export function airPlanes({ axes, terrain }: Mesh): number {
  return terrain
    ? Math.min(axes.z.count, Math.max(0, Math.ceil((terrain.deepest - axes.z.origin) / axes.z.spacing)) + 3)
    : 0;
}

export function groundUnder(terrain: Terrain, mesh: Mesh): Ground {
  const shape = meshShape(mesh);
  const columns = shape.x * shape.y;
  const [surface, cosines] = [sharedReals(columns), sharedReals(columns)];
  const [first, starts] = [sharedIntegers(columns), sharedIntegers(columns + 1)];
  const [rugged, sharp] = [new Uint8Array(new SharedArrayBuffer(columns)), new Uint8Array(columns)];
  const ground = { mesh, terrain, planes: airPlanes(mesh), surface, cosines, first, rugged, starts };
  for (let column = 0; column < columns; column++)
    surface[column] = surfaceAt(ground, column % shape.x, Math.floor(column / shape.x));
  // The surface half way to the next column along y, and along x.
  const backs = new Float64Array(shape.x);
  for (let y = 0, column = 0; y < shape.y; y++) {
    for (let x = 0, right = 0; x < shape.x; x++, column++) {
      const own = surface[column];
      const left = x > 0 ? right : surfaceAt(ground, -0.5, y);
      const front = y > 0 ? backs[x] : surfaceAt(ground, x, -0.5);
      const back = surfaceAt(ground, x, y + 0.5);
      right = surfaceAt(ground, x + 0.5, y);
      backs[x] = back;
      const alongX = right - left;
      const alongY = back - front;
      const bend = Math.max(
        Math.abs(left + right - 2 * own),
        Math.abs(front + back - 2 * own),
        x > 0 ? Math.abs(surface[column - 1] + own - 2 * left) : 0,
        y > 0 ? Math.abs(surface[column - shape.x] + own - 2 * front) : 0,
      );
      sharp[column] = 2 * bend > RUGGED.bend || alongX * alongX + alongY * alongY > RUGGED.slope ** 2 ? 1 : 0;
      cosines[column] = 1 / Math.sqrt(1 + alongX * alongX + alongY * alongY);
      const skin = SKIN / Math.max(LEAST_COSINE, cosines[column]);
      first[column] = Math.min(shape.z, Math.max(1, Math.floor(surface[column] + skin) + 1));
    }
  }
  const [xs, ys] = [foldedNodes(mesh.axes.x), foldedNodes(mesh.axes.y)];
  for (let y = 0, column = 0; y < shape.y; y++) {
    for (let x = 0; x < shape.x; x++, column++) {
      let last = 0;
      for (let j = y; j < y + 3; j++)
        for (let i = x; i < x + 3; i++) {
          last = Math.max(last, first[ys[j] * shape.x + xs[i]]);
          rugged[column] |= sharp[ys[j] * shape.x + xs[i]];
        }
      const isWall =
        (x % (shape.x - 1) === 0 && !fold(mesh.axes.x, x).weight) ||
        (y % (shape.y - 1) === 0 && !fold(mesh.axes.y, y).weight);
      starts[column + 1] = starts[column] + (isWall ? 0 : Math.min(shape.z - 1, last) + 1 - first[column]);
    }
  }
  return ground;
}

/** For each column of a medium, which may stand for many of the mesh's, the deepest of their first nodes. */
export function deepestTops({ mesh, first }: Ground, shape: PerAxis<number>): Int32Array {
  const [tops, width] = [new Int32Array(shape.x * shape.y), mesh.axes.x.count];
  for (const [column, node] of first.entries()) {
    const own = (Math.floor(column / width) % shape.y) * shape.x + ((column % width) % shape.x);
    tops[own] = Math.max(tops[own], node);
  }
  return tops;
}

export const cutRowCount = ({ starts }: Ground): number => starts[starts.length - 1];

/** The cut rows of a range of lines along x. */
export const rowsOfLines = ({ starts, mesh }: Ground, [from, to]: [number, number]): [from: number, to: number] => [
  starts[from * mesh.axes.x.count],
  starts[to * mesh.axes.x.count],
];

/** The number of a node's cut row, or -1. */
export function cutRowAt({ first, starts }: Ground, column: number, z: number): number {
  const row = starts[column] + z - first[column];
  return z >= first[column] && row < starts[column + 1] ? row : -1;
}

/** Visits the cut rows in their order, of all lines along x or of some. */
export function eachCutRow(
  { mesh, first, starts }: Ground,
  visit: (row: number, x: number, y: number, z: number) => void,
  [from, to] = [0, mesh.axes.y.count],
): void {
  const width = mesh.axes.x.count;
  for (let y = from; y < to; y++) {
    for (let x = 0, column = y * width; x < width; x++, column++) {
      for (let row = starts[column], z = first[column]; row < starts[column + 1]; row++, z++) visit(row, x, y, z);
    }
  }
}
