/**
 * Two-level Schwarz for the normal equations (Al Daas, Jolivet and Scott 2022, Algorithm 3.1).
 * Needs: a real matrix with no more columns than rows. Gives: an approximation to (A^T A)^-1.
 * Stores: A^T A, exact factors of each overlapping subdomain and of the coarse matrix, and the coarse basis.
 * Long rows fill all of these, so past `mostEntries` the longest count by their squares on the diagonal alone.
 */
import { complex } from '../../complex.ts';
import { countOf } from '../../format.ts';
import type { Columns } from '../../linalg/dense/columns.ts';
import { type Flat, gather } from '../../linalg/flat-space.ts';
import { graphOf } from '../../linalg/graph/graph.ts';
import { partition } from '../../linalg/graph/partition.ts';
import { range } from '../../linalg/indices.ts';
import { largestEigenpairs } from '../../linalg/krylov/lanczos.ts';
import type { Mapping } from '../../linalg/operator.ts';
import {
  adjoint,
  boundedProduct,
  galerkin,
  product,
  shifted,
  stacked,
  submatrix,
} from '../../linalg/sparse/algebra.ts';
import { diagonalMatrix, RowBuilder } from '../../linalg/sparse/builder.ts';
import { type Ldl, ldl } from '../../linalg/sparse/ldl.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { frobeniusNorm } from '../../linalg/sparse/properties.ts';
import { Unsuitable } from '../../linalg/unsuitable.ts';
import { entriesOf, type Inverse, stationaryStep } from './inverse.ts';
import type { AlgebraicSettings } from './settings.ts';

/** The forms `balanced` (2.10) and `one-level` (2.1) are symmetric, and suit LSQR. `deflated` (2.11, 2.9) needs GMRES. */
export type LsSchwarzOptions = Pick<AlgebraicSettings, 'parts' | 'tau' | 'rank' | 'form' | 'mostEntries' | 'seed'>;

interface Subdomain {
  /** Its own columns first, and then the overlap. */
  columns: Int32Array;
  own: number;
  rows: Int32Array;
}

const [NORMAL_SHIFT, SPLITTING_SHIFT] = [1e-10, 1e-8];

/** The distinct columns that some rows reach, after those of `first`. */
function reached({ start, index }: SparseMatrix, rows: Int32Array, first: Iterable<number> = []): Int32Array {
  const found = new Set(first);
  for (const i of rows) for (let k = start[i]; k < start[i + 1]; k++) found.add(index[k]);
  return Int32Array.from(found);
}

const lengthOf = ({ start }: SparseMatrix, i: number): number => start[i + 1] - start[i];

/** Replaces the rows longer than `longest` by a diagonal with the same column norms. */
function shortened(matrix: SparseMatrix, longest: number): SparseMatrix {
  const squares = new Float64Array(matrix.columns);
  const kept = range(0, matrix.rows).filter((i) => {
    if (lengthOf(matrix, i) <= longest) return true;
    for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) squares[matrix.index[k]] += matrix.re[k] ** 2;
    return false;
  });
  if (kept.length === matrix.rows) return matrix;
  return stacked(submatrix(matrix, kept, range(0, matrix.columns)), diagonalMatrix(squares.map(Math.sqrt)));
}

function decompose(
  original: SparseMatrix,
  { parts = Math.ceil(original.columns / 100), mostEntries = 2e7, seed }: LsSchwarzOptions,
): { matrix: SparseMatrix; normal: SparseMatrix; subdomains: Subdomain[]; notes: string[] } {
  const lengths = range(0, original.rows).map((i) => lengthOf(original, i));
  for (let longest = lengths.reduce((a, b) => Math.max(a, b), 1); ; longest = Math.floor(longest / 2)) {
    const matrix = shortened(original, longest);
    const transposed = adjoint(matrix);
    const limit = longest > 1 ? mostEntries : Number.POSITIVE_INFINITY;
    const normal = boundedProduct(transposed, matrix, limit);
    if (!normal) continue;
    let entries = 0;
    const subdomains = partition(graphOf(normal), parts, seed).map((own) => {
      const columns = entries > limit ? own : reached(normal, own, own);
      for (const j of columns) entries += Math.min(columns.length, lengthOf(normal, j));
      return { columns, own: own.length, rows: reached(transposed, own) };
    });
    if (entries > limit) continue;
    const left = countOf(lengths.filter((length) => length > longest).length, 'row');
    const notes = matrix === original ? [] : [`To bound its memory, ls-schwarz took only the diagonal of ${left}.`];
    return { matrix, normal, subdomains, notes };
  }
}

