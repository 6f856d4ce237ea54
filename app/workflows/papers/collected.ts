/** Al Daas, Jolivet and Scott (2022); Al Daas, Rees and Scott (2021); Franceschini et al. (2018). */

import { mapped } from '../../../engine/linalg/dense/columns.ts';
import type { Flat } from '../../../engine/linalg/flat-space.ts';
import { dissect } from '../../../engine/linalg/graph/dissection.ts';
import { graphOf } from '../../../engine/linalg/graph/graph.ts';
import { bandOrder } from '../../../engine/linalg/graph/orderings.ts';
import { joined } from '../../../engine/linalg/indices.ts';
import { conjugateGradients } from '../../../engine/linalg/krylov/cg.ts';
import { fgmres } from '../../../engine/linalg/krylov/gmres.ts';
import { lsqr } from '../../../engine/linalg/krylov/lsqr.ts';
import { operatorOf } from '../../../engine/linalg/operator.ts';
import { gaussianVectors } from '../../../engine/linalg/random.ts';
import { adjoint, galerkin, product, scaled, stacked, submatrix } from '../../../engine/linalg/sparse/algebra.ts';
import { diagonalMatrix } from '../../../engine/linalg/sparse/builder.ts';
import { laplacian } from '../../../engine/linalg/sparse/laplacian.ts';
import { ldl } from '../../../engine/linalg/sparse/ldl.ts';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { diagonalOf, frobeniusNorm } from '../../../engine/linalg/sparse/properties.ts';
import { rectangularOf } from '../../../engine/methods/algebraic/least-squares.ts';
import { blockFsai } from '../../../engine/precond/algebraic/approximate/fsai.ts';
import { nystrom } from '../../../engine/precond/algebraic/low-rank/nystrom.ts';
import { errorModes } from '../../../engine/precond/algebraic/low-rank/symmetric.ts';
import { type LsSchwarzOptions, lsSchwarz } from '../../../engine/precond/algebraic/ls-schwarz.ts';
import { eliminating } from '../../../engine/precond/algebraic/schur/blocks.ts';
import { separatorInverse } from '../../../engine/precond/algebraic/schur/nystrom-schur.ts';
import type { Experiment, Figure, Size } from './experiment.ts';
import {
  collectionMatrix,
  countSteps,
  errorBelow,
  medianOfThree,
  overSeeds,
  steps,
  uniformVector,
} from './sparse-counting.ts';

/** Stops as the authors' options do: by the preconditioned gradient, and the exact Frobenius norm. */
function lsqrSteps(matrix: SparseMatrix, settings: LsSchwarzOptions, rhs: Flat): number {
  const [{ solve }, frobenius] = [lsSchwarz(matrix, settings), frobeniusNorm(matrix)];
  let [count, isMet] = [0, false];
  lsqr(
    rectangularOf(matrix),
    solve,
    new Float64Array(matrix.columns),
    rhs.slice(),
    ({ residual, preconditionedGradient }) => {
      isMet = preconditionedGradient <= 1e-8 * frobenius * residual;
      return ++count < 1000 && !isMet;
    },
  );
  return isMet ? count : Number.NaN;
}

const LSQR_FORMS = [
  ['balanced', 34, 'small'],
  ['one-level', 136, 'medium'],
] as const;

const LS_SCHWARZ: Experiment[] = [
  ...LSQR_FORMS.map(
    ([form, published, size]): Experiment => ({
      paper: 'aldaas-jolivet',
      table: '2',
      setting: 'ls-schwarz, lp_stocfor3, 256 parts',
      size,
      figures: [steps(`LSQR steps, ${form}`, published, 1.3 * published)],
      async run(bench): Promise<number[]> {
        const matrix = await collectionMatrix(bench, 'lp_stocfor3');
        return overSeeds(size, (seed) => [
          lsqrSteps(matrix, { parts: 256, form, seed }, uniformVector(matrix.rows, seed)),
        ]);
      },
    }),
  ),
  {
    paper: 'aldaas-jolivet',
    table: '3',
    setting: 'ls-schwarz, lp_stocfor3, 256 parts',
    size: 'medium',
    figures: [steps('GMRES(100) steps, deflated', 21, 1.3 * 21)],
    async run(bench): Promise<number[]> {
      const matrix = await collectionMatrix(bench, 'lp_stocfor3');
      const transposed = adjoint(matrix);
      const { operator } = product(transposed, matrix);
      return medianOfThree((seed) => {
        const { solve } = lsSchwarz(matrix, { parts: 256, form: 'deflated', seed });
        return [
          countSteps(operator, solve, transposed.times(uniformVector(matrix.rows, seed)), {
            krylov: fgmres,
            restart: 100,
            tolerance: 1e-8,
          }),
        ];
      });
    },
  },
];

