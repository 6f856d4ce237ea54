import { perAxis } from '../../../engine/axes.ts';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';
import { cellIndex, type Property } from '../../../engine/grid/property.ts';
import { readNodes } from './read-nodes.ts';
import { type Box, positionsAlong, type Samples, selectedLattice, selectNodes } from './samples.ts';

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
