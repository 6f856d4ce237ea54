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
import { type AmgQrSettings, amgQr } from '../../../engine/precond/algebraic/multigrid/amg-qr.ts';
import { amgr } from '../../../engine/precond/algebraic/multigrid/amgr.ts';
import { type Bench, type Experiment, within } from './experiment.ts';
import { collectionMatrix, countSteps, medianOfThree, steps, uniformVector } from './sparse-counting.ts';
import { bilinearPoisson, convection, neumannPoisson, quarters } from './sparse-matrices.ts';

interface AmgQrTable extends Pick<Experiment, 'table' | 'size'> {
  name: string;
  settings?: AmgQrSettings;
  /** Of the diagonal alone, where the table begins with that; then additive and multiplicative. */
  published: number[];
  explanation?: string;
  open(bench: Bench): Promise<SparseMatrix>;
}

function amgQrTable({ table, size, name, settings, published, explanation, open }: AmgQrTable): Experiment {
  const forms = ['diagonal', 'additive', 'multiplicative'].slice(-published.length);
  return {
    paper: 'bollhoefer',
    table,
    setting: `amg-qr, ${name}`,
    size,
    figures: forms.map((form, i) => steps(`CG steps, ${form}`, published[i], 2 * published[i], explanation)),
    async run(bench): Promise<number[]> {
      const matrix = await open(bench);
      const counting = { krylov: conjugateGradients(), tolerance: 1.5e-8, most: 20_000 };
      const inverses = forms.map((form) =>
        form === 'diagonal' ? jacobi(matrix) : amgQr(matrix, { ...settings, form }),
      );
      return medianOfThree((seed) =>
        inverses.map(({ solve }) => countSteps(matrix.operator, solve, uniformVector(matrix.rows, seed), counting)),
      );
    },
  };
}

const NOS2 = { size: 'small', open: (bench: Bench) => collectionMatrix(bench, 'nos2') } as const;
const QUARTERS = { size: 'medium', open: async () => quarters(255) } as const;
const NOS2_WIDER = {
  ...NOS2,
  size: 'medium',
  explanation:
    'With these wider smoothers our locking keeps too few columns. A stricter rule meets the table, but fills the coarse levels of other matrices many times over.',
} as const;
const FSAI = { smoother: 'fsai' } as const;

const AMG_QR: AmgQrTable[] = [
  { ...NOS2, table: '2', name: 'nos2', published: [6920, 92, 39] },
  { ...NOS2_WIDER, table: '4', name: 'nos2, FSAI', settings: FSAI, published: [1340, 714] },
  {
    ...NOS2_WIDER,
    table: '6',
    name: 'nos2, blocks of 6',
    settings: { smoother: 'block', blockSize: 6 },
    published: [657, 299],
  },
  {
    table: '8',
    size: 'small',
    name: '63^2, held to the counts of 255^2',
    published: [61, 24],
    open: async () => quarters(63),
  },
  { ...QUARTERS, table: '8', name: '255^2, quarters weighted 100 and 1', published: [862, 61, 24] },
  { ...QUARTERS, table: '11', name: '255^2, FSAI', settings: FSAI, published: [64, 25] },
  { ...QUARTERS, table: '14', name: '255^2, blocks of 4', settings: { smoother: 'block' }, published: [83, 32] },
];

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
  ...AMG_QR.map(amgQrTable),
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
