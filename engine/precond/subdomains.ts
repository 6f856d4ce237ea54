/**
 * Subdomain deflation (Frank and Vuik 2001). Needs: a real, positive definite operator.
 * Stores: the Cholesky factor of one row and column for each box. Refuses an operator that proves indefinite.
 */
import { eachNode, type Node, nodeCount, type PerAxis } from '../axes.ts';
import { type Complex, complex, ONE } from '../complex.ts';
import { InputError } from '../errors.ts';
import { Field } from '../linalg/field.ts';
import type { Mapping, Operator } from '../linalg/operator.ts';
import { type SparseRow, sparseMapping } from '../linalg/structured/maps.ts';
import { VectorSpace } from '../linalg/vector-space.ts';
import { coarseCorrection } from './deflation.ts';

const indefinite = (): InputError =>
  new InputError(
    'CG needs a positive definite operator, and this frequency lies above the first resonance. Choose "gmres" or "bicgstab" in solver.krylov.',
  );

/** Factors a real symmetric matrix, and gives a function that solves with it in place. */
function cholesky(matrix: number[][]): (values: number[]) => void {
  for (const [i, row] of matrix.entries()) {
    for (let j = 0; j <= i; j++) {
      for (let k = 0; k < j; k++) row[j] -= row[k] * matrix[j][k];
      if (j === i && !(row[i] > 0)) throw indefinite();
      row[j] = j === i ? Math.sqrt(row[i]) : row[j] / matrix[j][j];
    }
  }
  return (values) => {
    for (const [i, row] of matrix.entries()) {
      for (let j = 0; j < i; j++) values[i] -= row[j] * values[j];
      values[i] /= row[i];
    }
    for (let i = matrix.length - 1; i >= 0; i--) {
      values[i] /= matrix[i][i];
      for (let j = 0; j < i; j++) values[j] -= matrix[i][j] * values[i];
    }
  };
}

/** Z (Z^T A Z)^-1 Z^T, where Z is constant on each box. The outer `margin` nodes, which are walls, belong to none. */
export function subdomainCorrection({ space, apply }: Operator, boxes: PerAxis<number>, margin: Node): Mapping {
  const coarse = new Field(new VectorSpace(space.machine, { x: nodeCount(boxes), y: 1, z: 1 }));
  const rows = Array.from(
    { length: nodeCount(boxes) },
    (_, x): SparseRow => ({ node: { x, y: 0, z: 0 }, entries: [] }),
  );
  const { shape } = space;
  const inner = { x: shape.x - 2 * margin.x, y: shape.y - 2 * margin.y, z: shape.z - 2 * margin.z };
  eachNode(inner, (x, y, z) => {
    const [i, j, k] = [(x * boxes.x) / inner.x, (y * boxes.y) / inner.y, (z * boxes.z) / inner.z].map(Math.floor);
    rows[(k * boxes.y + j) * boxes.x + i].entries.push([{ x: x + margin.x, y: y + margin.y, z: z + margin.z }, ONE]);
  });
  const restrict = sparseMapping(space, coarse.space, rows);
  const members = rows.flatMap((box) => box.entries.map(([node]): SparseRow => ({ node, entries: [[box.node, ONE]] })));
  const prolong = sparseMapping(coarse.space, space, members);
  const read = (part: keyof Complex): number[] => rows.map((_, x) => coarse.get(x, 0, 0)[part]);
  const mark = space.machine.used;
  const scratch = space.allocateMany(2);
  const solve = cholesky(
    rows.map((_, column) => {
      coarse.fill((x) => complex(Number(x === column)));
      prolong(coarse.vector, scratch[0]);
      apply(scratch[0], scratch[1]);
      restrict(scratch[1], coarse.vector);
      return read('re');
    }),
  );
  space.machine.release(mark);
  const solveCoarse = (): void => {
    const [re, im] = [read('re'), read('im')];
    solve(re);
    solve(im);
    coarse.fill((x) => complex(re[x], im[x]));
  };
  return coarseCorrection({ restrict, prolong }, { solve: solveCoarse, rhs: coarse.vector, solution: coarse.vector });
}