/** The own part of the eigenvectors of (3.7). The overlap is eliminated, so the problem has that part's size. */
function localModes(matrix: SparseMatrix, own: SparseMatrix, subdomain: Subdomain, options: LsSchwarzOptions): Columns {
  const { tau = 0.6, rank = 300, seed } = options;
  const local = submatrix(matrix, subdomain.rows, subdomain.columns);
  const splitting = product(adjoint(local), local);
  const { solve } = ldl(shifted(splitting, complex(SPLITTING_SHIFT * frobeniusNorm(splitting) || 1)));
  const padded = new Float64Array(local.columns);
  const apply: Mapping<Flat> = (input, output) => {
    own.addProduct(input, padded.fill(0), 1);
    solve(padded, padded);
    output.set(padded.subarray(0, own.rows));
  };
  for (let count = Math.min(rank, 48); ; count = Math.min(rank, 3 * count)) {
    // A small part's whole spectrum costs one cycle.
    const wanted = own.rows <= 3 * count ? own.rows : count;
    const pairs = largestEigenpairs(own.rows, apply, {
      count: wanted,
      metric: own.apply,
      tolerance: 1e-10,
      restarts: 3,
      seed,
    });
    const kept = pairs.vectors.filter((_, j) => j < rank && pairs.values[j] > 1 / tau);
    if (kept.length < wanted || wanted >= Math.min(rank, own.rows)) return kept;
  }
}

function oneLevel(subdomains: Subdomain[], factors: Ldl[], restricted: boolean): Mapping<Flat> {
  const locals = subdomains.map(({ columns }) => new Float64Array(columns.length));
  return (input, output) => {
    output.fill(0);
    for (const [i, { columns, own }] of subdomains.entries()) {
      const local = gather(input, columns, locals[i]);
      factors[i].solve(local, local);
      for (let k = 0, end = restricted ? own : columns.length; k < end; k++) output[columns[k]] += local[k];
    }
  };
}

export function lsSchwarz(original: SparseMatrix, options: LsSchwarzOptions = {}): Inverse {
  if (original.im) throw new Unsuitable('the matrix is complex');
  if (original.rows < original.columns) throw new Unsuitable('the matrix has more columns than rows');
  const { form = 'balanced' } = options;
  const { matrix, normal: exact, subdomains, notes } = decompose(original, options);
  const normal = shifted(exact, complex(NORMAL_SHIFT * frobeniusNorm(exact)));
  const factors = subdomains.map(({ columns }) => ldl(submatrix(normal, columns)));
  const local = oneLevel(subdomains, factors, form === 'deflated');
  if (form === 'one-level') return { solve: local, entries: entriesOf(factors), notes };

  const builder = new RowBuilder(normal.rows);
  for (const subdomain of subdomains) {
    const own = subdomain.columns.subarray(0, subdomain.own);
    for (const mode of localModes(matrix, submatrix(normal, own), subdomain, options)) {
      for (const [k, j] of own.entries()) builder.add(j, mode[k]);
      builder.endRow();
    }
  }
  const basis = builder.finish();
  const coarse = ldl(galerkin(normal, adjoint(basis)));
  const correct: Mapping<Flat> = (input, output) => {
    const reduced = basis.times(input);
    coarse.solve(reduced, reduced);
    basis.applyAdjoint(reduced, output);
  };
  const [smooth, balance] = [stationaryStep(normal, local), stationaryStep(normal, correct)];
  const solve: Mapping<Flat> = (input, output) => {
    correct(input, output);
    smooth(input, output);
    if (form === 'balanced') balance(input, output);
  };
  return { solve, unsymmetric: form === 'deflated', entries: entriesOf([...factors, coarse, basis, normal]), notes };
}
