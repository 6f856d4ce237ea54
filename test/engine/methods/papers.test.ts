import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { type SolverSpec, solverSchema } from '../../../app/jobs/schema/solver.ts';
import { solveProblem } from '../../../app/workflows/papers/experiment.ts';
import { gridOf } from '../../../app/workflows/papers/model-problem.ts';
import { InputError } from '../../../engine/errors.ts';
import { BOUNDARY_KINDS, type Boundaries } from '../../../engine/grid/geometry.ts';
import type { GridRequest } from '../../../engine/grid/request.ts';
import { planSolve } from '../../../engine/session/plan.ts';
import { uniformProperty } from '../../../models/common/properties.ts';
import { closedOff, constantWavenumber, wedge } from '../../../models/problems/catalogue.ts';
import { type ModelProblem, nodalProperty } from '../../../models/problems/problem.ts';
import { relativeError } from '../../support/engine.ts';
import { settingsOf, solveHere } from '../../support/papers.ts';

const MADP: SolverSpec[] = [
  {},
  { variant: 'madp-v3', krylov: 'gcr', gamma: 2 },
  { variant: 'small-shift' },
  { variant: 'small-shift', coarseOperator: 'derived' },
  { coarseOperator: 'galerkin', krylov: 'dqgmres' },
  { levels: 2, levelTolerances: [null] },
].map((settings) => ({ method: 'madp', ...settings }) as SolverSpec);

const CSLP: SolverSpec[] = [
  {},
  { krylov: 'gmres', inverse: 'f-cycle', shift: 1 },
  { krylov: 'left-gmres', inverse: 'w-cycle', shift: 1, sweeps: 2, relaxation: 0.5 },
  { krylov: 'idr', inverse: 'full-multigrid', coarseOperator: 'galerkin' },
  { krylov: 'dqgmres', inverse: 'polynomial' },
  { smoother: 'gmres' },
  { smoother: 'line', inverse: 'f-cycle' },
  { smoother: 'line', interpolation: 'erlangga' },
  { smoother: 'line', interpolation: 'chen-cheng', krylov: 'fgmres' },
].map((settings) => ({ method: 'cslp', ...settings }) as SolverSpec);

/** Boxes with odd and even sides, any faces, and a lossy medium that changes from node to node. */
const boxes = (isVolume: boolean) => {
  const side = fc.integer({ min: 5, max: isVolume ? 11 : 40 });
  const face = fc.constantFrom(...BOUNDARY_KINDS);
  const boundaries = fc.record<Boundaries>({ xMin: face, xMax: face, yMin: face, yMax: face, top: face, bottom: face });
  return fc
    .record({ x: side, y: isVolume ? side : fc.constant(1), z: side, boundaries })
    .map(({ boundaries, ...shape }) => {
      const lattice = { shape, spacing: { x: 1, y: 1, z: 1 }, origin: { x: 0, y: 0, z: 0 } };
      const vp = nodalProperty(lattice, (i, j, k) => 12 + ((i + 2 * j + k) % 7));
      const source = { x: 2, y: isVolume ? 2 : 0, z: 2.3 };
      const problem: ModelProblem = {
        lattice,
        vp,
        q: uniformProperty(20),
        frequency: 1,
        boundary: 'sommerfeld',
        source,
      };
      return { problem, changes: { boundaries, layerThickness: 3 } };
    });
};

describe.each([2, 3])('in %iD', (dimension) => {
  const inPlane: SolverSpec[] =
    dimension === 2
      ? [
          { method: 'cslp', interpolation: 'erlangga' },
          { method: 'cslp', interpolation: 'chen-cheng' },
        ]
      : [];
  test.each([...MADP, ...CSLP, ...inPlane])(
    '%j gives the field of the direct solver, within its planned memory',
    async (solver) => {
      await fc.assert(
        fc.asyncProperty(
          boxes(dimension === 3),
          fc.constantFrom('auto', 'wasm'),
          async ({ problem, changes }, backend) => {
            const reference = await solveHere(problem, { method: 'direct', tolerance: 1e-11 }, changes);
            const solved = await solveHere(problem, solver, changes, backend);
            expect(solved.notes).toEqual([]);
            expect(relativeError(solved.field, reference.field)).toBeLessThan(1e-7);
            expect(solved.usedBytes).toBeLessThanOrEqual(solved.plan.arenaBytes);
          },
        ),
        {
          seed: JSON.stringify(solver).length + dimension,
          numRuns: dimension === 2 ? 6 : 2,
          endOnFailure: true,
        },
      );
    },
  );
});

test.each([MADP[0], MADP[2], CSLP[0], CSLP[7]])(
  '%j plans at most a quarter more memory than it takes',
  async (solver) => {
    const { usedBytes, plan } = await solveHere(constantWavenumber(2, 100, 254), { ...solver, maxIterations: 1 });
    expect(plan.arenaBytes / usedBytes).toBeGreaterThanOrEqual(1);
    expect(plan.arenaBytes / usedBytes).toBeLessThan(1.25);
  },
);

test.each([MADP[0], CSLP[0]])('%j solves the compact scheme in single precision too', async (solver) => {
  const problem = { ...constantWavenumber(2, 30, 40), boundary: 'pml' } as const;
  const reference = await solveHere(problem, { method: 'direct' }, { scheme: 'compact' });
  const solved = await solveHere(problem, { ...solver, precision: 'single', tolerance: 1e-5 }, { scheme: 'compact' });
  expect(solved.converged).toBe(true);
  expect(relativeError(solved.field, reference.field)).toBeLessThan(2e-4);
});

