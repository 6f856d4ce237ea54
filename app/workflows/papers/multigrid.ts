/** The papers on the shifted Laplacian and on multigrid, and Dwarka and Vuik's small shift. */
import type { Lattice, Point } from '../../../engine/grid/geometry.ts';
import { seededRandom } from '../../../engine/linalg/random.ts';
import { uniformProperty } from '../../../models/common/properties.ts';
import type { Contrast } from '../../../models/generated/layered-cubes.ts';
import { constantWavenumber, greensFunction, spongeOf, wedgeVolume } from '../../../models/problems/catalogue.ts';
import { type ModelProblem, unitLattice } from '../../../models/problems/problem.ts';
import type { SolverSpec } from '../../jobs/schema/solver.ts';
import { countingRun, type Experiment, solveProblem, withinShare } from './experiment.ts';

/** Cells across the unit domain for kh = 0.625. */
const cellsFor = (k: number): number => Math.round(1.6 * k);
const iterations = (published: number, share: number, explanation?: string): Experiment['figures'] => [
  { quantity: 'iterations', ...withinShare(published, share), explanation },
];
const SECOND_ORDER_FACES = { radiation: 'second-order' } as const;

const dwarka = [50, 100, 200, 400].map((k, i): Experiment => {
  const published = [8, 8, 9, 11][i];
  return {
    ...{
      paper: 'dwarka',
      table: '2',
      size: k > 50 ? 'medium' : 'small',
      setting: `k = ${k}, ${cellsFor(k) + 1}^2, shift 1/k`,
    },
    figures: [{ quantity: 'iterations, at most', published, range: [1, published] }],
    run: countingRun(() => constantWavenumber(2, k, cellsFor(k)), {
      solver: { method: 'madp', variant: 'small-shift' },
    }),
  };
});

const F_CYCLE: SolverSpec = { method: 'cslp', inverse: 'f-cycle', tolerance: 1e-7 };

/** The shift, the smoother's weight, and the counts without damping, with 2.5% and with 5%. */
const TABLE_6_4: [realShift: number, shift: number, relaxation: number, counts: number[][]][] = [
  [
    0,
    1,
    0.8,
    [
      [57, 73, 112, 126, 188],
      [48, 61, 84, 93, 121],
      [45, 55, 69, 75, 97],
    ],
  ],
  [
    1,
    1,
    0.7,
    [
      [36, 39, 54, 74, 90],
      [33, 37, 44, 51, 61],
      [28, 30, 36, 41, 49],
    ],
  ],
  [
    1,
    0.5,
    0.5,
    [
      [26, 31, 44, 52, 73],
      [24, 26, 33, 39, 47],
      [21, 23, 28, 32, 37],
    ],
  ],
];

const erlanggaSquare = TABLE_6_4.flatMap(([realShift, shift, relaxation, counts]) =>
  [0, 0.025, 0.05].flatMap((damping, row) =>
    [40, 50, 80, 100, 150].map((k, i): Experiment => {
      const solver: SolverSpec = { ...F_CYCLE, interpolation: 'erlangga', realShift, shift, relaxation };
      const q = damping > 0 ? uniformProperty(1 / damping) : undefined;
      return {
        ...{ paper: 'erlangga', table: '6.4', size: k === 40 && damping !== 0.025 ? 'small' : 'medium' },
        setting: `k = ${k}, shift (${realShift}, ${shift}), damping ${100 * damping}%`,
        figures: iterations(counts[row][i], 0.5),
        run: countingRun(() => ({ ...constantWavenumber(2, k, cellsFor(k)), q }), { solver, grid: SECOND_ORDER_FACES }),
      };
    }),
  ),
);

function erlanggaCube(
  table: string,
  name: string,
  create: (k: number) => ModelProblem,
  counts: number[][],
): Experiment[] {
  return (['linear', 'erlangga'] as const).flatMap((interpolation, row) =>
    counts[row].map((published, i): Experiment => {
      const k = 10 * (i + 1);
      return {
        ...{ paper: 'erlangga', table, size: k === 10 ? 'small' : k > 30 ? 'large' : 'medium' },
        setting: `${name}, k = ${k}, ${interpolation === 'linear' ? 'bilinear' : 'operator-dependent'}`,
        figures: iterations(published, 0.5),
        run: countingRun(() => create(k), { solver: { ...F_CYCLE, smoother: 'line', interpolation } }),
      };
    }),
  );
}

const erlanggaWedge = (contrast: Contrast, counts: number[][]): Experiment[] =>
  erlanggaCube('7.6', `wedge (${contrast.join(', ')})`, (k) => wedgeVolume(k, cellsFor(k), contrast), counts);

const erlangga3d = [
  ...erlanggaCube('7.1', 'cube', (k) => constantWavenumber(3, k, cellsFor(k)), [
    [9, 13, 17, 21, 24, 26],
    [9, 13, 18, 21, 24, 27],
  ]),
  ...erlanggaWedge(
    [1.2, 1.5],
    [
      [11, 17, 25, 31, 40, 47],
      [12, 18, 23, 29, 38, 43],
    ],
  ),
  ...erlanggaWedge(
    [1.2, 2],
    [
      [14, 27, 37, 53, 66, 79],
      [14, 28, 36, 50, 62, 76],
    ],
  ),
];

