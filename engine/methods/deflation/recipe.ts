/**
 * The default preconditioner: multilevel deflation (Dwarka and Vuik 2022; Chen 2025) with polynomial CSLP as its
 * smoother, rediscretised levels, and a rough FGMRES on each. On the coarsest level it is CSLP alone, with a small shift.
 * Needs: any discretisation. Stores: `scratchBytes`. Stops: each level at the tuning's tolerance or iterations.
 */
import { transferBetween } from '../../grid/transfer.ts';
import { fgmresIn } from '../../linalg/krylov/gmres.ts';
import { innerSolver } from '../../linalg/krylov/inner.ts';
import type { Preconditioner, Transfer } from '../../linalg/operator.ts';
import type { Discretisation } from '../../physics/discretisation.ts';
import { type CoarseSolver, type DeflatedLevel, deflation } from '../../precond/deflation.ts';
import { cslpSteps } from '../polynomial-cslp.ts';
import { fitInterpolation } from './interpolation.ts';
import { innerVectors, slotBytes } from './layout.ts';
import type { Tuning } from './tuning.ts';

/** Fitted to less, an interpolation is free to misbehave outside its band. */
const NARROWEST_BAND = 0.8;

const withinGround = ({ restrict, prolong }: Transfer, fine: Discretisation, coarse: Discretisation): Transfer => ({
  restrict(input, output, spare): void {
    restrict(input, output, spare);
    coarse.clearAir?.(output);
  },
  prolong(input, output, spare): void {
    prolong(input, output, spare);
    fine.clearAir?.(output);
  },
});

/** `scratch` is an address with `scratchBytes` free behind it. `inverse` replaces CSLP on the coarsest level. */
export function deflatedCslp(
  levels: Discretisation[],
  tuning: Tuning,
  scratch: number,
  inverse?: Preconditioner,
): Preconditioner {
  const coarsest = levels[levels.length - 1];
  let free = scratch;
  const deflated = levels.slice(1).map((coarse, i): DeflatedLevel => {
    const [fine, start, slot] = [levels[i], free, slotBytes(coarse.mesh, coarse.space.machine.precision)];
    const vectors = Array.from({ length: innerVectors(coarse === coarsest) }, (_, n) => start + n * slot);
    const [rhs, solution, residual, ...basis] = vectors;
    free += vectors.length * slot;
    const limits = { tolerance: tuning.coarseTolerance, iterations: tuning.coarseIterations, residual };
    const band = Math.max(NARROWEST_BAND, tuning.wavenumber * fine.mesh.step);
    return {
      transfer: withinGround(transferBetween(fine, coarse, fitInterpolation(band)), fine, coarse),
      smooth: fine.correction(cslpSteps(fine, tuning.contrast, tuning.smoother), start),
      coarseSolver: (precondition): CoarseSolver => ({
        ...{ rhs, solution },
        solve: innerSolver(coarse, fgmresIn(basis, coarse, precondition), limits),
      }),
    };
  });
  return deflation(deflated, inverse ?? coarsest.inverse(cslpSteps(coarsest, tuning.contrast, tuning.coarsest)));
}
