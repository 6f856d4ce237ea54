/** Xu (2023). */
import { blockGivensQr } from '../../../engine/linalg/dense/block-givens.ts';
import { type Columns, gram, identityColumns, mapped, times } from '../../../engine/linalg/dense/columns.ts';
import { pencilEigen } from '../../../engine/linalg/dense/symmetric-eigen.ts';
import { norm } from '../../../engine/linalg/flat-space.ts';
import { dissect } from '../../../engine/linalg/graph/dissection.ts';
import { graphOf } from '../../../engine/linalg/graph/graph.ts';
import { joined } from '../../../engine/linalg/indices.ts';
import { fgmres } from '../../../engine/linalg/krylov/gmres.ts';
import { gaussianVectors } from '../../../engine/linalg/random.ts';
import { submatrix } from '../../../engine/linalg/sparse/algebra.ts';
import { diagonalMatrix } from '../../../engine/linalg/sparse/builder.ts';
import { laplacian } from '../../../engine/linalg/sparse/laplacian.ts';
import { ldl } from '../../../engine/linalg/sparse/ldl.ts';
import { schurCheb } from '../../../engine/methods/algebraic/schur-cheb.ts';
import { eliminating } from '../../../engine/precond/algebraic/schur/blocks.ts';
import { gemslr } from '../../../engine/precond/algebraic/schur/gemslr.ts';
import { valueAt } from '../../../engine/precond/algebraic/schur/hermite-remez.ts';
import { polynomialInverse } from '../../../engine/precond/algebraic/schur/poly-schur.ts';
import { blockJacobi, rapMilu, schurIlu } from '../../../engine/precond/algebraic/schur/two-level-ilu.ts';
import type { Experiment } from './experiment.ts';
import { countSteps, errorBelow, medianOfThree, steps } from './sparse-counting.ts';
import { pmlCube } from './sparse-matrices.ts';

const FGMRES = { krylov: fgmres, restart: 50, tolerance: 1e-6 };

const TWO_LEVEL = (
  [
    ['block-jacobi', blockJacobi, 229],
    ['schur-ilu', schurIlu, 175],
    ['rap-milu', rapMilu, 154],
  ] as const
).map(
  ([name, build, published]): Experiment => ({
    paper: 'xu',
    table: '3.3',
    setting: `${name}, 128^3 Laplacian, 4 parts, ILU(0)`,
    size: 'large',
    figures: [steps('FGMRES(50) steps', published, 1.3 * published)],
    async run(): Promise<number[]> {
      const matrix = laplacian([128, 128, 128]);
      const rhs = matrix.times(new Float64Array(matrix.rows).fill(1));
      return [
        countSteps(matrix.operator, build(matrix, { parts: 4, pattern: true }).solve, rhs, {
          ...FGMRES,
          tolerance: 1e-8,
        }),
      ];
    },
  }),
);

const GEMSLR = (
  [
    [20, 0, 9, 3.4, 'medium'],
    [30, 0, 20, 3.81, 'medium'],
    [40, 5, 36, 3.52, 'large'],
    [50, 5, 42, 3.79, 'large'],
  ] as const
).map(
  ([n, rank, published, fill, size]): Experiment => ({
    paper: 'xu',
    table: '3.6',
    setting: `gemslr, ${n}^3 PML cube, rank ${rank}`,
    size,
    figures: [
      steps('FGMRES(50) steps', published, 2 * published),
      { quantity: 'fill', published: fill, range: [0, 4] },
      ...(n === 30 ? [{ quantity: 'unshifted steps / shifted', published: 12, range: [1, 1000] as const }] : []),
    ],
    async run(): Promise<number[]> {
      const matrix = pmlCube(n);
      const trial = (shift: number, seed: number, most?: number): number[] => {
        const { solve, entries } = gemslr(matrix, { rank, shift, seed, drop: 0.01 });
        const rhs = matrix.times(gaussianVectors(2 * matrix.rows, 1, seed)[0]);
        return [countSteps(matrix.operator, solve, rhs, { ...FGMRES, most }), entries / matrix.entries];
      };
      const figures = medianOfThree((seed) => trial(0.05, seed));
      return n === 30 ? [...figures, (trial(0, 1, 250)[0] || 250) / figures[0]] : figures;
    },
  }),
);

