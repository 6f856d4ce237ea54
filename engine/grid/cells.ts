import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Domain } from './geometry.ts';
import { cellIndex, type IndexBox, type Property } from './property.ts';

/** The cells inside a domain on which each of several properties is constant. */
export interface CellMesh {
  /** Interfaces strictly inside the domain, so the outermost cells continue outward. */
  interfaces: PerAxis<Float64Array>;
  shape: PerAxis<number>;
  /** A position inside each cell. */
  centres: PerAxis<Float64Array>;
  slabAxis: Axis;
}

const SLAB_CELLS = 1 << 18;

export function cellMesh(properties: Property[], domain: Domain): CellMesh {
  const interfaces = perAxis((axis) => {
    const [from, to] = domain[axis] ?? [0, 0];
    // Interfaces that differ by rounding alone would make slivers.
    const slack = 1e-9 * (to - from);
    const all = Float64Array.from(properties.flatMap((property) => Array.from(property.interfaces[axis]))).sort();
    return all.filter((at, i) => at > from + slack && at < to - slack && (i === 0 || at - all[i - 1] > slack));
  });
  const shape = perAxis((axis) => interfaces[axis].length + 1);
  const centres = perAxis((axis) => {
    const [from, to] = domain[axis] ?? [0, 0];
    const edges = interfaces[axis];
    return Float64Array.from({ length: shape[axis] }, (_, i) => ((edges[i - 1] ?? from) + (edges[i] ?? to)) / 2);
  });
  const size = (property: Property): number => nodeCount(perAxis((axis) => property.interfaces[axis].length + 1));
  const largest = properties.reduce((a, b) => (size(b) > size(a) ? b : a));
  return { interfaces, shape, centres, slabAxis: largest.slabAxis };
}

/** Where a cell lies, for a message: with its place among a property's own samples. Empty where that does not vary. */
export function describeCell(property: Property, mesh: CellMesh, cell: PerAxis<number>): string {
  const axes = AXES.filter((axis) => property.interfaces[axis].length > 0);
  const centre = perAxis((axis) => mesh.centres[axis][cell[axis]]);
  const place = axes.map((axis) => `${axis} = ${Number(centre[axis].toPrecision(7))} m`).join(', ');
  const sample = axes.map((axis) => `${axis} ${cellIndex(property.interfaces[axis], centre[axis])}`).join(', ');
  return axes.length ? ` near ${place} (sample ${sample}, counting from 0)` : '';
}

/** Boxes of bounded size that cover the mesh, in the order that is cheapest to read. */
export function* slabs({ shape, slabAxis }: CellMesh, cells = SLAB_CELLS): Generator<IndexBox> {
  const thickness = Math.max(1, Math.floor((cells * shape[slabAxis]) / nodeCount(shape)));
  for (let first = 0; first < shape[slabAxis]; first += thickness) {
    yield {
      start: { x: 0, y: 0, z: 0, [slabAxis]: first },
      shape: { ...shape, [slabAxis]: Math.min(thickness, shape[slabAxis] - first) },
    };
  }
}

/** Along each axis, the property's own cell for each cell of a box of the mesh. */
export function ownCells(property: Property, mesh: CellMesh, box: IndexBox): PerAxis<Int32Array> {
  return perAxis((axis) =>
    Int32Array.from(mesh.centres[axis].subarray(box.start[axis], box.start[axis] + box.shape[axis]), (centre) =>
      cellIndex(property.interfaces[axis], centre),
    ),
  );
}

/** A property's value in each cell of a box of the mesh, indexed [z, y, x]. */
export async function readCells(property: Property, mesh: CellMesh, box: IndexBox): Promise<FloatArray> {
  const own = ownCells(property, mesh, box);
  const start = perAxis((axis) => own[axis][0]);
  const shape = perAxis((axis) => own[axis][box.shape[axis] - 1] - start[axis] + 1);
  const values = await property.read({ start, shape });
  if (AXES.every((axis) => shape[axis] === box.shape[axis])) return values;

  const spread = new Float64Array(nodeCount(box.shape));
  let next = 0;
  for (const z of own.z) {
    for (const y of own.y) {
      const row = ((z - start.z) * shape.y + y - start.y) * shape.x - start.x;
      for (let x = 0; x < own.x.length; x++) spread[next++] = values[row + own.x[x]];
    }
  }
  return spread;
}
