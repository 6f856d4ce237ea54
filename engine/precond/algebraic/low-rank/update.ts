/**
 * Low-rank updates of a preconditioner P (Beddig 2024, sections 4.1, 4.3 and 4.4). With I - alpha A P = U V^H roughly, it
 * becomes alpha P (I + U (I - V^H U)^-1 V^H). U and V come from random sampling with one power step (Algorithm 2.2), or
 * with a growing rank (Algorithm 2.3), from Arnoldi's method (Algorithm 2.4), or from that and a projection (4.13).
 * Needs: a fixed, linear P, and its adjoint for all but plain Arnoldi. Stores: 2 rank vectors for each update.
 */
import { complex, ONE } from '../../../complex.ts';
import { mapped } from '../../../linalg/dense/columns.ts';
import {
  type ComplexColumns,
  complexAdjoint,
  complexInverse,
  complexTimes,
  identityMinus,
} from '../../../linalg/dense/complex-matrix.ts';
import { type Flat, type FlatSpace, norm } from '../../../linalg/flat-space.ts';
import { arnoldiSteps, orthogonalise, type Projection, weighted } from '../../../linalg/krylov/arnoldi.ts';
import type { Mapping } from '../../../linalg/operator.ts';
import { gaussianVectors } from '../../../linalg/random.ts';
import { Unsuitable } from '../../../linalg/unsuitable.ts';
import type { Inverse } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { errorOf } from './symmetric.ts';

export interface Updatable {
  space: FlatSpace;
  apply: Mapping<Flat>;
  applyAdjoint: Mapping<Flat>;
}

export type UpdateSettings = Pick<AlgebraicSettings, 'rank' | 'alpha' | 'updates' | 'accuracy' | 'form' | 'seed'>;

/** P (I + U core V^H) */
function followedBy(space: FlatSpace, inverse: Inverse, u: Flat[], core: ComplexColumns, v: Flat[]): Inverse {
  const [between, coreAdjoint] = [space.allocate(), complexAdjoint(core)];
  const { solveAdjoint } = inverse;
  return {
    solve(input, output): void {
      space.combine(between, [[input, ONE], ...weighted(u, complexTimes(core, space.dots(v, input)))]);
      inverse.solve(between, output);
    },
    solveAdjoint:
      solveAdjoint &&
      ((input, output) => {
        solveAdjoint(input, output);
        space.combine(output, [[output, ONE], ...weighted(v, complexTimes(coreAdjoint, space.dots(u, output)))]);
      }),
    entries: inverse.entries + space.size * (u === v ? 1 : 2) * u.length,
    notes: inverse.notes,
  };
}

/** P (I + V ((I - H)^-1 - I) V^H), where V H V^H pictures I - A P. */
export function withProjection(space: FlatSpace, inverse: Inverse, { basis, projected }: Projection): Inverse {
  if (basis.length === 0) return inverse;
  const resolvent = complexInverse(identityMinus(projected));
  const core = projected.map((column) => complexTimes(resolvent, column));
  return followedBy(space, inverse, basis, core, basis);
}

function extended(space: FlatSpace, basis: Flat[], vectors: Flat[]): Flat[] {
  for (const vector of vectors)
    if (basis.length < space.size && orthogonalise(space, basis, vector) > 1e-10) basis.push(vector);
  return basis;
}

const BLOCK = 5;

/** Adds blocks until fresh samples show that the range holds all but the part `accuracy` of the error. */
function growingRange(space: FlatSpace, error: Mapping<Flat>, most: number, accuracy: number, seed: number): Flat[] {
  const basis: Flat[] = [];
  for (let block = 0; BLOCK * block < most; block++) {
    const samples = mapped(
      error,
      gaussianVectors(space.size * space.width, Math.min(BLOCK, most - basis.length), seed + block),
    );
    const whole = Math.hypot(...samples.map(norm));
    const left = samples.map((y) => space.combine(y, [[y, ONE], ...weighted(basis, space.dots(basis, y), -1)]));
    if (Math.hypot(...left) <= accuracy * whole) break;
    extended(space, basis, samples);
  }
  return basis;
}

function updatedOnce({ space, apply, applyAdjoint }: Updatable, given: Inverse, settings: UpdateSettings): Inverse {
  const { rank = 20, alpha = 1, accuracy, form = accuracy ? 'random' : 'arnoldi', seed = 1 } = settings;
  const relaxed =
    (solve: Mapping<Flat>): Mapping<Flat> =>
    (input, output) => {
      solve(input, output);
      if (alpha !== 1) space.combine(output, [[output, complex(alpha)]]);
    };
  const solveAdjoint = given.solveAdjoint && relaxed(given.solveAdjoint);
  const inverse = { ...given, definite: false, solve: relaxed(given.solve), solveAdjoint };
  const length = space.size * space.width;
  const error = errorOf(length, apply, inverse.solve);
  if (form === 'arnoldi') return withProjection(space, inverse, arnoldiSteps(space, error, rank, seed));
  if (!solveAdjoint) throw new Unsuitable('its preconditioner has no adjoint');
  const errorAdjoint = errorOf(length, solveAdjoint, applyAdjoint);
  const rangeOf = (map: Mapping<Flat>, vectors: Flat[]): Flat[] => extended(space, [], mapped(map, vectors));
  let u: Flat[];
  if (form === 'projected') u = arnoldiSteps(space, error, rank, seed).basis;
  else if (accuracy) u = growingRange(space, error, rank, accuracy, 1000 * seed);
  else u = rangeOf(error, rangeOf(errorAdjoint, rangeOf(error, gaussianVectors(length, rank, seed))));
  const v = mapped(errorAdjoint, u);
  return followedBy(space, inverse, u, complexInverse(identityMinus(u.map((column) => space.dots(v, column)))), v);
}

export function updated(matrix: Updatable, inverse: Inverse, settings: UpdateSettings = {}): Inverse {
  const { updates = 1, seed = 1 } = settings;
  let latest = inverse;
  for (let i = 0; i < updates; i++) {
    latest = updatedOnce(matrix, latest, { ...settings, alpha: i === 0 ? settings.alpha : 1, seed: seed + 100 * i });
  }
  return latest;
}
