import { nodeCount } from '../axes.ts';
import type { Machine } from '../compute/machine.ts';
import { type FloatArray, floatArray } from '../compute/precision.ts';
import type { DirectedPoint } from '../grid/points.ts';
import { packWeights, readAll, readPoints } from '../grid/sampling.ts';
import { Forcing } from '../linalg/forcing.ts';
import type { Vector } from '../linalg/vector-space.ts';
import type { Solver, Task } from '../methods/method.ts';
import type { MethodName } from '../methods/settings.ts';
import { AcousticLevel } from '../physics/acoustic/level.ts';
import { finestStencil } from '../physics/acoustic/stencil.ts';
import type { Discretisation } from '../physics/discretisation.ts';
import { removeWallPressure, restoreWallPressure, withWallPressure } from '../physics/second-order/wall-pressure.ts';
import { FittedSurfaceLevel } from '../physics/topography/level.ts';
import { VtiLevel } from '../physics/vti/level.ts';
import { physicsOf } from './discretise.ts';
import { methodNamed } from './methods.ts';
import type { IterationEvent, Problem, Sampling, Shot, ShotResult } from './protocol.ts';
import { TransposedSolves } from './transposed.ts';

/** One frequency's operator and solver, set up once for all of its shots. Its calls block. */
export class PreparedProblem {
  readonly fine: Discretisation;
  readonly solver: Solver;
  readonly #problem: Problem;
  #transposed?: TransposedSolves;
  #receivers?: { points: DirectedPoint[]; key: string; weights: Float64Array[] };

  constructor(machine: Machine, problem: Problem, method: MethodName) {
    const { grid, settings, shots } = problem;
    this.#problem = problem;
    const level = new (grid.anisotropy ? VtiLevel : AcousticLevel)(machine, physicsOf(problem));
    const { air, physics } = level;
    this.fine =
      air && physics.surface && !physics.surface.split
        ? new FittedSurfaceLevel(level, air, physics.surface, physics.stencil.m1)
        : level;
    this.solver = methodNamed(method).create({ machine, grid, fine: this.fine, settings, shots });
  }

  solve(shots: Shot[], sampling: Sampling, onIteration: (event: IterationEvent) => void = () => {}): ShotResult[] {
    const { fine } = this;
    const { grid } = this.#problem;
    const { machine } = fine.space;
    const results = new Array<ShotResult>(shots.length);
    const [began, visited] = [performance.now(), machine.visited];

    const wall = grid.variant?.dirichlet;

    const tasks = shots.flatMap((fired, shot): Task[] => {
      const forcing = this.forcingOf(fired);
      const points = fired.receivers ?? sampling.receivers;
      if (!Number.isFinite(forcing.scale)) throw new Error('The right-hand side is not finite.');
      if (forcing.scale === 0) {
        results[shot] = this.#silence({ ...sampling, receivers: points });
        return [];
      }
      const deliver: Task['deliver'] = (solution, spare, outcome) => {
        fine.mass(solution, spare);
        if (wall) removeWallPressure(fine, spare, wall / forcing.scale);
        const field = sampling.field && this.#field(sampling.field, spare, forcing.scale);
        const receivers = readPoints(fine.space, spare, this.#weightsAt(points), forcing.scale);
        results[shot] = { ...outcome, seconds: 0, sweeps: 0, receivers, field };
        if (wall) for (const values of [receivers, field]) if (values) restoreWallPressure(values, wall);
      };
      const report: Task['report'] = (iteration, residual) => onIteration({ shot, iteration, residual });
      return [{ forcing, tolerance: fired.tolerance, deliver, report }];
    });
    if (tasks.length > 0) this.solver.solve(tasks);
    if (sampling.transposed && fine instanceof FittedSurfaceLevel) this.#transpose(shots, results);

    const seconds = (performance.now() - began) / 1000 / shots.length;
    const sweeps = (machine.visited - visited) / grid.unknowns / shots.length;
    return results.map((result) => ({ ...result, seconds, sweeps }));
  }

  forcingOf({ sources, forcing: dense }: Shot): Forcing {
    const { fine } = this;
    const wall = this.#problem.grid.variant?.dirichlet;
    const sparse = sources.flatMap(fine.sourceWeights);
    return new Forcing(fine.space, sparse, wall ? withWallPressure(fine, wall, dense) : dense);
  }

  #transpose(shots: Shot[], results: ShotResult[]): void {
    const { grid, settings } = this.#problem;
    this.#transposed ??= new TransposedSolves(this.fine, finestStencil(grid).m1);
    const forcings = shots.map(({ forcing }) => forcing as FloatArray);
    this.#transposed.correct(forcings, results, settings.tolerance, (dense) =>
      this.solve(
        dense.map((shot) => ({ ...shot, sources: [] })),
        { receivers: [], field: 'lattice' },
      ),
    );
  }

  /** Kept for as long as the shots have the same receivers. */
  #weightsAt(points: DirectedPoint[]): Float64Array[] {
    const known = this.#receivers;
    const key = known?.points === points ? known.key : JSON.stringify(points);
    const weights =
      known?.key === key ? known.weights : points.map((point) => packWeights(this.fine.receiverWeights(point)));
    this.#receivers = { points, key, weights };
    return weights;
  }

  #field(kind: NonNullable<Sampling['field']>, vector: Vector, factor: number): FloatArray {
    const { window, windowStart } = this.#problem.grid;
    if (kind === 'window') return this.fine.pressure(vector, { start: windowStart, shape: window.shape }, factor);
    return readAll(this.fine.space, vector, factor);
  }

  #silence({ receivers, field }: Sampling): ShotResult {
    const { grid, settings } = this.#problem;
    return {
      ...{ converged: true, iterations: 0, residual: 0, history: [], notes: [], seconds: 0, sweeps: 0 },
      receivers: new Float64Array(2 * receivers.length),
      field: field && floatArray(settings.precision, 2 * nodeCount(grid[field].shape)),
    };
  }
}