const largestGap = (a: Columns, b: Columns): number =>
  Math.max(...a.map((column, j) => norm(column.map((value, i) => value - b[j][i])) / norm(b[j])));

/** The eigenvalues of I - S~^-1 S, against (3.56). */
function residualEigenvalues(): number {
  const [matrix, rank] = [laplacian([23, 19]), 5];
  const { domains, separator } = dissect(graphOf(matrix), 4);
  const { C, schur } = eliminating(
    submatrix(matrix, joined([...domains, separator])),
    matrix.rows - separator.length,
    ldl,
  );
  const { solve, coefficients } = polynomialInverse(C.rows, schur, ldl(C), { rank, tolerance: 1e-12 });
  const unit = identityColumns(C.rows);
  const dense = mapped(schur, unit);
  const ofH = pencilEigen(dense, mapped(C.apply, unit)).values.map((value) => 1 - value);
  const expected = Float64Array.from(ofH, (value, i) =>
    i < rank ? 0 : 1 - (1 - value) * valueAt(coefficients, value),
  ).sort();
  const found = pencilEigen(mapped(schur, mapped(solve, dense)), dense)
    .values.map((value) => 1 - value)
    .reverse();
  return Math.max(...found.map((value, i) => Math.abs(value - expected[i])));
}

function eigenvalueError(shape: [number, number], count: number, nodes: number, parts: number): number {
  const [first, second] = shape.map((n) =>
    Array.from({ length: n }, (_, i) => 4 * Math.sin((Math.PI * (i + 1)) / (2 * n + 2)) ** 2),
  );
  const exact = Float64Array.from(first.flatMap((a) => second.map((b) => a + b))).sort();
  const stiffness = laplacian(shape);
  const mass = diagonalMatrix(new Float64Array(stiffness.rows).fill(1));
  const { values } = schurCheb({ stiffness, mass }, (exact[count - 1] + exact[count]) / 2, { nodes, parts, count });
  return values.length === count ? Math.max(...values.map((value, i) => Math.abs(value / exact[i] - 1))) : Number.NaN;
}

const SCHUR_CHEB = (
  [
    [[65, 64], 20, 4, 16, 8e-5, 'medium'],
    [[65, 64], 20, 8, 16, 5e-11, 'medium'],
    [[257, 256], 100, 4, 64, 5.1e-4, 'large'],
    [[257, 256], 100, 8, 32, 2.3e-9, 'large'],
  ] as const
).map(
  ([[nx, ny], count, nodes, parts, published, size]): Experiment => ({
    paper: 'xu',
    table: '4.1',
    setting: `schur-cheb, ${nx} x ${ny}, ${nodes} nodes${size === 'large' ? '' : ', against an independent run'}`,
    size,
    figures: [{ quantity: `error of ${count} eigenvalues`, published, range: [0, 10 * published] }],
    run: async () => [eigenvalueError([nx, ny], count, nodes, parts)],
  }),
);

export const XU: Experiment[] = [
  ...TWO_LEVEL,
  ...GEMSLR,
  {
    paper: 'xu',
    table: '3.56',
    setting: 'poly-schur with exact interior solves (an equation)',
    size: 'small',
    figures: [errorBelow('residual eigenvalues', 1e-8)],
    run: async () => [residualEigenvalues()],
  },
  ...SCHUR_CHEB,
  {
    paper: 'xu',
    table: '4.8',
    setting: 'block-givens, 500 x 40; only timings are published',
    size: 'small',
    figures: [errorBelow('orthogonality', 1e-12), errorBelow('residual', 1e-12)],
    async run(): Promise<number[]> {
      const matrix = gaussianVectors(500, 40, 1);
      const { q, r } = blockGivensQr(matrix);
      return [largestGap(gram(q, q), identityColumns(40)), largestGap(times(q, r), matrix)];
    },
  },
];
