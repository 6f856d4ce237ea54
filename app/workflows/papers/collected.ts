/** Al Daas, Jolivet and Scott (2022); Al Daas, Rees and Scott (2021); Franceschini et al. (2018). */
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
import { adjoint, galerkin, product, scaled, submatrix } from '../../../engine/linalg/sparse/algebra.ts';
import { ldl } from '../../../engine/linalg/sparse/ldl.ts';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { diagonalOf, frobeniusNorm } from '../../../engine/linalg/sparse/properties.ts';
import { rectangularOf } from '../../../engine/methods/algebraic/least-squares.ts';
import { blockFsai } from '../../../engine/precond/algebraic/approximate/fsai.ts';
import { errorModes } from '../../../engine/precond/algebraic/low-rank/symmetric.ts';
import { lsSchwarz } from '../../../engine/precond/algebraic/ls-schwarz.ts';
import { eliminating } from '../../../engine/precond/algebraic/schur/blocks.ts';
import { separatorInverse } from '../../../engine/precond/algebraic/schur/nystrom-schur.ts';
import type { Experiment, Figure, Size } from './experiment.ts';
import { collectionMatrix, countSteps, medianOfThree, overSeeds, steps, uniformVector } from './sparse-counting.ts';

/** Stops as the authors' options do: by the preconditioned gradient, and the exact Frobenius norm. */
function lsqrSteps(matrix: SparseMatrix, form: string, rhs: Flat, seed: number): number {
  const [{ solve }, frobenius] = [lsSchwarz(matrix, { parts: 256, form, seed }), frobeniusNorm(matrix)];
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
        return overSeeds(size, (seed) => [lsqrSteps(matrix, form, uniformVector(matrix.rows, seed), seed)]);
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
      const half = matrix.rows / 2;
      const approximate = galerkin(matrix, adjoint(blockFsai(matrix, half, { rowEntries, tolerance: 0 })));
      // The eigenvalues are 1 and 1 +- eta, where eta^2 is the largest of I - S~^-1 S.
      const { values } = errorModes(half, eliminating(matrix, half, ldl).schur, ldl(approximate).solve, {
        count: 3,
        tolerance: 1e-6,
        restarts: 30,
      });
      return [1 - Math.sqrt(values[0])];
    },
  }),
);

export const COLLECTED: Experiment[] = [...LS_SCHWARZ, ...NYSTROM_SCHUR, ...MFLR];
