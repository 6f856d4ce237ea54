/**
 * Solves A^H v = g with the solver of A. K and M commute, and the row weights S make both symmetric, so the inverse of
 * A^T is S M A^-1 M^-1 S^-1. That preconditions FGMRES on the true adjoint, which makes up for the inexact inner solves
 * and for the papers' stencils, which are only nearly symmetric. One or two iterations are usual.
 */
import { perAxis } from '../axes.ts';
import { type Complex, conj, div, mul, ONE, scale } from '../complex.ts';
import { cellShare, pmlStretch } from '../grid/axis.ts';
import type { Grid } from '../grid/grid.ts';
import { readAll } from '../grid/sampling.ts';
import { Field } from '../linalg/field.ts';
import { Forcing } from '../linalg/forcing.ts';
import { fgmresIn, plainGmres } from '../linalg/krylov/gmres.ts';
import { innerSolver } from '../linalg/krylov/inner.ts';
import type { Cycle } from '../linalg/krylov/method.ts';
import { halvingWithin, type Monitor } from '../linalg/krylov/monitors.ts';
import { type Outcome, solveSystem } from '../linalg/krylov/outer.ts';
import { type Mapping, type Operator, operatorOf } from '../linalg/operator.ts';
import type { Task } from '../methods/method.ts';
import { needsStoredMatrix } from '../physics/second-order/variants.ts';
import type { PreparedProblem } from './prepared-problem.ts';
import type { Problem } from './protocol.ts';

const RESTART = 8;
const MOST_PASSES = 80;
/** M is close to the identity: each iteration on it gains about a digit. */
const MASS = { restart: 4, iterations: 60 };
export const ADJOINT_VECTORS = 2 * RESTART + MASS.restart + 4;

function rowWeights({ axes, variant }: Grid): (x: number, y: number, z: number) => Complex {
  // A stored row has been multiplied by its stretches already.
  const stretch = needsStoredMatrix(variant) ? () => ONE : pmlStretch;
  const along = perAxis((name) =>
    Array.from({ length: axes[name].count }, (_, i) => scale(stretch(axes[name], i), cellShare(axes[name], i))),
  );
  return (x, y, z) => mul(along.x[x], mul(along.y[y], along.z[z]));
}

/** A task's iterations and history are those of the solver of A, over all the passes. */
export function adjointSolver(
  { fine, solver }: PreparedProblem,
  { grid, settings: { tolerance, precision } }: Problem,
  adjoint: Operator,
): (task: Task) => void {
  const { space } = fine;
  const weightAt = rowWeights(grid);
  const mass = operatorOf(space, fine.mass);
  const invertMass = innerSolver(mass, plainGmres(mass, MASS.restart), {
    tolerance: Math.max(tolerance / 10, precision === 'single' ? 1e-6 : 1e-14),
    iterations: MASS.iterations,
  });
  const between = new Field(space);
  const [solution, residual] = space.allocateMany(2);
  const basis = space.allocateMany(2 * RESTART);

  return ({ forcing, report, deliver }) => {
    const history: number[] = [];
    const passes: Outcome[] = [];
    let reached = 1;
    const precondition: Mapping = (input, output) => {
      const [given, result] = [new Field(space, input), new Field(space, output)];
      result.fill((x, y, z) => div(conj(given.get(x, y, z)), weightAt(x, y, z)));
      invertMass(output, between.vector);
      const inner = new Forcing(space, [], readAll(space, between.vector));
      const pass: Task = {
        forcing: inner,
        report: (_, norm) => report(history.push(reached * norm), reached * norm),
        deliver(found, _, outcome): void {
          fine.mass(found, between.vector);
          passes.push(outcome);
        },
      };
      solver.solve([pass]);
      result.fill((x, y, z) => scale(conj(mul(between.get(x, y, z), weightAt(x, y, z))), inner.scale));
    };
    const missed = (): boolean => passes.some(({ converged }) => !converged);
    const fgmres = fgmresIn(basis, adjoint, precondition);
    const cycle: Cycle = (u, r, norm, proceed, rhs) => fgmres(u, r, norm, (left) => proceed(left) && !missed(), rhs);
    const usual = halvingWithin(1);
    const monitor: Monitor = {
      ...usual,
      start(...from): ReturnType<Monitor['start']> {
        const verdict = usual.start(...from);
        return (restart) => (missed() ? 'stalled' : verdict(restart));
      },
    };
    const attempt = { description: 'FGMRES on the adjoint', cycle: () => cycle, monitor };
    const onPass = (_: number, norm: number): void => {
      reached = norm;
    };
    const outcome = solveSystem(
      { operator: adjoint, forcing, solution, residual, report: onPass },
      { attempts: [attempt], advice: '.', tolerance, maxIterations: MOST_PASSES },
    );
    const notes = [...passes.flatMap((pass) => pass.notes), ...(missed() ? [] : outcome.notes)];
    const iterations = passes.reduce((sum, pass) => sum + pass.iterations, 0);
    deliver(solution, residual, { ...outcome, iterations, history, notes: [...new Set(notes)] });
  };
}
