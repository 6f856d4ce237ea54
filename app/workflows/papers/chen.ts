/** Chen (2025), the thesis on matrix-free multilevel deflation. */
import { closedOff, constantWavenumber, wedge } from '../../../models/problems/catalogue.ts';
import type { SolverSpec } from '../../jobs/schema/solver.ts';
import { countingRun, type Experiment, type Size, solveProblem, within, withinShare } from './experiment.ts';
import { errorOf } from './model-problem.ts';

const paper = 'chen';
const WEDGES: [frequency: number, cells: number, Size][] = [
  [20, 144, 'small'],
  [40, 288, 'medium'],
  [80, 576, 'medium'],
];
const wedgeSetting = (frequency: number, cells: number): string =>
  `wedge, ${frequency} Hz, ${cells + 1} x ${(5 * cells) / 3 + 1}`;

const madpOnWedge = WEDGES.map(
  ([frequency, cells, size], i): Experiment => ({
    ...{ paper, table: '5.13', size, setting: `${wedgeSetting(frequency, cells)}, MADP, 4 levels` },
    figures: [
      { quantity: 'iterations', ...within([11, 12, 13][i], 1) },
      { quantity: 'last level 2 iterations', ...within([4, 6, 10][i], 1) },
    ],
    async run(bench): Promise<number[]> {
      const solved = await solveProblem(bench, wedge(frequency, cells), { solver: { method: 'madp', levels: 4 } });
      return [solved.count, solved.coarseIterations ?? Number.NaN];
    },
  }),
);

const thirdVariantOnWedge = WEDGES.map(
  ([frequency, cells, size]): Experiment => ({
    ...{ paper, table: '5.11', size, setting: `${wedgeSetting(frequency, cells)}, MADP-v3, 5 levels` },
    figures: [{ quantity: 'iterations', ...within(10, 1) }],
    run: countingRun(() => wedge(frequency, cells), { solver: { method: 'madp', variant: 'madp-v3', levels: 5 } }),
  }),
);

const sixLevels: Experiment = {
  ...{ paper, table: '5.17', size: 'medium', setting: 'k = 400, 641^2, MADP, 6 levels' },
  figures: [{ quantity: 'iterations', ...within(16, 1) }],
  run: countingRun(() => constantWavenumber(2, 400, 640), { solver: { method: 'madp', levels: 6 } }),
};

const CUBES: [k: number, cells: number, Size][] = [
  [40, 128, 'medium'],
  [80, 256, 'large'],
];

const deflationInCube = CUBES.flatMap(([k, cells, size]) =>
  [2, 3].map(
    (levels): Experiment => ({
      ...{ paper, table: '6.2', size, setting: `k = ${k}, ${cells + 1}^3, ${levels} levels` },
      figures: [{ quantity: 'iterations', ...within(12, 2) }],
      run: countingRun(() => constantWavenumber(3, k, cells), { solver: { method: 'madp', levels } }),
    }),
  ),
);

/** The full basis on 257^3 would take 47 GB. The problem is symmetric, so an octant with rigid faces takes the same steps. */
const cslpInCube = CUBES.map(([k, cells, size], i): Experiment => {
  const half = [0, 0.5] as const;
  const inner = { xMax: 'rigid', yMax: 'rigid', bottom: 'rigid' } as const;
  const grid = {
    domain: { x: half, y: half, z: half },
    boundaries: { xMin: 'sommerfeld', yMin: 'sommerfeld', top: 'sommerfeld', ...inner } as const,
  };
  const solver: SolverSpec = { method: 'cslp', krylov: 'left-gmres', restart: 220 };
  return {
    ...{ paper, table: '6.2', size, setting: `k = ${k}, ${cells + 1}^3 by one octant, CSLP with GMRES` },
    figures: [{ quantity: 'iterations', ...withinShare([85, 172][i], 0.25) }],
    run: countingRun(() => constantWavenumber(3, k, cells), { solver, grid }),
  };
});

const errors = ([128, 256] as const).map(
  (cells, i): Experiment => ({
    ...{ paper, table: '6.1', size: CUBES[i][2], setting: `k = 80, ${cells + 1}^3, against the Green's function` },
    figures: [{ quantity: 'relative L2 error', ...withinShare([0.293, 0.098][i], 0.1) }],
    async run(bench): Promise<number[]> {
      const problem = constantWavenumber(3, 80, cells);
      const solver: SolverSpec = { method: 'deflation', precision: 'single', tolerance: 1e-5 };
      const { grid, field = [], converged } = await solveProblem(bench, problem, { solver, keepField: true });
      return [(converged && errorOf(problem, grid, field)) || Number.NaN];
    },
  }),
);

const KRYLOV_ROWS: [name: string, SolverSpec, published: number, productsEach: number][] = [
  ['GMRES', { krylov: 'left-gmres', restart: 300 }, 145, 1],
  ['Bi-CGSTAB', { krylov: 'bicgstab' }, 359, 2],
  ['IDR(4)', { krylov: 'idr' }, 192, 1],
];

/** Chapter 3 stops coarsening at 17^3. */
const krylovMethods = KRYLOV_ROWS.map(
  ([name, solver, published, productsEach]): Experiment => ({
    ...{ paper, table: '3.1', size: 'medium', setting: `closed-off, k = 40, 65^3, CSLP with ${name}` },
    figures: [{ quantity: 'products', ...withinShare(published, 0.25) }],
    run: countingRun(() => closedOff(3, 40, 64), { solver: { method: 'cslp', levels: 3, ...solver } }, productsEach),
  }),
);

/** Level 2 is solved to 1e-7, which makes this the two-level method. The coarser levels only get it there sooner. */
const twoLevels = (['galerkin', 'derived'] as const).flatMap((coarseOperator) =>
  [40, 80, 160, 320].map((k, i): Experiment => {
    const published = coarseOperator === 'galerkin' ? 7 : [9, 9, 9, 10][i];
    const solver: SolverSpec = {
      method: 'madp',
      krylov: 'left-gmres',
      coarseOperator,
      levels: 4,
      levelTolerances: [1e-7],
      restart: 300,
    };
    return {
      ...{ paper, table: '4.6', size: k > 40 ? 'medium' : 'small' },
      setting: `k = ${k}, ${1.6 * k + 1}^2, two levels, ${coarseOperator === 'galerkin' ? 'Galerkin' : 'derived stencil'}`,
      figures: [{ quantity: 'iterations', ...withinShare(published, 0.25) }],
      run: countingRun(() => constantWavenumber(2, k, 1.6 * k), { solver }),
    };
  }),
);

export const CHEN: Experiment[] = [
  ...krylovMethods,
  ...twoLevels,
  ...thirdVariantOnWedge,
  ...madpOnWedge,
  sixLevels,
  ...errors,
  ...deflationInCube,
  ...cslpInCube,
];
