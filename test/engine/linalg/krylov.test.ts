import { expect, test } from 'vitest';
import { complex } from '../../../engine/complex.ts';
import { Machine } from '../../../engine/compute/machine.ts';
import { Field } from '../../../engine/linalg/field.ts';
import { innerSolver } from '../../../engine/linalg/krylov/inner.ts';
import { KRYLOV_METHODS } from '../../../engine/linalg/krylov/methods.ts';
import { identityOn, operatorOf } from '../../../engine/linalg/operator.ts';
import { VectorSpace } from '../../../engine/linalg/vector-space.ts';
import { noise } from '../../support/engine.ts';

const machine = new Machine('wasm', 'double', 2 ** 26);
const space = new VectorSpace(machine, { x: 60, y: 1, z: 1 });

/** Convection and diffusion with a complex shift: no wave equation, and no kernel of ours. */
const operator = operatorOf(space, (input, output) => {
  const u = new Field(space, input);
  const at = (x: number) => (x < 0 || x >= space.shape.x ? complex(0) : u.get(x, 0, 0));
  new Field(space, output).fill((x) => {
    const [left, own, right] = [at(x - 1), at(x), at(x + 1)];
    return complex(
      2.2 * own.re - 0.3 * own.im - 1.2 * left.re - 0.8 * right.re,
      2.2 * own.im + 0.3 * own.re - 1.2 * left.im - 0.8 * right.im,
    );
  });
});

const values = noise(120, 3);
const wanted = new Field(space).fill((x) => complex(values[2 * x], values[2 * x + 1])).vector;
const rhs = space.allocate();
operator.apply(wanted, rhs);

function solveWith(outer: keyof typeof KRYLOV_METHODS, precondition: ReturnType<typeof identityOn>) {
  let iterations = 0;
  const solution = space.allocate();
  innerSolver(operator, KRYLOV_METHODS[outer].create(operator, precondition, 8), {
    tolerance: 1e-10,
    iterations: 500,
    report: () => iterations++,
  })(rhs, solution);
  return { iterations, error: space.addTo(solution, wanted, complex(-1)) / space.norm(wanted) };
}

const names = Object.keys(KRYLOV_METHODS) as (keyof typeof KRYLOV_METHODS)[];
const pairs = names.filter((name) => KRYLOV_METHODS[name].flexible).flatMap((a) => names.map((b) => [a, b] as const));

test.each(names)('%s solves an operator that is only a function', (name) => {
  expect(solveWith(name, identityOn(space)).error).toBeLessThan(1e-8);
});

test.each(pairs)('%s takes %s as its preconditioner, and then needs fewer steps', (outer, inner) => {
  const cycle = KRYLOV_METHODS[inner].create(operator, identityOn(space), 4);
  const nested = solveWith(outer, innerSolver(operator, cycle, { tolerance: 0.01, iterations: 40 }));
  expect(nested.error).toBeLessThan(1e-8);
  expect(nested.iterations).toBeLessThan(solveWith(outer, identityOn(space)).iterations / 4);
});
