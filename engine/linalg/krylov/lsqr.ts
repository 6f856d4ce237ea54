/**
 * LSQR (Paige and Saunders 1982) for min |b - A x|, preconditioned without factors (Arridge, Betcke and Harhanen 2014).
 * Needs: A and its adjoint, and a fixed, positive definite approximation to (A^H A)^-1.
 * Stores: two vectors of data and four of unknowns. Stops: when told to, or when the bidiagonalisation ends.
 */
import { complex, ONE } from '../../complex.ts';
import type { Mapping } from '../operator.ts';
import type { Space } from '../space.ts';

/** A matrix of any shape, stored or not. */
export interface Rectangular<V> {
  unknowns: Space<V>;
  data: Space<V>;
  apply: Mapping<V>;
  applyAdjoint: Mapping<V>;
}

/** Norms after an iteration, as the recurrences give them. */
export interface LsqrNorms {
  /** Of r = b - A x. */
  residual: number;
  /** Of A^H r. */
  gradient: number;
  /** The same in the preconditioner's norm. */
  preconditionedGradient: number;
}

/** Adds the correction for a residual, which it overwrites, to the solution. */
export function lsqr<V>(
  { unknowns, data, apply, applyAdjoint }: Rectangular<V>,
  precondition: Mapping<V>,
  solution: V,
  u: V,
  proceed: (norms: LsqrNorms) => boolean,
): void {
  const image = data.allocate();
  const [p, v, w, back] = unknowns.allocateMany(4);
  let [alpha, beta, length] = [1, data.norm(u), 0];
  // p is kept unscaled, and v = M^-1 p / alpha.
  const advance = (): void => {
    data.combine(u, [[u, complex(beta > 0 ? 1 / beta : 0)]]);
    applyAdjoint(u, back);
    length = unknowns.combine(p, [
      [p, complex(-beta / alpha)],
      [back, ONE],
    ]);
    precondition(p, v);
    alpha = Math.sqrt(Math.max(0, unknowns.dots([p], v)[0].re));
    if (alpha > 0) unknowns.combine(v, [[v, complex(1 / alpha)]]);
  };
  let phiBar = beta;
  advance();
  unknowns.copy(v, w);
  for (let rhoBar = alpha; alpha > 0; ) {
    apply(v, image);
    beta = data.combine(u, [
      [u, complex(-alpha)],
      [image, ONE],
    ]);
    advance();
    const rho = Math.hypot(rhoBar, beta);
    if (!(rho > 0 && Number.isFinite(rho))) return;
    const [cosine, sine] = [rhoBar / rho, beta / rho];
    unknowns.addTo(solution, w, complex((cosine * phiBar) / rho));
    unknowns.combine(w, [
      [w, complex((-sine * alpha) / rho)],
      [v, ONE],
    ]);
    [rhoBar, phiBar] = [-cosine * alpha, sine * phiBar];
    const factor = phiBar * Math.abs(cosine);
    if (!proceed({ residual: phiBar, gradient: factor * length, preconditionedGradient: factor * alpha })) return;
  }
}
