import { type Axis, nodeCount, type PerAxis, perAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';
import { cellIndex, type IndexBox, type Property } from '../../../engine/grid/property.ts';
import { resample, STENCIL_REACH } from './interpolate.ts';
import { type Box, clamp, positionsAlong, type Samples, selectedLattice, selectNodes } from './samples.ts';

/** Nodes read at once. This bounds the memory that a view takes, whatever the size of the file behind it. */
const READ_NODES = 1 << 20;

export interface NodeReader {
  /** One number a node, or two for complex values. */
  parts: 1 | 2;
  slabAxis: Axis;
  read(box: IndexBox): Promise<FloatArray>;
}

/** First and last index along each axis. */
type Span = PerAxis<readonly [number, number]>;

/** Cuts the output into pieces small enough to read; `needs` gives the stored nodes behind a stretch of output. */
function* pieces(
  output: Span,
  needs: (axis: Axis, first: number, last: number) => readonly [number, number],
  slabAxis: Axis,
): Generator<{ output: Span; box: IndexBox }> {
  const span = perAxis((axis) => needs(axis, ...output[axis]));
  const box = { start: perAxis((axis) => span[axis][0]), shape: perAxis((axis) => span[axis][1] - span[axis][0] + 1) };
  const axis = ([slabAxis, 'z', 'y', 'x'] as const).find((a) => output[a][1] > output[a][0] && box.shape[a] > 1);
  if (nodeCount(box.shape) <= READ_NODES || !axis) {
    yield { output, box };
    return;
  }
  const [first, last] = output[axis];
  const middle = (first + last) >> 1;
  yield* pieces({ ...output, [axis]: [first, middle] }, needs, slabAxis);
  yield* pieces({ ...output, [axis]: [middle + 1, last] }, needs, slabAxis);
}

const whole = (shape: PerAxis<number>): Span => perAxis((axis) => [0, shape[axis] - 1]);

/** The stored values at every combination of the given rising indices. */
export async function readNodes(reader: NodeReader, indices: PerAxis<ArrayLike<number>>): Promise<Float32Array> {
  const size = perAxis((axis) => indices[axis].length);
  const { parts } = reader;
  const values = new Float32Array(parts * nodeCount(size));
  const needs = (axis: Axis, first: number, last: number): [number, number] => [
    indices[axis][first],
    indices[axis][last],
  ];
  for (const { output, box } of pieces(whole(size), needs, reader.slabAxis)) {
    const block = await reader.read(box);
    const { start, shape } = box;
    for (let k = output.z[0]; k <= output.z[1]; k++) {
      for (let j = output.y[0]; j <= output.y[1]; j++) {
        const from = ((indices.z[k] - start.z) * shape.y + indices.y[j] - start.y) * shape.x - start.x;
        const to = (k * size.y + j) * size.x;
        for (let i = output.x[0]; i <= output.x[1]; i++) {
          for (let p = 0; p < parts; p++) values[(to + i) * parts + p] = block[(from + indices.x[i]) * parts + p];
        }
      }
    }
  }
  return values;
}

/** A stored wavefield on the nodes of another lattice. */
export async function readResampled(reader: NodeReader, stored: Lattice, onto: Lattice): Promise<Float32Array> {
  const { parts } = reader;
  const values = new Float32Array(parts * nodeCount(onto.shape));
  const below = perAxis((axis) =>
    positionsAlong(onto, axis).map((at) => Math.floor((at - stored.origin[axis]) / (stored.spacing[axis] || 1))),
  );
  const needs = (axis: Axis, first: number, last: number): [number, number] => [
    clamp(Math.min(below[axis][first], stored.shape[axis] - STENCIL_REACH) - STENCIL_REACH, 0, stored.shape[axis] - 1),
    clamp(Math.max(below[axis][last], STENCIL_REACH) + STENCIL_REACH, 0, stored.shape[axis] - 1),
  ];
  const stride = perAxis(() => 1);
  for (const { output, box } of pieces(whole(onto.shape), needs, 'y')) {
    const lattice = selectedLattice(stored, { start: box.start, stride, count: box.shape });
    const start = perAxis((axis) => output[axis][0]);
    const count = perAxis((axis) => output[axis][1] - start[axis] + 1);
    const source = { lattice, values: new Float32Array(await reader.read(box)) };
    const block = resample(source, selectedLattice(onto, { start, stride, count }), 'band-limited');
    for (let row = 0, length = parts * count.x; row < count.y * count.z; row++) {
      const node = ((start.z + Math.floor(row / count.y)) * onto.shape.y + start.y + (row % count.y)) * onto.shape.x;
      values.set(block.subarray(row * length, (row + 1) * length), parts * (node + start.x));
    }
  }
  return values;
}

/** Nodes across a view of uneven cells, such as flat layers. */
const UNEVEN_NODES = 2048;

/** Nodes that show every cell along one axis: the cells' own centres if they are even. */
function axisNodes(
  interfaces: Float64Array,
  [low, high]: Interval,
): { shape: number; spacing: number; origin: number } {
  if (interfaces.length === 0) return { shape: 1, spacing: 1, origin: low };
  const spacing = interfaces[1] - interfaces[0];
  const even = interfaces.every((at, index) => Math.abs(at - interfaces[0] - index * spacing) < 1e-3 * spacing);
  if (even && interfaces.length > 2) {
    return { shape: interfaces.length + 1, spacing, origin: interfaces[0] - spacing / 2 };
  }
  if (low === high) return { shape: 1, spacing: 1, origin: low };
  return { shape: UNEVEN_NODES, spacing: (high - low) / (UNEVEN_NODES - 1), origin: low };
}

/** At most `budget` cell values that cover a box. */
export async function sampleProperty(property: Property, box: Box, budget: number): Promise<Samples> {
  const nodes = perAxis((axis) => axisNodes(property.interfaces[axis], box[axis]));
  const all: Lattice = {
    shape: perAxis((axis) => nodes[axis].shape),
    spacing: perAxis((axis) => nodes[axis].spacing),
    origin: perAxis((axis) => nodes[axis].origin),
  };
  const selection = selectNodes(all, box, budget);
  const lattice = selectedLattice(all, selection);
  const cells = perAxis((axis) =>
    Int32Array.from(positionsAlong(lattice, axis), (position) => cellIndex(property.interfaces[axis], position)),
  );
  const values = await readNodes({ parts: 1, slabAxis: property.slabAxis, read: (part) => property.read(part) }, cells);
  return { lattice, values, thinned: Object.values(selection.stride).some((stride) => stride > 1) };
}