const RIYANTI: SolverSpec = { method: 'cslp', inverse: 'f-cycle', smoother: 'line', interpolation: 'erlangga' };

const STOPPING_RULE =
  'The paper stops at a residual of 1e-6 without saying relative to what. After its 10, 12 and 16 iterations our relative residual is 5e-5, 7e-5 and 5e-5, so one looser rule would give all three counts.';

const riyantiShifts = [0.5, 0.75, 1].map((shift, i): Experiment => {
  const lattice = unitLattice(3, 32, 20);
  const source = { x: 0.5, y: 0.5, z: 0 };
  const problem = (): ModelProblem => ({ ...constantWavenumber(3, 20, 32), lattice, source, q: spongeOf(lattice, 20) });
  return {
    ...{ paper: 'riyanti', table: '2', size: 'medium', setting: `k = 20, 33^3 in a sponge of 20, shift ${shift}` },
    figures: iterations([10, 12, 16][i], 0.25, STOPPING_RULE),
    run: countingRun(problem, { solver: { ...RIYANTI, shift }, grid: SECOND_ORDER_FACES }),
  };
});

const ANISOTROPY =
  "At 12.5 points per wavelength the 7-point scheme's amplitude is 3.1% too large near the diagonals, as a run inside a PML shows, and the sponge's echo adds the rest. With the phase, the error is up to 36%.";

const riyantiAccuracy: Experiment = {
  ...{ paper: 'riyanti', table: '1', size: 'large', setting: '40 Hz, 77 x 33 x 77 in a sponge of 25' },
  figures: [{ quantity: 'amplitude error, at most', published: 0.02, range: [0, 0.02], explanation: ANISOTROPY }],
  async run(bench): Promise<number[]> {
    const lattice: Lattice = {
      shape: { x: 127, y: 83, z: 127 },
      spacing: { x: 4, y: 4, z: 4 },
      origin: { x: -100, y: -100, z: -100 },
    };
    const source = { x: 152, y: 64, z: 4 };
    const [vp, q] = [uniformProperty(2000), spongeOf(lattice, 25)];
    const depths = [0, 32, 75, 60, 150, 200, 304, 200, 120, 304];
    const receivers = [0, 16, 60, 128, 150, 184, 250, 256, 304, 304].map((x, i): Point => ({ x, y: 64, z: depths[i] }));
    const problem: ModelProblem = { lattice, vp, q, frequency: 40, boundary: 'sommerfeld', source };
    const solved = await solveProblem(bench, problem, { solver: RIYANTI, grid: SECOND_ORDER_FACES, receivers });
    const exact = greensFunction((2 * Math.PI * 40) / 2000, source);
    const errors = receivers.map((point, i) => {
      const { re = 0, im = 0 } = exact(point) ?? {};
      return Math.abs(Math.hypot(solved.receivers[2 * i], solved.receivers[2 * i + 1]) / Math.hypot(re, im) - 1);
    });
    return [solved.converged ? Math.max(...errors) : Number.NaN];
  },
};

const UNSTATED_LAYER =
  'The paper gives its PML as about half a wavelength, and not how an even number of nodes is coarsened. Our count moves between 40 and 62 with those two choices.';

const chenCheng = (['chen-cheng', 'linear'] as const).flatMap((interpolation, row) =>
  [50, 80, 120].map((k, i): Experiment => {
    const cells = [64, 102, 153][i];
    // Half a wavelength of PML is 4 cells.
    const grid = { stencil: 'nine-point', quadraticPml: 1.79, layerThickness: 4 / cells } as const;
    const solver: SolverSpec = { method: 'cslp', inverse: 'full-multigrid', sweeps: 2, interpolation };
    return {
      ...{ paper: 'chen-cheng', table: '6', size: k > 50 ? 'medium' : 'small' },
      setting: `k = ${k}, ${cells + 1}^2 in a PML, ${interpolation === 'linear' ? 'bilinear' : 'matrix-based'}`,
      figures: iterations(
        [
          [16, 23, 33],
          [22, 32, 46],
        ][row][i],
        0.25,
        k === 120 && row === 0 ? UNSTATED_LAYER : undefined,
      ),
      run: countingRun(() => ({ ...constantWavenumber(2, k, cells), boundary: 'pml' }), { solver, grid }),
    };
  }),
);

const elman = [2, 4, 8, 16, 32].map((multiple, i): Experiment => {
  const cells = multiple > 8 ? 512 : 64;
  const problem = (): ModelProblem => {
    const random = seededRandom(multiple);
    return { ...constantWavenumber(2, multiple * Math.PI, cells), source: () => random() - 0.5 };
  };
  return {
    ...{
      paper: 'elman',
      table: '3.5',
      size: cells > 64 ? 'medium' : 'small',
      setting: `k = ${multiple} pi, ${cells}^2 elements`,
    },
    figures: iterations([7, 8, 9, 13, 21][i], 0.25),
    run: countingRun(problem, {
      solver: { method: 'cslp', smoother: 'gmres', relaxation: 8 / 9 },
      grid: { stencil: 'bilinear', ...SECOND_ORDER_FACES },
    }),
  };
});

export const MULTIGRID: Experiment[] = [
  ...dwarka,
  ...erlanggaSquare,
  ...erlangga3d,
  riyantiAccuracy,
  ...riyantiShifts,
  ...chenCheng,
  ...elman,
];
