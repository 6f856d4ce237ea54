/** Zheng, Xi and Saad; Li and Saad (2017); Beddig (2024). */

import { cholesky, solveCholesky } from '../../../engine/linalg/dense/cholesky.ts';
import { addCombination, identityColumns, mapped, projections } from '../../../engine/linalg/dense/columns.ts';
import type { Flat } from '../../../engine/linalg/flat-space.ts';
import { conjugateGradients } from '../../../engine/linalg/krylov/cg.ts';
import { fgmres } from '../../../engine/linalg/krylov/gmres.ts';
import { gaussianVectors } from '../../../engine/linalg/random.ts';
import { adjoint } from '../../../engine/linalg/sparse/algebra.ts';
import { byRows } from '../../../engine/linalg/sparse/builder.ts';
import { laplacian } from '../../../engine/linalg/sparse/laplacian.ts';
import { ldl } from '../../../engine/linalg/sparse/ldl.ts';
import { ilu } from '../../../engine/precond/algebraic/factors/ilu.ts';
import { updated } from '../../../engine/precond/algebraic/low-rank/update.ts';
import { ddlr1, ddlr2 } from '../../../engine/precond/algebraic/schur/ddlr.ts';
import { mclr } from '../../../engine/precond/algebraic/schur/mclr.ts';
import { upperTriangle } from '../../../engine/precond/algebraic/schur/saddle-point.ts';
import type { Experiment, Size } from './experiment.ts';
import { countSteps, medianOfThree, overSeeds, steps, uniformVector } from './sparse-counting.ts';

const GMRES = { krylov: fgmres, restart: 40, tolerance: 1e-6 };

const MCLR = (
  [
    [32, 0, 2, 6, 'small'],
    [64, 0, 2, 10, 'large'],
    [32, 0.04, 5, 9, 'medium'],
    [64, 0.04, 5, 47, 'large'],
  ] as const
).map(
  ([n, shift, rank, published, size]): Experiment => ({
    paper: 'zheng',
    table: '4.4',
    setting: `mclr, ${n}^3 Laplacian${shift ? ` less ${shift} I` : ''}, rank ${rank}`,
    size,
    figures: [steps('GMRES steps', published, 2 * published)],
    async run(): Promise<number[]> {
      const matrix = laplacian([n, n, n], shift);
      return overSeeds(size, (seed) => [
        countSteps(
          matrix.operator,
          mclr(matrix, { rank, seed }).solve,
          matrix.times(uniformVector(matrix.rows, seed)),
          { ...GMRES, restart: 100 },
        ),
      ]);
    },
  }),
);

const DDLR_GRIDS: { shape: number[]; parts: number; rank: number; shift: number; published: number[]; size: Size }[] = [
  { shape: [128, 128], parts: 2, rank: 8, shift: 0.1, published: [15, 30, 18], size: 'small' },
  { shape: [256, 256], parts: 8, rank: 16, shift: 0.01, published: [34, 69, 38], size: 'medium' },
  { shape: [25, 25, 25], parts: 2, rank: 8, shift: 0.25, published: [11, 17, 29], size: 'medium' },
];

const DDLR = DDLR_GRIDS.flatMap(({ shape, parts, rank, shift, published, size }) =>
  [ddlr1, ddlr2, ddlr1].map((build, row): Experiment => {
    const isShifted = row === 2;
    const counting = isShifted ? GMRES : { krylov: conjugateGradients(), tolerance: 1e-6 };
    const [less, settings] = [isShifted ? shift : 0, { parts, rank: isShifted ? 2 * rank : rank }];
    return {
      paper: 'li-saad',
      table: isShifted ? '5.2' : '5.1',
      setting: `ddlr${row === 1 ? 2 : 1}, ${shape[0]}^${shape.length}${less ? ` less ${less} I` : ''}, ${parts} parts, rank ${settings.rank}`,
      size: row > 0 ? 'medium' : size,
      figures: [steps(isShifted ? 'GMRES(40) steps' : 'CG steps', published[row], published[row])],
      async run(): Promise<number[]> {
        const matrix = laplacian(shape, less);
        return medianOfThree((seed) => [
          countSteps(
            matrix.operator,
            build(matrix, { ...settings, seed }).solve,
            matrix.times(uniformVector(matrix.rows, seed)),
            counting,
          ),
        ]);
      },
    };
  }),
);

const TIGHT = { ...GMRES, tolerance: 1e-8 };

function lowRankError(rank: number): number {
  const matrix = laplacian([16, 16]);
  const [{ solve }, [u, v]] = [ldl(matrix), [1, 2].map((seed) => gaussianVectors(matrix.rows, rank, seed))];
  const spoilt = (left: Flat[], right: Flat[], x: Flat): Flat =>
    addCombination(x.slice(), left, projections(right, x), 0.1);
  const inverse = {
    solve: (input: Flat, output: Flat): void => solve(spoilt(u, v, input), output),
    solveAdjoint: (input: Flat, output: Flat): void => output.set(spoilt(v, u, mapped(solve, [input])[0])),
    entries: 0,
  };
  return countSteps(
    matrix.operator,
    updated(matrix, inverse, { rank, form: 'random' }).solve,
    uniformVector(matrix.rows, 1),
    TIGHT,
  );
}

/** A Laplacian, with the sums of its unknowns held in fours. */
function exactBlocks(): number {
  const [a, d] = [laplacian([16, 16]), byRows(64, 256, 1, (i, row) => [0, 1, 2, 3].map((k) => row.add(4 * i + k, 1)))];
  const [g, { solve }] = [adjoint(d), ldl(a)];
  const whole = byRows(320, 320, 1, (i, row) => {
    row.addRow(i < 256 ? a : d, i % 256);
    if (i < 256) row.addRow(g, i, 1, 0, 256);
  });
  const schur = cholesky(mapped(d.apply, mapped(solve, mapped(g.apply, identityColumns(64), 256)), 64)) ?? [];
  const precondition = upperTriangle(solve, g, (input, output) => output.set(solveCholesky(schur, input.slice())));
  return countSteps(whole.operator, precondition, uniformVector(320, 1), TIGHT);
}

const UPDATE_RANKS = [0, 20, 40, 80];

const BEDDIG: Experiment[] = [
  {
    paper: 'beddig',
    table: '',
    setting: 'what her theory promises; Table 5.13 needs her flow model',
    size: 'small',
    figures: [steps('an error of rank 6, updated', 1, 1), steps('exact blocks in (3.35)', 2, 2)],
    run: async () => [lowRankError(6), exactBlocks()],
  },
  {
    paper: 'beddig',
    table: '',
    setting: '64^2 Laplacian, ILU(0), against an independent run',
    size: 'medium',
    figures: [75, 59, 44, 31].map((count, i) => steps(`GMRES(40) steps, rank ${UPDATE_RANKS[i]}`, count, 1.25 * count)),
    async run(): Promise<number[]> {
      const matrix = laplacian([64, 64]);
      const factors = ilu(matrix, { pattern: true });
      return medianOfThree((seed) =>
        UPDATE_RANKS.map((rank) =>
          countSteps(
            matrix.operator,
            updated(matrix, factors, { rank, seed, form: 'random' }).solve,
            gaussianVectors(matrix.rows, 1, 9 + seed)[0],
            TIGHT,
          ),
        ),
      );
    },
  },
];

export const LOW_RANK: Experiment[] = [...MCLR, ...DDLR, ...BEDDIG];
