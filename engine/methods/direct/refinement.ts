/** Solves with the factors, and improves on the answer until its true residual meets the tolerance. */
import { ONE } from '../../complex.ts';
import { type Attempt, type Limits, solveWithFallbacks } from '../../linalg/krylov/outer.ts';
import type { Factorisation } from '../../linalg/multifrontal/factorisation.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import type { Level } from '../../physics/acoustic/level.ts';
import type { Outcome, Task } from '../method.ts';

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
  readonly #level: Level;
  readonly #factors: Factorisation;
  readonly #limits: Limits;
  readonly #solutions: Vector[];
  /** Allocated when first needed, since most solves need only one. */
  readonly #spares: Vector[] = [];
  #rescue?: ReturnType<Attempt['prepare']>;

  constructor(level: Level, factors: Factorisation, batchSize: number, limits: Limits) {
    this.#level = level;
    this.#factors = factors;
    this.#limits = limits;
    this.#solutions = Array.from({ length: batchSize }, () => level.space.allocate());
  }

  solve(tasks: Task[]): void {
    const { space } = this.#level;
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
      for (const [i, { solution }] of open.entries()) {
        space.combine(solution, [
          [solution, ONE],
          [this.#spares[i], ONE],
        ]);
      }
    }
  }

  #spare(index: number): Vector {
    this.#spares[index] ??= this.#level.space.allocate();
    return this.#spares[index];
  }

  /** Delivers the shot, unless another step of refinement is worth taking. Its residual is then left in `spare`. */
  #settle(shot: Shot, spare: Vector): boolean {
    const { task, solution, history } = shot;
    const { tolerance, maxIterations } = this.#limits;
    this.#level.negate(solution, spare);
    task.forcing.addTo(spare);
    const residual = this.#level.space.norm(spare);
    const converged = residual <= tolerance;
    const gains = residual < (history.at(-1) ?? 1) / LEAST_GAIN;
    if (Number.isFinite(residual)) task.report(history.push(residual), residual);
    if (!converged && gains && history.length < maxIterations) return false;

    const outcome: Outcome = { converged, iterations: history.length, residual, history, notes: [] };
    if (!converged && history.length >= maxIterations) {
      outcome.notes.push(
        `The solve stopped at a residual of ${residual.toExponential(1)}. Raise solver.maxIterations.`,
      );
    } else if (!converged) Object.assign(outcome, this.#iterate(shot));
    task.deliver(solution, spare, outcome);
    return true;
  }

  /** Near a resonance the factors are poor for a few modes only, which FGMRES finds in as many steps. */
  #iterate({ task, solution, history }: Shot): Outcome {
    const level = this.#level;
    const { space } = level;
    const done = history.length;
    const vectors = (count: number): Vector[] => Array.from({ length: count }, () => space.allocate());
    this.#rescue ??= {
      workspace: { space, basis: vectors(RESCUE_RESTART + 1), directions: vectors(RESCUE_RESTART) },
      step: (v, direction, image) => {
        space.combine(direction, [[v, ONE]]);
        this.#factors.solve([direction]);
        level.apply(direction, image);
      },
    };
    const rescue = this.#rescue;
    const attempt: Attempt = { description: 'FGMRES on the factors', prepare: () => rescue, patience: RESCUE_RESTART };
    const continued: Task = { ...task, report: (iteration, residual) => task.report(done + iteration, residual) };
    const limits = { ...this.#limits, maxIterations: this.#limits.maxIterations - done };
    const outcome = solveWithFallbacks(level, solution, [attempt], continued, limits);
    return { ...outcome, iterations: done + outcome.iterations, history: [...history, ...outcome.history] };
  }
}
