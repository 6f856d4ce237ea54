import { type SolverSpec, solverSettings } from '../../app/jobs/schema/solver.ts';
import { gridOf, shotOf } from '../../app/workflows/papers/model-problem.ts';
import { Machine } from '../../engine/compute/machine.ts';
import { filterModel } from '../../engine/grid/medium.ts';
import type { GridRequest } from '../../engine/grid/request.ts';
import { planSolve } from '../../engine/session/plan.ts';
import { PreparedProblem } from '../../engine/session/prepared-problem.ts';
import type { ModelProblem } from '../../models/problems/problem.ts';

export const settingsOf = (solver: SolverSpec) => solverSettings({ tolerance: 1e-9, precision: 'double', ...solver });

/** Solves in this thread, in no more memory than was planned. */
export async function solveHere(
  problem: ModelProblem,
  solver: SolverSpec,
  changes: Partial<GridRequest> = {},
  backend: 'auto' | 'wasm' = 'auto',
) {
  const settings = settingsOf(solver);
  const grid = await gridOf(problem, changes);
  const plan = planSolve(grid, settings, { threads: 1, backend, shots: 1 });
  const machine = new Machine(plan.backend, settings.precision, plan.arenaBytes);
  const empty = machine.used;
  const { medium } = await filterModel(problem, grid, settings.precision);
  const prepared = new PreparedProblem(
    machine,
    { grid, medium, frequency: problem.frequency, settings, shots: 1 },
    plan.method,
  );
  const [result] = prepared.solve([await shotOf(problem, grid)], { receivers: [], field: 'window' });
  return { ...result, field: result.field as Float64Array, grid, plan, prepared, usedBytes: machine.used - empty };
}
