/** Conjugate gradients with subdomain deflation (Frank and Vuik 2001), for a positive definite operator. */

import { eachNode, type Node, nodeCount, type PerAxis } from '../../axes.ts';
import { type Complex, complex, ONE } from '../../complex.ts';
import { InputError } from '../../errors.ts';
import { allocateVectors, Field, type Mapping, MINUS_ONE, type Operator } from '../operator.ts';
import { type SparseRow, sparseMapping } from '../structured/maps.ts';
import { VectorSpace } from '../vector-space.ts';
import { addTo, type Cycle } from './iteration.ts';

export const CG_VECTORS = 4;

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
function subdomainCorrection(
  { space, apply }: Operator,
  boxes: PerAxis<number>,
  margin: Node,
  scratch: number[],
): Mapping {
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
  const solve = cholesky(
    rows.map((_, column) => {
      coarse.fill((x) => complex(Number(x === column)));
      prolong(coarse.vector, scratch[0]);
      apply(scratch[0], scratch[1]);
      restrict(scratch[1], coarse.vector);
      return read('re');
    }),
  );
  return (input, output) => {
    restrict(input, coarse.vector);
    const [re, im] = [read('re'), read('im')];
    solve(re);
    solve(im);
    coarse.fill((x) => complex(re[x], im[x]));
    prolong(coarse.vector, output);
  };
}

/** `started` is told the norm of the residual after the first coarse correction, by which the paper measures. */
export function deflatedCg(
  operator: Operator,
  boxes: PerAxis<number>,
  margin: Node,
  started: (norm: number) => void = () => {},
): Cycle {
  const { space, apply } = operator;
  const [p, w, q, aq] = allocateVectors(space, CG_VECTORS);
  const correct = subdomainCorrection(operator, boxes, margin, [q, aq]);
  /** Leaves q = Q vector, and takes A q from the vector. */
  const project = (vector: number): number => {
    correct(vector, q);
    apply(q, aq);
    return addTo(space, vector, aq, MINUS_ONE);
  };
  return (solution, r, _, proceed) => {
    let norm = project(r);
    addTo(space, solution, q);
    started(norm);
    space.combine(p, [[r, ONE]]);
    while (norm > 0) {
      apply(p, w);
      project(w);
      const alpha = norm ** 2 / space.dots([p], w)[0].re;
      if (!(alpha > 0 && Number.isFinite(alpha))) return;
      space.combine(solution, [
        [solution, ONE],
        [p, complex(alpha)],
        [q, complex(-alpha)],
      ]);
      const before = norm;
      norm = addTo(space, r, w, complex(-alpha));
      if (!proceed(norm)) return;
      space.combine(p, [
        [p, complex((norm / before) ** 2)],
        [r, ONE],
      ]);
    }
  };
}
