import { eachNode, nodeCount } from '../axes.ts';
import { RowBuilder } from '../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../linalg/sparse/matrix.ts';
import { shareOfDepth } from '../traveltime/mesh.ts';
import type { Layout } from './layout.ts';

/**
 * The differences between neighbours of the mesh whose squares add up to the integral of the squared gradient, with
 * its vertical part scaled. In 3D the integral is taken per column's width, which leaves it without a unit, as in 2D.
 */
export function differencesOf({ mesh, ground: { lattice } }: Layout, vertical: number): SparseMatrix {
  const { shape } = mesh;
  const lengthOf = (axis: 'x' | 'z'): number => (lattice.shape[axis] - 1) * lattice.spacing[axis];
  const width = lengthOf('x') / (shape.x - 1);
  const depthAt = (level: number): number => lengthOf('z') * shareOfDepth(mesh, level);
  const builder = new RowBuilder(nodeCount(shape));
  eachNode(shape, (x, y, z) => {
    const node = (z * shape.y + y) * shape.x + x;
    const add = (stride: number, weight: number): void => {
      builder.add(node, -weight);
      builder.add(node + stride, weight);
      builder.endRow();
    };
    const sideways = Math.sqrt((depthAt(z + 0.5) - depthAt(z - 0.5)) / width);
    if (x + 1 < shape.x) add(1, sideways);
    if (y + 1 < shape.y) add(shape.x, sideways);
    if (z + 1 < shape.z) add(shape.x * shape.y, vertical * Math.sqrt(width / (depthAt(z + 1) - depthAt(z))));
  });
  return builder.finish();
}
