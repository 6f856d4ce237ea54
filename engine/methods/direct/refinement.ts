/** Solves with the factors, and improves on the answer until its true residual meets the tolerance. */

import { fgmres } from '../../linalg/krylov/gmres.ts';
import type { Cycle } from '../../linalg/krylov/method.ts';
import { halvingWithin } from '../../linalg/krylov/monitors.ts';
import { type Limits, type LinearSystem, type Outcome, solveSystem, trueResidual } from '../../linalg/krylov/outer.ts';
import type { Factorisation } from '../../linalg/multifrontal/factorisation.ts';
import type { Mapping, Operator } from '../../linalg/operator.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import { RESONANCE_ADVICE, type Task } from '../method.ts';

const RESCUE_RESTART = 4;
/** Beyond a solution and a correction for each shot of a batch. */
export const RESCUE_VECTORS = 2 * RESCUE_RESTART + 1;
/** Refinement that gains less than this in a step gives way to FGMRES. */
const LEAST_GAIN = 4;

interface Shot {
  task: Task;
  solution: Vector;
  history: number[];
}

export class Refinement {
  readonly #operator: Operator;
  readonly #factors: Factorisation;
  readonly #limits: Limits;
  readonly #solutions: Vector[];
  /** Allocated when first needed, since most solves need only one. */
  readonly #spares: Vector[] = [];
  #rescue?: Cycle;

  constructor(operator: Operator, factors: Factorisation, batchSize: number, limits: Limits) {
    this.#operator = operator;
    this.#factors = factors;
    this.#limits = limits;
    this.#solutions = operator.space.allocateMany(batchSize);
  }

  solve(tasks: Task[]): void {
    const { space } = this.#operator;
    let open = tasks.map((task, i): Shot => ({ task, solution: this.#solutions[i], history: [] }));
    for (const { task, solution } of open) {
      space.clear(solution);
      task.forcing.addTo(solution);
    }
    this.#factors.solve(open.map(({ solution }) => solution));
    while (open.length > 0) {
      const unfinished: Shot[] = [];
      for (const shot of open) if (!this.#settle(shot, this.#spare(unfinished.length))) unfinished.push(shot);
      open = unfinished;
      this.#factors.solve(this.#spares.slice(0, open.length));
      for (const [i, { solution }] of open.entries()) space.addTo(solution, this.#spares[i]);
    }
  }

  #spare(index: number): Vector {
    this.#spares[index] ??= this.#operator.space.allocate();
    return this.#spares[index];
  }

  /** Delivers the shot, unless another step of refinement is worth taking. Its residual is then left in `spare`. */
  #settle(shot: Shot, spare: Vector): boolean {
    const { task, solution, history } = shot;
    const { tolerance, maxIterations } = this.#limits;
    const system = { ...task, operator: this.#operator, solution, residual: spare };
    const residual = trueResidual(system);
    const converged = residual <= tolerance;
    const gains = residual < (history.at(-1) ?? 1) / LEAST_GAIN;
    if (Number.isFinite(residual)) task.report(history.push(residual), residual);
    if (!converged && gains && history.length < maxIterations) return false;

    const outcome: Outcome = { converged, iterations: history.length, residual, history, notes: [] };
    if (!converged && history.length >= maxIterations) {
      outcome.notes.push(
        `The solve stopped at a residual of ${residual.toExponential(1)}. Raise solver.maxIterations.`,
      );
    } else if (!converged) Object.assign(outcome, this.#iterate(system, history));
    task.deliver(solution, spare, outcome);
    return true;
  }

  /** Near a resonance the factors are poor for a few modes only, which FGMRES finds in as many steps. */
  #iterate(system: LinearSystem, history: number[]): Outcome {
    const done = history.length;
    const byFactors: Mapping = (input, output) => {
      this.#operator.space.copy(input, output);
      this.#factors.solve([output]);
    };
    const cycle = this.#rescue ?? fgmres.create(this.#operator, byFactors, RESCUE_RESTART);
    this.#rescue = cycle;
    const outcome = solveSystem(
      { ...system, report: (iteration, residual) => system.report(done + iteration, residual) },
      {
        attempts: [
          { description: 'FGMRES on the factors', cycle: () => cycle, monitor: halvingWithin(RESCUE_RESTART) },
        ],
        advice: RESONANCE_ADVICE,
        tolerance: this.#limits.tolerance,
        maxIterations: this.#limits.maxIterations - done,
      },
    );
    return { ...outcome, iterations: done + outcome.iterations, history: [...history, ...outcome.history] };
  }
}
