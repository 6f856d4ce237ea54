/** Every method for a sparse matrix: what it needs, which settings it takes, and how it is built. */
import { InputError } from '../../errors.ts';
import { blockGivensQr } from '../../linalg/dense/block-givens.ts';
import { solveCholesky } from '../../linalg/dense/cholesky.ts';
import { identityColumns, mapped } from '../../linalg/dense/columns.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { Unsuitable } from '../../linalg/unsuitable.ts';
import { absorbing } from '../../precond/algebraic/absorption.ts';
import { correctedFsai } from '../../precond/algebraic/approximate/corrected-fsai.ts';
import { mflr } from '../../precond/algebraic/approximate/mflr.ts';
import { jacobi, polynomial, smoothedJacobi } from '../../precond/algebraic/approximate/stationary.ts';
import { arms } from '../../precond/algebraic/factors/arms.ts';
import { exactFactors, ic, ilu, milu, reducedIlu } from '../../precond/algebraic/factors/ilu.ts';
import { ngilu } from '../../precond/algebraic/factors/ngilu.ts';
import { scheduledIlu } from '../../precond/algebraic/factors/scheduled-ilu.ts';
import { type Inverse, withFullDiagonal } from '../../precond/algebraic/inverse.ts';
import { nystromOf } from '../../precond/algebraic/low-rank/nystrom.ts';
import { updated } from '../../precond/algebraic/low-rank/update.ts';
import { lsSchwarz } from '../../precond/algebraic/ls-schwarz.ts';
import { amgGreedy } from '../../precond/algebraic/multigrid/amg-greedy.ts';
import { amgQr } from '../../precond/algebraic/multigrid/amg-qr.ts';
import { amgr } from '../../precond/algebraic/multigrid/amgr.ts';
import { ddlr1, ddlr2 } from '../../precond/algebraic/schur/ddlr.ts';
import { gemslr } from '../../precond/algebraic/schur/gemslr.ts';
import { mclr } from '../../precond/algebraic/schur/mclr.ts';
import { nystromSchur } from '../../precond/algebraic/schur/nystrom-schur.ts';
import { polySchur } from '../../precond/algebraic/schur/poly-schur.ts';
import { lsc, saddleIlu, simple } from '../../precond/algebraic/schur/saddle-point.ts';
import { blockJacobi, rapMilu, schurIlu } from '../../precond/algebraic/schur/two-level-ilu.ts';
import type { AlgebraicSettings } from '../../precond/algebraic/settings.ts';
import type { Need } from './needs.ts';

export interface AlgebraicMethod {
  /** A method that does not need a square matrix fits by least squares, and inverts A^H A. */
  needs: Need[];
  settings: (keyof AlgebraicSettings)[];
  /** The values of the setting `form`, the default first. */
  forms?: string[];
  build?(matrix: SparseMatrix, settings: AlgebraicSettings): Inverse;
}

const MOST_DENSE_ENTRIES = 2e6;

/** (R^T R)^-1, from the QR factors of the matrix taken as dense. */
function denseQr({ rows, columns, apply }: SparseMatrix): Inverse {
  if (rows * columns > MOST_DENSE_ENTRIES)
    throw new Unsuitable('it treats the matrix as dense, and takes 2,000,000 entries at most');
  const { r } = blockGivensQr(mapped(apply, identityColumns(columns), rows));
  if (r.some((column, j) => Math.abs(column[j]) < 1e-13)) throw new Unsuitable('its columns depend on each other');
  return {
    solve: (input, output) => output.set(solveCholesky(r, input.slice())),
    entries: (columns * (columns + 1)) / 2,
  };
}

const lowRankUpdate: AlgebraicMethod['build'] = (matrix, settings) =>
  updated(matrix, ilu(absorbing(matrix, settings.shift ?? 0.05), settings), settings);

const ANY: Need[] = ['square'];
const REAL: Need[] = ['square', 'real'];
const SYMMETRIC: Need[] = [...REAL, 'symmetric'];
const DEFINITE: Need[] = [...SYMMETRIC, 'positive'];
const DROP = ['drop', 'pattern'] as const;
const TWO_LEVEL = [...DROP, 'parts', 'shift', 'seed'] as const;
const UPDATE = [...DROP, 'rank', 'alpha', 'updates', 'accuracy', 'seed'] as const;
const SKETCHES = ['arnoldi', 'random', 'projected'];
const DDLR: AlgebraicMethod = {
  needs: SYMMETRIC,
  settings: ['parts', 'rank', 'drop', 'innerSteps', 'rowEntries', 'seed'],
  forms: ['exact', 'chebyshev', 'minimal-residual'],
};

