import { MINUS_ONE } from '../complex.ts';
import { type FloatArray, floatArray } from '../compute/precision.ts';
import { InputError } from '../errors.ts';
import { readAll } from '../grid/sampling.ts';
import { adjointOf, compressedRows } from '../linalg/assembled.ts';
import { Forcing } from '../linalg/forcing.ts';
import type { Operator } from '../linalg/operator.ts';
import type { Vector } from '../linalg/vector-space.ts';
import type { Task } from '../methods/method.ts';
import { once } from '../once.ts';
import { removeWallPressure, restoreWallPressure } from '../physics/second-order/wall-pressure.ts';
import { ADJOINT_VECTORS, adjointSolver } from './adjoint-solver.ts';
import type { PreparedProblem } from './prepared-problem.ts';
import type { IterationEvent, Problem, RawCall, RawResults } from './protocol.ts';

/** What a raw system may take from the shared memory beyond its solver's plan. An assembly borrows two of them. */
export const RAW_VECTORS = { forward: 4, adjoint: 4 + ADJOINT_VECTORS };

/** A prepared problem as bare linear algebra: A u = f, for any u or f on the whole lattice. */
export class RawSystem {
  readonly #prepared: PreparedProblem;
  readonly #problem: Problem;
  readonly #operator: Operator;
  readonly #adjoint: Operator;
  readonly #adjointSolver: () => (task: Task) => void;
  readonly #input: Vector;
  readonly #output: Vector;

  constructor(prepared: PreparedProblem, problem: Problem) {
    this.#prepared = prepared;
    this.#problem = problem;
    this.#operator = prepared.solver.operator ?? prepared.fine;
    this.#adjoint = adjointOf(this.#operator);
    this.#adjointSolver = once(() => adjointSolver(prepared, problem, this.#adjoint));
    [this.#input, this.#output] = prepared.fine.space.allocateMany(2);
  }

  serve(call: RawCall, onIteration: (event: IterationEvent) => void): RawResults[RawCall['name']] {
    if (call.name === 'matrix') return compressedRows(this.#operator);
    const { space } = this.#operator;
    const given = call.name === 'source' ? this.#prepared.forcingOf(call.shot) : new Forcing(space, [], call.values);
    if (call.name === 'solve') return this.#solve(given, call.adjoint, onIteration);
    space.clear(this.#input);
    if (given.scale > 0) given.addTo(this.#input);
    if (call.name === 'source') return { values: readAll(space, this.#input, given.scale) };
    if (call.name === 'pressure') return { values: this.#pressure(given.scale || 1) };
    (call.adjoint ? this.#adjoint : this.#operator).apply(this.#input, this.#output);
    return { values: readAll(space, this.#output, given.scale) };
  }

  #pressure(scale: number): FloatArray {
    const { fine } = this.#prepared;
    const { window, windowStart, variant } = this.#problem.grid;
    const wall = variant?.dirichlet;
    fine.mass(this.#input, this.#output);
    if (wall) removeWallPressure(fine, this.#output, wall / scale);
    const values = fine.pressure(this.#output, { start: windowStart, shape: window.shape }, scale);
    if (wall) restoreWallPressure(values, wall);
    return values;
  }

  #checkUnderground(forcing: Forcing, adjoint: boolean): void {
    if (adjoint)
      throw new InputError(
        'Under model.surface the bare system has no adjoint solve. Use the adjoint of the operators, or export the matrix.',
      );
    const { fine } = this.#prepared;
    for (const vector of [this.#input, this.#output]) {
      fine.space.clear(vector);
      forcing.addTo(vector);
    }
    fine.clearAir?.(this.#input);
    if (fine.space.addTo(this.#output, this.#input, MINUS_ONE) > 0)
      throw new InputError(
        'The right-hand side is not zero in the air above model.surface, where the field is held at zero. Clear it there.',
      );
  }

  #solve(forcing: Forcing, adjoint: boolean, onIteration: (event: IterationEvent) => void): RawResults['solve'] {
    const { grid, settings } = this.#problem;
    if (grid.terrain && forcing.scale > 0) this.#checkUnderground(forcing, adjoint);
    let result: RawResults['solve'] | undefined;
    const task: Task = {
      forcing,
      report: (iteration, residual) => onIteration({ shot: 0, iteration, residual }),
      deliver: (solution, _, { converged, iterations, residual, history, notes }) => {
        const values = readAll(this.#operator.space, solution, forcing.scale);
        result = { values, converged, iterations, residual, history, notes };
      },
    };
    if (forcing.scale > 0 && adjoint) this.#adjointSolver()(task);
    else if (forcing.scale > 0) this.#prepared.solver.solve([task]);
    if (result) return result;
    const values = floatArray(settings.precision, 2 * grid.unknowns);
    return { values, converged: true, iterations: 0, residual: 0, history: [], notes: [] };
  }
}
