import { nodeCount, type PerAxis, perAxis } from '../axes.ts';
import { cellMesh, readCells, slabs } from '../grid/cells.ts';
import type { Domain, Interval } from '../grid/geometry.ts';
import { cellIndex, type Property } from '../grid/property.ts';
import { type AxisMap, addSlab } from '../grid/resample.ts';
import type { ModelValues } from './smoothing.ts';

/** As a share of a cell or of the domain: overlaps that come from rounding alone. */
export const SLIVER = 1e-6;

/** For each new cell, the share of it that each old cell covers inside an interval. */
function overlaps(old: Float64Array, wanted: Float64Array, [from, to]: Interval = [0, 1]): AxisMap {
  return Array.from({ length: wanted.length + 1 }, (_, cell) => {
    const [start, end] = [Math.max(from, wanted[cell - 1] ?? from), Math.min(to, wanted[cell] ?? to)];
    const first = cellIndex(old, start);
    const taps = Array.from({ length: cellIndex(old, end) - first + 1 }, (_, offset) => {
      const index = first + offset;
      return { index, weight: Math.min(end, old[index] ?? end) - Math.max(start, old[index - 1] ?? start) };
    }).filter(({ weight }) => weight > SLIVER * (end - start));
    const total = taps.reduce((sum, { weight }) => sum + weight, 0);
    return taps.map(({ index, weight }) => ({ index, weight: weight / total }));
  });
}

/** The mean of a property over the part of each wanted cell that lies in the domain. */
export async function cellMeans(
  property: Property,
  wanted: PerAxis<Float64Array>,
  domain: Domain,
): Promise<Float64Array> {
  const mesh = cellMesh([property], domain);
  const maps = perAxis((axis) => overlaps(mesh.interfaces[axis], wanted[axis], domain[axis]));
  const values = new Float64Array(nodeCount(perAxis((axis) => maps[axis].length)));
  for (const box of slabs(mesh)) addSlab(await readCells(property, mesh, box), box, mesh.slabAxis, maps, values);
  return values;
}

/** The RMS difference over the samples that may change, down to a depth. */
export function modelError(
  { lattice, values }: ModelValues,
  truth: ModelValues,
  free: ArrayLike<number>,
  maxDepth = Infinity,
): number {
  const rows = Math.floor((maxDepth - lattice.origin.z) / lattice.spacing.z + 1e-9) + 1;
  let [squares, count] = [0, 0];
  for (let i = 0; i < Math.min(values.length, rows * lattice.shape.x * lattice.shape.y); i++) {
    squares += free[i] * (values[i] - truth.values[i]) ** 2;
    count += free[i];
  }
  return count && Math.sqrt(squares / count);
}
