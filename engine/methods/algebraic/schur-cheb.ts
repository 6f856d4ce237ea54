/**
 * The eigenpairs of A x = value M x up to a bound, from Schur-complement eigenvectors at Chebyshev nodes and a
 * Rayleigh-Ritz projection (Xu 2023, section 4.2 and Algorithm 24). Only the subdomains are factorised.
 * Needs: A real symmetric, M positive definite. Stores: those factors, and `nodes` vectors for each eigenvalue.
 */
import { blockGivensQr } from '../../linalg/dense/block-givens.ts';
import { type Columns, gram, mapped, orthonormalised, times } from '../../linalg/dense/columns.ts';
import { type Eigenpairs, pencilEigen } from '../../linalg/dense/symmetric-eigen.ts';
import { rescale, scatter } from '../../linalg/flat-space.ts';
import { graphOf } from '../../linalg/graph/graph.ts';
import { partition, type Substructure, substructure } from '../../linalg/graph/partition.ts';
import { largestEigenpairs } from '../../linalg/krylov/lanczos.ts';
import type { Mapping } from '../../linalg/operator.ts';
import { submatrix, sum } from '../../linalg/sparse/algebra.ts';
import { ldl } from '../../linalg/sparse/ldl.ts';
import type { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { eliminating } from '../../precond/algebraic/schur/blocks.ts';

export interface Pencil {
  stiffness: SparseMatrix;
  mass: SparseMatrix;
}

export interface SchurChebOptions {
  nodes?: number;
  /** To begin with. */
  parts?: number;
  /** How many eigenvalues lie below the bound, if that is known, or else a guess. */
  count?: number;
  /** Gram-Schmidt leaves out dependent vectors, which makes it the quicker. */
  qr?: 'gram-schmidt' | 'block-givens';
}

/** An eigenvalue of the interiors is a pole of what is interpolated, so they keep this far beyond the bound. */
const MARGIN = 1.5;

function divided({ stiffness, mass }: Pencil, bound: number, first: number): Substructure {
  const shifted = sum(stiffness, mass, -MARGIN * bound);
  const graph = graphOf(shifted);
  for (let parts = first; ; parts *= 2) {
    const found = substructure(graph, partition(graph, parts));
    if (parts >= graph.size || ldl(submatrix(shifted, found.order.subarray(0, found.interior))).negatives === 0)
      return found;
  }
}

/** By rising value, with x^T M x = 1. */
export function schurCheb(pencil: Pencil, bound: number, options: SchurChebOptions = {}): Eigenpairs {
  const { nodes = 8, parts = 8, qr = 'gram-schmidt' } = options;
  const { stiffness, mass } = pencil;
  const { order, interior } = divided(pencil, bound, parts);
  const [a, m] = [submatrix(stiffness, order), submatrix(mass, order)];
  let count = Math.max(1, options.count ?? 10);
  const samples: Columns = [];
  for (let j = 0; j < nodes; j++) {
    const node = (bound * (1 + Math.cos((j * Math.PI) / Math.max(1, nodes - 1)))) / 2;
    const { C, F, schur, interior: inside } = eliminating(sum(a, m, -node), interior, ldl);
    const negated: Mapping<Float64Array> = (input, output) => {
      schur(input, output);
      rescale(output, -1);
    };
    const lowest = (wanted: number): Eigenpairs =>
      largestEigenpairs(C.rows, negated, { count: wanted, band: 4, tolerance: 1e-6, restarts: 200 });
    let pairs = lowest(j === 0 ? count + 1 : count);
    if (j === 0) {
      // At the bound, the Schur complement has a negative eigenvalue for each one that is wanted.
      while (pairs.values.length < C.rows && pairs.values.every((value) => value > 0))
        pairs = lowest(2 * pairs.values.length);
      count = pairs.values.filter((value) => value > 0).length;
    }
    for (const y of pairs.vectors.slice(0, count)) {
      const sample = new Float64Array(a.rows);
      inside.solve(rescale(F.times(y), -1), sample.subarray(0, interior));
      sample.set(y, interior);
      samples.push(sample);
    }
    if (count === 0) return { values: [], vectors: [] };
  }
  const basis =
    qr === 'block-givens' && samples.length <= a.rows ? blockGivensQr(samples).q : orthonormalised(samples, 1e-10);
  const { values, vectors } = pencilEigen(gram(basis, mapped(a.apply, basis)), gram(basis, mapped(m.apply, basis)));
  const modes = times(basis, vectors.slice(0, count));
  return {
    values: values.slice(0, count),
    vectors: modes.map((mode) => scatter(mode, order, new Float64Array(a.rows))),
  };
}
