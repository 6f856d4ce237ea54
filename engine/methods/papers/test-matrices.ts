/** Runs the Krylov methods on small matrices that are no wave problem on a grid of ours, in the caller's thread. */

import { type PerAxis, perAxis } from '../../axes.ts';
import { type Complex, complex, ONE } from '../../complex.ts';
import { type BackendChoice, chooseBackend } from '../../compute/backends.ts';
import { Machine } from '../../compute/machine.ts';
import { Field } from '../../linalg/field.ts';
import { innerSolver } from '../../linalg/krylov/inner.ts';
import type { Cycle } from '../../linalg/krylov/method.ts';
import type { Operator } from '../../linalg/operator.ts';
import { bandOf } from '../../linalg/structured/band.ts';
import { starMatrix } from '../../linalg/structured/star.ts';
import { VectorSpace } from '../../linalg/vector-space.ts';

const CAPACITY = 64 * 2 ** 20;
const MOST_ITERATIONS = 1000;

/** `link` times (-1, 2, -1), where the value beyond each end is `beyond` times that of the end node. */
interface Chain {
  count: number;
  link: number;
  beyond: Complex;
}

const FLAT: Chain = { count: 1, link: 0, beyond: ONE };

/** The sum of the chains along x and z, less a diagonal. */
export function planeMatrix(
  backend: BackendChoice,
  x: Chain,
  z: Chain = FLAT,
  less: (x: number) => Complex = () => complex(0),
): Operator {
  const chains: PerAxis<Chain> = { x, y: FLAT, z };
  const bands = perAxis((axis) => {
    const { count, link, beyond } = chains[axis];
    const neighbour = (node: number, other: number): [number, Complex] =>
      other < 0 || other === count ? [node, complex(-link * beyond.re, -link * beyond.im)] : [other, complex(-link)];
    return bandOf(count, (node) => [[node, 2 * link], neighbour(node, node - 1), neighbour(node, node + 1)]);
  });
  const machine = new Machine(chooseBackend(backend), 'double', CAPACITY);
  return starMatrix(
    new VectorSpace(
      machine,
      perAxis((axis) => chains[axis].count),
    ),
    bands,
    less,
  );
}

/** The residual norm after each iteration, until it has fallen by `tolerance`. */
export function residualHistory(
  operator: Operator,
  cycle: Cycle,
  rhs: (x: number, y: number, z: number) => Complex,
  tolerance: number,
): number[] {
  const history: number[] = [];
  const report = (_: number, norm: number): number => history.push(norm);
  const solve = innerSolver(operator, cycle, { tolerance, iterations: MOST_ITERATIONS, report });
  solve(new Field(operator.space).fill(rhs).vector, operator.space.allocate());
  return history;
}
