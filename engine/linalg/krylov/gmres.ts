/** GMRES (Saad and Schultz 1986), preconditioned on either side, and its flexible form (Saad 1993). */
import { ONE } from '../../complex.ts';
import { allocateVectors, type Mapping, type Operator } from '../operator.ts';
import type { Term, Vector } from '../vector-space.ts';
import { fgmresCycle, type PreconditionedStep } from './fgmres.ts';
import { addTo, type Cycle, isFiniteComplex, type KrylovMethod } from './iteration.ts';

type Arnoldi = (residual: Vector, norm: number, proceed: (norm: number) => boolean) => Term[];

/** Gives the correction as a sum of directions, or of basis vectors where no directions are kept. */
function arnoldi({ space }: Operator, step: PreconditionedStep, size: number, directions?: Vector[]): Arnoldi {
  const images = allocateVectors(space, size);
  return (residual, norm, proceed) => {
    const basis = [residual, ...images];
    const workspace = { space, basis, directions: directions ?? basis.slice(0, size) };
    const { terms } = fgmresCycle(workspace, step, norm, proceed);
    return terms.every(([, weight]) => isFiniteComplex(weight)) ? terms : [];
  };
}

/** Without a preconditioner. It takes `size` vectors. */
export function plainGmres(operator: Operator, size: number, apply: Mapping = operator.apply): Cycle {
  const run = arnoldi(operator, (v, _, image) => apply(v, image), size);
  return (solution, residual, norm, proceed) =>
    operator.space.combine(solution, [[solution, ONE], ...run(residual, norm, proceed)]);
}

function composed({ space }: Operator, first: Mapping, second: Mapping): { apply: Mapping; between: Vector } {
  const between = space.allocate();
  const apply: Mapping = (input, output) => {
    first(input, between);
    second(between, output);
  };
  return { apply, between };
}

export const gmres: KrylovMethod = {
  flexible: false,
  vectors: (size) => size + 1,
  create(operator, precondition, size): Cycle {
    const { space } = operator;
    const { apply, between } = composed(operator, precondition, operator.apply);
    const run = arnoldi(operator, (v, _, image) => apply(v, image), size);
    return (solution, residual, norm, proceed) => {
      space.combine(between, run(residual, norm, proceed));
      precondition(between, residual);
      addTo(space, solution, residual);
    };
  },
};

/** It minimises the preconditioned residual, and reports the true one as if that fell in proportion. */
export const leftGmres: KrylovMethod = {
  flexible: false,
  vectors: (size) => size + 2,
  create(operator, precondition, size): Cycle {
    const cycle = plainGmres(operator, size, composed(operator, operator.apply, precondition).apply);
    const start = operator.space.allocate();
    return (solution, residual, norm, proceed) => {
      precondition(residual, start);
      const length = operator.space.norm(start);
      cycle(solution, start, length, (estimate) => proceed((norm * estimate) / length));
    };
  },
};

export const fgmres: KrylovMethod = {
  flexible: true,
  vectors: (size) => 2 * size,
  create(operator, precondition, size): Cycle {
    const step: PreconditionedStep = (v, direction, image) => {
      precondition(v, direction);
      operator.apply(direction, image);
    };
    const run = arnoldi(operator, step, size, allocateVectors(operator.space, size));
    return (solution, residual, norm, proceed) =>
      operator.space.combine(solution, [[solution, ONE], ...run(residual, norm, proceed)]);
  },
};