export const ALGEBRAIC_METHODS = {
  jacobi: { needs: ANY, settings: [], build: jacobi },
  direct: { needs: ANY, settings: [], build: (matrix) => withFullDiagonal(matrix, exactFactors) },
  ilu: {
    needs: ANY,
    settings: [...DROP, 'shift'],
    build: (matrix, settings) =>
      withFullDiagonal(absorbing(matrix, settings.shift ?? 0), (full) => ilu(full, settings)),
  },
  milu: { needs: ANY, settings: [...DROP, 'lump'], build: milu },
  ic: { needs: DEFINITE, settings: [...DROP], build: ic },
  'scheduled-ilu': { needs: ANY, settings: [...DROP, 'threads'], build: scheduledIlu },
  'reduced-ilu': { needs: ANY, settings: [...DROP], build: reducedIlu },
  ngilu: { needs: ANY, settings: ['drop', 'shape'], build: ngilu },
  arms: { needs: ANY, settings: ['drop', 'theta', 'levels'], build: arms },
  polynomial: { needs: [...ANY, 'dominant'], settings: ['degree', 'drop'], build: polynomial },
  'smoothed-jacobi': { needs: [...ANY, 'dominant'], settings: ['shape', 'sweeps'], build: smoothedJacobi },
  'amg-greedy': { needs: [...REAL, 'positive'], settings: ['theta', 'sweeps', 'levels'], build: amgGreedy },
  amgr: {
    needs: [...DEFINITE, 'dominant'],
    settings: ['theta', 'sweeps', 'levels'],
    forms: ['symmetric', 'one-sided'],
    build: amgr,
  },
  'amg-qr': {
    needs: DEFINITE,
    settings: ['smoother', 'blockSize', 'levels'],
    forms: ['multiplicative', 'additive'],
    build: amgQr,
  },
  fsai: {
    needs: DEFINITE,
    settings: ['rank', 'rowEntries', 'seed'],
    forms: ['posterior', 'anterior'],
    build: correctedFsai,
  },
  mflr: { needs: DEFINITE, settings: ['levels', 'rank', 'rowEntries', 'drop', 'seed'], build: mflr },
  nystrom: { needs: DEFINITE, settings: ['rank', 'seed'], build: nystromOf },
  'nystrom-schur': { needs: DEFINITE, settings: ['parts', 'rank', 'seed'], build: nystromSchur },
  'poly-schur': {
    needs: DEFINITE,
    settings: ['parts', 'levels', 'rank', 'degree', 'flatness', 'seed'],
    forms: ['plain', 'factorised'],
    build: polySchur,
  },
  ddlr1: { ...DDLR, build: ddlr1 },
  ddlr2: { ...DDLR, build: ddlr2 },
  'block-jacobi': { needs: ANY, settings: [...TWO_LEVEL], build: blockJacobi },
  'schur-ilu': { needs: ANY, settings: [...TWO_LEVEL, 'innerSteps'], build: schurIlu },
  'rap-milu': { needs: ANY, settings: [...TWO_LEVEL, 'innerSteps'], build: rapMilu },
  gemslr: { needs: ANY, settings: ['parts', 'levels', 'rank', 'drop', 'shift', 'innerSteps', 'seed'], build: gemslr },
  mclr: { needs: ANY, settings: ['parts', 'drop', 'rank', 'sweeps', 'shift', 'seed'], build: mclr },
  'lowrank-update': { needs: ANY, settings: [...UPDATE, 'shift'], forms: SKETCHES, build: lowRankUpdate },
  lsc: { needs: REAL, settings: [...UPDATE, 'innerRank'], forms: SKETCHES, build: lsc },
  simple: { needs: REAL, settings: [...UPDATE, 'innerRank'], forms: SKETCHES, build: simple },
  'saddle-ilu': { needs: REAL, settings: [...DROP], build: saddleIlu },
  lsqr: { needs: [], settings: [] },
  'ls-schwarz': {
    needs: ['real', 'tall'],
    settings: ['parts', 'tau', 'rank', 'mostEntries', 'seed'],
    forms: ['balanced', 'one-level', 'deflated'],
    build: lsSchwarz,
  },
  'block-givens': { needs: ['real', 'tall'], settings: [], build: denseQr },
} satisfies Record<string, AlgebraicMethod>;

export type AlgebraicName = keyof typeof ALGEBRAIC_METHODS;

export const ALGEBRAIC_NAMES = Object.keys(ALGEBRAIC_METHODS) as AlgebraicName[];

export function algebraicMethod(name: string): AlgebraicMethod {
  if (Object.hasOwn(ALGEBRAIC_METHODS, name)) return ALGEBRAIC_METHODS[name as AlgebraicName];
  if (name === 'schur-cheb')
    throw new InputError('schur-cheb finds eigenvalues, and solves no system. Use "helmwave resonances".');
  throw new InputError(`There is no method ${JSON.stringify(name)}. Choose from: auto, ${ALGEBRAIC_NAMES.join(', ')}.`);
}