test('under a memory limit, nothing that a long solve would fill is left out of the plan', async () => {
  const grid = await gridOf(constantWavenumber(2, 100, 320));
  const plan = (solver: SolverSpec) => planSolve(grid, settingsOf(solver), { threads: 1, backend: 'auto', shots: 1 });
  for (const solver of [MADP[0], { method: 'cslp', krylov: 'gcr', restart: 400 } as const]) {
    const { memoryBytes } = plan(solver);
    const limited = plan({ ...solver, maxMemory: memoryBytes });
    expect(limited.memoryBytes).toBeGreaterThan(limited.arenaBytes - 2 ** 20);
    expect(limited.memoryBytes <= 1.2 * memoryBytes).toBe(solver.method === 'madp');
  }
});

test('threads change no digit of MADP', async () => {
  const run = (threads: number) =>
    solveProblem({ threads, backend: 'auto', budgetBytes: Infinity }, wedge(15, 108), {
      solver: { method: 'madp' },
      keepField: true,
    });
  const [one, three] = [await run(1), await run(3)];
  expect(three.history).toEqual(one.history);
  expect(relativeError(three.field ?? [], one.field ?? [])).toBe(0);
});

test('full GMRES, FGMRES, GCR and DQGMRES with a long window take the same steps', async () => {
  const histories = [];
  for (const krylov of ['gmres', 'fgmres', 'gcr', 'dqgmres'] as const) {
    histories.push(
      (await solveHere(constantWavenumber(2, 15, 24), { method: 'cslp', krylov, restart: 60, tolerance: 1e-6 }))
        .history,
    );
  }
  expect(histories[0].length).toBeGreaterThan(10);
  for (const history of histories)
    expect(relativeError(history.map(Math.log), histories[0].map(Math.log))).toBeLessThan(1e-6);
});

test('subdomains speed up CG below the first resonance', async () => {
  const problem = { ...constantWavenumber(2, 3, 64), boundary: 'free', source: { x: 0.3, y: 0, z: 0.6 } } as const;
  const solve = (boxes: number) =>
    solveHere(problem, { method: 'cslp', krylov: 'cg', subdomains: { x: boxes, z: boxes } });
  const [few, many, reference] = [await solve(1), await solve(9), await solveHere(problem, { method: 'direct' })];
  expect(many.iterations).toBeLessThan(0.5 * few.iterations);
  expect(relativeError(many.field, reference.field)).toBeLessThan(1e-7);
});

test.each<[SolverSpec, RegExp]>([
  [{ method: 'cslp', maxIterations: 3 }, /Raise solver.maxIterations/],
  [{ method: 'madp', precision: 'single', tolerance: 1e-10 }, /solver.precision/],
  [{ method: 'cslp', precision: 'single', tolerance: 1e-10 }, /solver.precision/],
])('%j says why it missed its tolerance', async (solver, note) => {
  const { converged, notes, field } = await solveHere(constantWavenumber(2, 20, 32), solver);
  expect(converged).toBe(false);
  expect(notes.join()).toMatch(note);
  expect(field.every(Number.isFinite)).toBe(true);
});

const square = constantWavenumber(2, 20, 32);

test.each<[SolverSpec, RegExp, ModelProblem?, Partial<GridRequest>?]>([
  ...(['gmres', 'left-gmres', 'bicgstab', 'idr'] as const).flatMap((krylov): [SolverSpec, RegExp][] => [
    [{ method: 'madp', krylov }, /varies: its inner iterations/],
    [{ method: 'cslp', smoother: 'gmres', krylov }, /varies: GMRES smoothing/],
  ]),
  [{ method: 'cslp', krylov: 'cg' }, /non-Hermitian/],
  [{ method: 'cslp', krylov: 'cg' }, /resonance/, closedOff(2, 4.5, 32)],
  [{ method: 'madp', krylov: 'cg' }, /shifted preconditioner/, closedOff(2, 2, 32)],
  [{ method: 'cslp', krylov: 'cg', subdomains: { x: 40 } }, /at most 31 in x/, closedOff(2, 2, 32)],
  [{ method: 'cslp', shift: 0 }, /diverges/],
  [{ method: 'cslp', shift: 0, inverse: 'polynomial' }, /unshifted/],
  [{ method: 'cslp', interpolation: 'erlangga' }, /semicoarsening/, constantWavenumber(3, 5, 8)],
  [{ method: 'cslp', interpolation: 'erlangga', coarseOperator: 'rediscretised' }, /galerkin/],
  [{ method: 'cslp', degree: 3 }, /degree has no effect/],
  [{ method: 'cslp', shadowSpace: 3 }, /shadowSpace has no effect/],
  [{ method: 'cslp', levels: 9 }, /room for 5/],
  [{ method: 'madp', levels: 9 }, /room for 5/],
  [{ method: 'madp', levels: 2, levelTolerances: [0.1, 0.1] }, /reaches level 3/],
  [{ method: 'madp', coarseOperator: 'derived' }, /would not match/, square, { scheme: 'compact' }],
  [{ method: 'direct' }, /standard stencil/, square, { stencil: 'nine-point' }],
  [{ method: 'deflation' }, /first-order/, square, { radiation: 'second-order' }],
])('%j is refused with its reason', async (solver, reason, problem = square, changes = {}) => {
  const grid = await gridOf(problem, changes);
  const plan = () => planSolve(grid, settingsOf(solver), { threads: 1, backend: 'auto', shots: 1 });
  expect(plan).toThrow(InputError);
  expect(plan).toThrow(reason);
});

test("a method does not take another's settings", () => {
  const message = (solver: object) => solverSchema.safeParse(solver).error?.issues[0].message;
  expect(message({ method: 'cslp', gamma: 2 })).toContain('"madp"');
  expect(message({ krylov: 'gcr' })).toContain('"madp" or "cslp"');
  expect(message({ method: 'madp', gamma: 2 })).toBeUndefined();
});
