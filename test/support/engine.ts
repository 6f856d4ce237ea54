import { Machine } from '../../engine/compute/machine.ts';
import { chooseGrid } from '../../engine/grid/choose.ts';
import type { Boundaries, BoundaryKind, Point } from '../../engine/grid/geometry.ts';
import { summariseModel } from '../../engine/grid/model-summary.ts';
import { placePoints } from '../../engine/grid/points.ts';
import type { EarthModel } from '../../engine/grid/property.ts';
import type { GridRequest } from '../../engine/grid/request.ts';
import type { SolverSettings } from '../../engine/methods/settings.ts';
import { discretise } from '../../engine/session/discretise.ts';
import { planSolve } from '../../engine/session/plan.ts';
import { PreparedProblem } from '../../engine/session/prepared-problem.ts';
import { cellProperty } from './properties.ts';

export const allFaces = (kind: BoundaryKind, others: Partial<Boundaries> = {}): Boundaries => ({
  ...{ xMin: kind, xMax: kind, yMin: kind, yMax: kind, top: kind, bottom: kind },
  ...others,
});

export function relativeError(values: ArrayLike<number>, reference: ArrayLike<number>) {
  if (values.length !== reference.length) throw new Error(`${values.length} values against ${reference.length}`);
  let [difference, size] = [0, 0];
  for (let i = 0; i < reference.length; i++) {
    difference += (values[i] - reference[i]) ** 2;
    size += reference[i] ** 2;
  }
  return Math.sqrt(difference / size);
}

/** Numbers between -1 and 1 that depend on the seed alone. */
export const noise = (length: number, seed: number) =>
  Float64Array.from({ length }, (_, i) => (43758.5453 * Math.sin(12.9898 * i + 78.233 * seed + 1)) % 1);

export interface Setting extends Omit<GridRequest, 'summary' | 'boundaries'> {
  model: EarthModel;
  boundaries?: Boundaries;
  damping?: number;
  solver?: Partial<SolverSettings> & Record<string, unknown>;
}

export async function problemOf({ model, boundaries = allFaces('pml'), damping, solver, ...request }: Setting) {
  const grid = chooseGrid({ ...request, boundaries, summary: await summariseModel(model, request.domain) });
  const settings: SolverSettings = { method: 'deflation', tolerance: 1e-5, precision: 'single', ...solver };
  return discretise(model, { grid, frequency: request.frequency, damping, settings, shots: 1 });
}

/** Solves in this thread, one shot for each source. */
export async function solveAt(setting: Setting, sources: Point[], receivers: Point[]) {
  const problem = await problemOf(setting);
  const plan = planSolve(problem.grid, problem.settings, { threads: 1, backend: 'auto', shots: 1 });
  const machine = new Machine(plan.backend, problem.settings.precision, plan.arenaBytes);
  const prepared = new PreparedProblem(machine, problem, plan.method);
  const shots = (await placePoints(setting.model, sources)).map((source) => ({ sources: [source] }));
  const results = prepared.solve(shots, { receivers });
  return { ...results[0], results, grid: problem.grid, levels: prepared.solver.levels };
}

/** Points scattered through a domain, at least `clearance` from another. */
export function scatter(domain: Setting['domain'], from: Point, clearance: number, count = 40): Point[] {
  const shares = noise(3 * count, 7).map((value) => Math.abs(value));
  const place = ([low, high]: readonly number[] = [0, 0], i = 0) => low + (high - low) * shares[i];
  return Array.from({ length: count }, (_, i) => ({
    x: place(domain.x, 3 * i),
    y: place(domain.y, 3 * i + 1),
    z: place(domain.z, 3 * i + 2),
  })).filter(({ x, y, z }) => Math.hypot(x - from.x, y - from.y, z - from.z) > clearance);
}

const saltVelocity = cellProperty({ x: [700, 1300], y: [500], z: [300, 800] }, (x, y, z) =>
  x === 1 && z === 1 ? 4480 : 1500 + 200 * y + 600 * z,
);
export const salt = {
  model: { vp: saltVelocity },
  domain: { x: [0, 2130], y: [0, 1270], z: [0, 1150] },
  frequency: 5,
} as const;
export const saltSource = { x: 310, y: 420, z: 90 };
export const saltReceivers = scatter(salt.domain, saltSource, 100);