const nystromSchur = (size: Size, rows: [rank: number, published: number][]): Experiment => ({
  paper: 'aldaas-rees',
  table: '8',
  setting: 'nystrom-schur, s3rmt3m3, 64 parts',
  size,
  figures: rows.map(([rank, count]) => steps(`CG steps, rank ${rank}`, count, 1.25 * count)),
  async run(bench): Promise<number[]> {
    const matrix = await collectionMatrix(bench, 's3rmt3m3');
    return overSeeds(size, (seed) => {
      const { domains, separator } = dissect(graphOf(matrix), 64, seed);
      const blocks = eliminating(
        submatrix(matrix, joined([...domains, separator])),
        matrix.rows - separator.length,
        ldl,
      );
      const [operator, [rhs]] = [
        operatorOf<Flat, unknown>(blocks.C.space, blocks.schur),
        gaussianVectors(separator.length, 1, 9 + seed),
      ];
      const counting = { krylov: conjugateGradients('preconditioned'), tolerance: 1e-6 };
      return rows.map(([rank]) => countSteps(operator, separatorInverse(blocks, rank, seed).solve, rhs, counting));
    });
  },
});

const NYSTROM_SCHUR = [
  nystromSchur('medium', [
    [0, 441],
    [5, 244],
    [10, 203],
    [40, 53],
    [80, 30],
  ]),
  nystromSchur('small', [[20, 98]]),
];

/** Of the matrix in two halves, preconditioned with an exact leading block. */
function leastEigenvalue(matrix: SparseMatrix, rowEntries: number): number {
  const half = matrix.rows / 2;
  const approximate = galerkin(matrix, adjoint(blockFsai(matrix, half, { rowEntries, tolerance: 0 })));
  // The eigenvalues are 1 and 1 +- eta, where eta^2 is the largest of I - S~^-1 S.
  const { values } = errorModes(half, eliminating(matrix, half, ldl).schur, ldl(approximate).solve, {
    count: 3,
    tolerance: 1e-6,
    restarts: 30,
  });
  return 1 - Math.sqrt(Math.max(0, values[0] ?? 0));
}

const MFLR = [
  [30, 0.0249],
  [60, 0.0558],
  [90, 0.0863],
].map(
  ([rowEntries, published]): Experiment => ({
    paper: 'franceschini',
    table: '1',
    setting: `mflr, bcsstk38 halved, exact leading block, ${rowEntries} a row`,
    size: rowEntries === 30 ? 'small' : 'medium',
    figures: [{ quantity: 'least eigenvalue', published, range: [published / 2.5, published * 2.5] } satisfies Figure],
    async run(bench): Promise<number[]> {
      const given = await collectionMatrix(bench, 'bcsstk38');
      const matrix = submatrix(
        scaled(
          given,
          diagonalOf(given).map((value) => value ** -0.5),
        ),
        bandOrder(graphOf(given)),
      );
      return [leastEigenvalue(matrix, rowEntries)];
    },
  }),
);

const THEORY = { table: '', size: 'small' } as const;

/** What the papers' theory promises in the limit. These need no matrix of the collection. */
const LIMITS: Experiment[] = [
  {
    ...THEORY,
    paper: 'aldaas-jolivet',
    setting: 'ls-schwarz with every local eigenvector is exact',
    figures: [steps('LSQR steps', 1, 1)],
    async run(): Promise<number[]> {
      const matrix = stacked(laplacian([12, 12], -1), laplacian([144]));
      return [lsqrSteps(matrix, { parts: 6, tau: 1e9 }, uniformVector(matrix.rows, 1))];
    },
  },
  {
    ...THEORY,
    paper: 'aldaas-rees',
    setting: 'nystrom (Algorithm 3.1) is exact on a matrix of its own rank',
    figures: [errorBelow('error of 6 eigenvalues', 1e-8)],
    async run(): Promise<number[]> {
      const matrix = diagonalMatrix(new Float64Array(200).map((_, i) => (i < 6 ? 2 ** -i : 0)));
      const probes = gaussianVectors(matrix.rows, 6, 1);
      const { values } = nystrom(probes, mapped(matrix.apply, probes));
      return [Math.max(...probes.map((_, i) => Math.abs(values[i] * 2 ** i - 1)))];
    },
  },
  {
    ...THEORY,
    paper: 'franceschini',
    setting: 'mflr with full rows and an exact leading block is exact',
    figures: [errorBelow('1 less the least eigenvalue', 1e-6)],
    run: async () => [1 - leastEigenvalue(laplacian([8, 8]), 32)],
  },
];

export const COLLECTED: Experiment[] = [...LIMITS, ...LS_SCHWARZ, ...NYSTROM_SCHUR, ...MFLR];
