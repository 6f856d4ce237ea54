/** Puts a built-in model problem on the engine, the same way as a job. */

import { nodeCount } from '../../../engine/axes.ts';
import { chooseGrid } from '../../../engine/grid/choose.ts';
import { type Boundaries, FACES, type Lattice, type Point } from '../../../engine/grid/geometry.ts';
import { dimensionOf, type Grid } from '../../../engine/grid/grid.ts';
import { filterModel } from '../../../engine/grid/medium.ts';
import { summariseModel } from '../../../engine/grid/model-summary.ts';
import { placePoints } from '../../../engine/grid/points.ts';
import type { GridRequest } from '../../../engine/grid/request.ts';
import type { SolverSettings } from '../../../engine/methods/settings.ts';
import type { Problem, Shot } from '../../../engine/session/protocol.ts';
import { latticeExtent } from '../../../models/common/properties.ts';
import type { ModelProblem } from '../../../models/problems/problem.ts';

export function eachPosition({ shape, spacing, origin }: Lattice, visit: (at: Point, index: number) => void): void {
  for (let k = 0, index = 0; k < shape.z; k++) {
    for (let j = 0; j < shape.y; j++) {
      for (let i = 0; i < shape.x; i++) {
        visit({ x: origin.x + i * spacing.x, y: origin.y + j * spacing.y, z: origin.z + k * spacing.z }, index++);
      }
    }
  }
}

/** The second-order scheme on the problem's own nodes, unless `changes` says otherwise. */
export async function gridOf(problem: ModelProblem, changes: Partial<GridRequest> = {}): Promise<Grid> {
  const { lattice, frequency, dirichlet } = problem;
  const { domain = latticeExtent(lattice) } = changes;
  const faces = Object.values(FACES).flat();
  const boundaries = Object.fromEntries(faces.map((face) => [face, problem.boundary])) as Boundaries;
  const summary = await summariseModel(problem, domain);
  const spacing = lattice.spacing.x;
  return chooseGrid({ domain, boundaries, frequency, summary, scheme: 'second-order', spacing, dirichlet, ...changes });
}

export async function setUpOf(problem: ModelProblem, grid: Grid, settings: SolverSettings): Promise<Problem> {
  const { medium } = await filterModel(problem, grid, settings.precision);
  return { grid, medium, frequency: problem.frequency, settings, shots: 1 };
}

export async function shotOf(problem: ModelProblem, grid: Grid): Promise<Shot> {
  const { source } = problem;
  if (typeof source !== 'function') return { sources: await placePoints(problem, [source]) };
  const forcing = new Float64Array(2 * nodeCount(grid.lattice.shape));
  const axes = dimensionOf(grid) === 3 ? (['x', 'y', 'z'] as const) : (['x', 'z'] as const);
  const isOnFace = (at: Point): boolean =>
    axes.some((axis) =>
      [grid.axes[axis].low, grid.axes[axis].high].some(({ face }) => Math.abs(at[axis] - face) < grid.step / 4),
    );
  eachPosition(grid.lattice, (at, index) => {
    if (problem.boundary !== 'free' || !isOnFace(at)) forcing[2 * index] = grid.step ** 2 * source(at);
  });
  return { sources: [], forcing };
}

/** The relative L2 error of a field in the grid's window, against the problem's exact solution. */
export function errorOf({ exact }: ModelProblem, { window }: Grid, field: ArrayLike<number>): number | undefined {
  if (!exact) return undefined;
  let [difference, size] = [0, 0];
  eachPosition(window, (at, index) => {
    const value = exact(at);
    if (!value) return;
    difference += (field[2 * index] - value.re) ** 2 + (field[2 * index + 1] - value.im) ** 2;
    size += value.re ** 2 + value.im ** 2;
  });
  return Math.sqrt(difference / size);
}
