/**
 * -div(grad p / rho) = w^2 p / (rho c^2) in a closed box, as a symmetric pencil that does not depend on the frequency.
 * The elements are multilinear, with the mean of the lumped and the consistent mass along each axis (Marfurt 1984), which
 * makes the frequencies of a uniform model right to fourth order.
 */
import { AXES, eachNode, type Node, nodeCount, perAxis } from '../../axes.ts';
import { type Boundaries, FACES, type Lattice } from '../../grid/geometry.ts';
import { inverseOrder } from '../../linalg/indices.ts';
import { byRows } from '../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { type CellMeans, cellCounts } from './cell-means.ts';

export interface ModalPencil {
  stiffness: SparseMatrix;
  mass: SparseMatrix;
  /** The node of each unknown. Those on a free face have none. */
  nodes: Int32Array;
}

export function modalPencil(
  lattice: Lattice,
  boundaries: Boundaries,
  { compliance, buoyancy }: CellMeans,
): ModalPencil {
  const [{ shape, spacing }, cells] = [lattice, cellCounts(lattice)];
  const axes = AXES.filter((axis) => shape[axis] > 1);
  const numberOf = ({ x, y, z }: Node, within: Node): number => (z * within.y + y) * within.x + x;
  const free: Node[] = [];
  eachNode(shape, (x, y, z) => {
    const node = { x, y, z };
    const isHeld = axes.some((axis) =>
      FACES[axis].some((face, end) => boundaries[face] === 'free' && node[axis] === end * (shape[axis] - 1)),
    );
    if (!isHeld) free.push(node);
  });
  const nodes = Int32Array.from(free, (node) => numberOf(node, shape));
  const unknownOf = inverseOrder(nodes, nodeCount(shape));

  const corners: Node[] = [];
  eachNode(
    perAxis((axis) => Math.min(2, shape[axis])),
    (x, y, z) => corners.push({ x, y, z }),
  );
  /** Between two corners of a cell, with derivatives along one axis or none. Lengths are in cells, so its volume is 1. */
  const integral = (a: Node, b: Node, along?: keyof Node): number =>
    axes.reduce((total, axis) => {
      const same = a[axis] === b[axis];
      return total * (axis === along ? (same ? 1 : -1) / spacing[axis] ** 2 : same ? 5 / 12 : 1 / 12);
    }, 1);
  const assembled = (terms: { along?: keyof Node; values: Float64Array }[]): SparseMatrix => {
    const tables = terms.map(({ along }) => corners.map((a) => corners.map((b) => integral(a, b, along))));
    return byRows(nodes.length, nodes.length, 1, (i, row) => {
      for (const [a, own] of corners.entries()) {
        const cell = perAxis((axis) => free[i][axis] - own[axis]);
        if (AXES.some((axis) => cell[axis] < 0 || cell[axis] >= cells[axis])) continue;
        const [first, at] = [numberOf(cell, shape), numberOf(cell, cells)];
        for (const [b, other] of corners.entries()) {
          const j = unknownOf[first + numberOf(other, shape)];
          for (let t = 0; j >= 0 && t < terms.length; t++) row.add(j, tables[t][a][b] * terms[t].values[at]);
        }
      }
    });
  };
  return {
    stiffness: assembled(axes.map((along) => ({ along, values: buoyancy[along] }))),
    mass: assembled([{ values: compliance }]),
    nodes,
  };
}
