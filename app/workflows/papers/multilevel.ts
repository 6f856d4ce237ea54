/** Bollhoefer and Mehrmann; van der Ploeg (1994); MacLachlan and Saad (2006). */
import { dot, type Flat, norm, rescale } from '../../../engine/linalg/flat-space.ts';
import { bicgstab } from '../../../engine/linalg/krylov/bicgstab.ts';
import { conjugateGradients } from '../../../engine/linalg/krylov/cg.ts';
import { fgmres } from '../../../engine/linalg/krylov/gmres.ts';
import type { Mapping } from '../../../engine/linalg/operator.ts';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { jacobi } from '../../../engine/precond/algebraic/approximate/stationary.ts';
import { arms } from '../../../engine/precond/algebraic/factors/arms.ts';
import { ngilu } from '../../../engine/precond/algebraic/factors/ngilu.ts';
import { DEFAULT_THETA, greedySplitting } from '../../../engine/precond/algebraic/greedy-splitting.ts';
import { stationaryStep } from '../../../engine/precond/algebraic/inverse.ts';
import { amgGreedy } from '../../../engine/precond/algebraic/multigrid/amg-greedy.ts';
import { amgQr } from '../../../engine/precond/algebraic/multigrid/amg-qr.ts';
import { amgr } from '../../../engine/precond/algebraic/multigrid/amgr.ts';
import { type Bench, type Experiment, within } from './experiment.ts';
import { collectionMatrix, countSteps, medianOfThree, steps, uniformVector } from './sparse-counting.ts';
import { bilinearPoisson, convection, neumannPoisson, quarters } from './sparse-matrices.ts';

const amgQrTable = (
  table: string,
  name: string,
  published: number[],
  open: (bench: Bench) => Promise<SparseMatrix>,
): Experiment => ({
  paper: 'bollhoefer',
  table,
  setting: `amg-qr, ${name}`,
  size: 'medium',
  figures: ['diagonal', 'additive', 'multiplicative'].map((form, i) =>
    steps(`CG steps, ${form}`, published[i], 2 * published[i]),
  ),
  async run(bench): Promise<number[]> {
    const matrix = await open(bench);
    const counting = { krylov: conjugateGradients(), tolerance: 1.5e-8, most: 20_000 };
    const inverses = [jacobi(matrix), amgQr(matrix, { form: 'additive' }), amgQr(matrix)];
    return medianOfThree((seed) =>
      inverses.map(({ solve }) => countSteps(matrix.operator, solve, uniformVector(matrix.rows, seed), counting)),
    );
  },
});

const NGILU = [
  {
    table: '6.1',
    name: 'Neumann Poisson',
    create: neumannPoisson,
    counts: [8, 9, 9, 9],
    krylov: conjugateGradients('energy'),
    tolerance: 1e-6,
  },
  { table: '6.2', name: 'convection', create: convection, counts: [9, 9, 11, 12], krylov: bicgstab, tolerance: 1e-10 },
].flatMap(({ table, name, create, counts, ...counting }) =>
  [32, 64, 128, 256].map(
    (n, i): Experiment => ({
      paper: 'ploeg',
      table,
      setting: `ngilu, ${name}, ${n}^2`,
      size: n <= 64 ? 'small' : 'medium',
      figures: [steps(table === '6.1' ? 'CG steps' : 'Bi-CGSTAB steps', counts[i], counts[i] + 3)],
      async run(): Promise<number[]> {
        const matrix = create(n);
        const { solve } = ngilu(matrix, { shape: [n, n] });
        return medianOfThree((seed) => [
          countSteps(matrix.operator, solve, matrix.times(uniformVector(n * n, seed)), counting),
        ]);
      },
    }),
  ),
);

/** Cycles on A x = 0 from a random start: until the residual has fallen by 1e6, and the last factor in the energy norm. */
function cycles(matrix: SparseMatrix, solve: Mapping<Flat>, seed: number): number[] {
  const [x, zero, step] = [uniformVector(matrix.rows, seed), matrix.space.allocate(), stationaryStep(matrix, solve)];
  const target = 1e-6 * norm(matrix.times(x));
  let [count, factor] = [0, 1];
  for (; count < 100 && norm(matrix.times(x)) > target; count++) step(zero, x);
  for (let more = 0; more < 20; more++) {
    step(zero, rescale(x, 1 / factor));
    factor = Math.sqrt(dot(x, matrix.times(x)));
  }
  return [count, factor];
}

const AMGR = [32, 64, 128].map(
  (elements): Experiment => ({
    paper: 'maclachlan',
    table: '1',
    setting: `amgr, two levels, ${elements}^2 bilinear elements`,
    size: elements <= 64 ? 'small' : 'medium',
    figures: [
      { quantity: 'coarse points', ...within((elements / 2 - 1) ** 2, 0) },
      steps('cycles', 13, 14),
      { quantity: 'convergence factor', ...within(0.37, 0.02) },
    ],
    async run(): Promise<number[]> {
      const matrix = bilinearPoisson(elements);
      const { solve } = amgr(matrix, { levels: 2, form: 'one-sided' });
      return [
        greedySplitting(matrix, DEFAULT_THETA).coarse.length,
        ...medianOfThree((seed) => cycles(matrix, solve, seed)),
      ];
    },
  }),
);

const CLASSICAL = [128, 256].map(
  (elements): Experiment => ({
    paper: 'maclachlan',
    table: '3',
    setting: `amg-greedy, ${elements}^2 bilinear elements`,
    size: elements === 128 ? 'small' : 'medium',
    figures: [steps('cycles', 5, 6)],
    async run(): Promise<number[]> {
      const matrix = bilinearPoisson(elements);
      const { solve } = amgGreedy(matrix);
      return medianOfThree((seed) => cycles(matrix, solve, seed));
    },
  }),
);

export const MULTILEVEL: Experiment[] = [
  amgQrTable('2', 'nos2', [6920, 92, 39], (bench) => collectionMatrix(bench, 'nos2')),
  amgQrTable('8', '255^2, quarters weighted 100 and 1', [862, 61, 24], async () => quarters(255)),
  ...NGILU,
  ...AMGR,
  ...CLASSICAL,
  {
    paper: 'maclachlan',
    table: '8',
    setting: 'arms, bcsstk18, drop 0.01',
    size: 'medium',
    figures: [steps('GMRES steps', 189, 1.5 * 189)],
    async run(bench): Promise<number[]> {
      const matrix = await collectionMatrix(bench, 'bcsstk18');
      const [{ solve }, counting] = [arms(matrix, { drop: 0.01 }), { krylov: fgmres, restart: 300, tolerance: 1e-6 }];
      return medianOfThree((seed) => [
        countSteps(matrix.operator, solve, matrix.times(uniformVector(matrix.rows, seed)), counting),
      ]);
    },
  },
];
