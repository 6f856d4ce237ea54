import { addScaled, type Flat, type FlatSpace } from '../../../linalg/flat-space.ts';
import { gmres } from '../../../linalg/krylov/gmres.ts';
import { innerSolver } from '../../../linalg/krylov/inner.ts';
import { type Mapping, operatorOf } from '../../../linalg/operator.ts';
import { blocksOf } from '../../../linalg/sparse/algebra.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import type { Build, Inverse } from '../inverse.ts';

/** [B F; E C], with an inverse of B, and so with the Schur complement S = C - E B^-1 F. */
export interface Blocks extends ReturnType<typeof blocksOf> {
  interior: Inverse;
  schur: Mapping<Flat>;
  /** The inverse of the whole from one of S, by block elimination. */
  around(solveSchur: Mapping<Flat>): Mapping<Flat>;
}

export function eliminating(matrix: SparseMatrix, leading: number, invert: Build): Blocks {
  const { B, F, E, C } = blocksOf(matrix, leading);
  const [interior, { space }] = [invert(B), matrix];
  const [[f, u], g] = [B.space.allocateMany(2), C.space.allocate()];
  const extend = (boundary: Flat): Flat => {
    F.apply(boundary, f);
    interior.solve(f, u);
    return u;
  };
  const schur: Mapping<Flat> = (input, output) => {
    C.apply(input, output);
    E.addProduct(extend(input), output, -1);
  };
  const around: Blocks['around'] = (solveSchur) => (input, output) => {
    const [upper, lower] = [space.slice(output, 0, leading), space.slice(output, leading)];
    interior.solve(space.slice(input, 0, leading), upper);
    g.set(space.slice(input, leading));
    E.addProduct(upper, g, -1);
    solveSchur(g, lower);
    addScaled(upper, -1, extend(lower));
  };
  return { B, F, E, C, interior, schur, around };
}

/** So many steps of GMRES, which vary with the right-hand side. With none, it is the preconditioner itself. */
export function innerGmres(
  space: FlatSpace,
  apply: Mapping<Flat>,
  precondition: Mapping<Flat>,
  steps: number,
): Mapping<Flat> {
  if (steps === 0) return precondition;
  const operator = operatorOf<Flat, FlatSpace>(space, apply);
  return innerSolver(operator, gmres.create(operator, precondition, steps), { iterations: steps, tolerance: 1e-10 });
}
