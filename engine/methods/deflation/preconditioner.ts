/**
 * Multilevel deflation with CSLP (Dwarka and Vuik 2022; Chen 2025):
 * P = B^-1 (I - A Q) + Q, with Q = Z E^-1 Z^T. E is the same operator on the next coarser level, and is solved
 * roughly by FGMRES under the same preconditioner. On the coarsest level P is B^-1 alone, with a small shift.
 */
import { type Complex, ONE } from '../../complex.ts';
import { prolongation, restriction } from '../../grid/transfer.ts';
import { fgmresCycle, type PreconditionedStep } from '../../linalg/krylov/fgmres.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import type { Operation } from '../../physics/acoustic/fused-stencil.ts';
import type { Level } from '../../physics/acoustic/level.ts';
import { cslpCorrection, cslpInverse } from '../polynomial-cslp.ts';
import { fitInterpolation } from './interpolation.ts';
import { innerRestart, innerVectors, slotBytes } from './layout.ts';
import type { Tuning } from './tuning.ts';

export interface Stage {
  level: Level;
  kappas: Complex[];
}

/** Fitted to less, an interpolation is free to misbehave outside its band. */
const NARROWEST_BAND = 0.8;
const [V, DIRECTION, IMAGE, BUFFER] = [0, 1, 2, 3];
const FINISH: Operation = { kind: 'apply', input: DIRECTION, output: IMAGE };

interface CoarseSolver {
  rhs: Vector;
  solution: Vector;
  solve(): void;
}

function coarseSolver(stages: Stage[], tuning: Tuning, scratch: number): CoarseSolver {
  const { level } = stages[0];
  const { space } = level;
  const isCoarsest = stages.length === 1;
  const slot = slotBytes(level.physics.mesh, space.machine.precision);
  const [rhs, solution, ...vectors] = Array.from({ length: innerVectors(isCoarsest) }, (_, i) => scratch + i * slot);
  const directions = vectors.slice(0, innerRestart(isCoarsest));
  const [residual, ...images] = vectors.slice(directions.length);
  const step = deflationStep(stages, tuning, scratch + innerVectors(isCoarsest) * slot);
  const solve = (): void => {
    let norm = space.norm(rhs);
    const target = tuning.coarseTolerance * norm;
    let iterations = 0;
    const proceed = (estimate: number): boolean => ++iterations < tuning.coarseIterations && estimate > target;
    for (let first = true; norm > target; first = false) {
      const basis = [first ? rhs : residual, ...images];
      const { terms, estimate } = fgmresCycle({ space, basis, directions }, step, norm, proceed);
      space.combine(solution, first ? terms : [[solution, ONE], ...terms]);
      if (!(estimate > target) || iterations >= tuning.coarseIterations) return;
      norm = level.residual(solution, residual, rhs);
    }
    if (iterations === 0) space.clear(solution);
  };
  return { rhs, solution, solve };
}

/** The preconditioner of the first stage. `scratch` is an address with `scratchBytes` free behind it. */
export function deflationStep([stage, ...coarser]: Stage[], tuning: Tuning, scratch: number): PreconditionedStep {
  const { level, kappas } = stage;
  const { fused, physics } = level;
  if (coarser.length === 0) {
    const operands = { rhs: V, result: DIRECTION, buffer: IMAGE };
    return fused.program([...cslpInverse(level, kappas, tuning.coarsest, operands), FINISH]);
  }
  const coarse = coarseSolver(coarser, tuning, scratch);
  const [fineMesh, coarseMesh] = [stage, coarser[0]].map(({ level }) => ({
    mesh: level.physics.mesh,
    space: level.space,
  }));
  const interpolation = fitInterpolation(Math.max(NARROWEST_BAND, tuning.wavenumber * physics.mesh.step));
  const restrict = restriction(fineMesh, coarseMesh, interpolation, 4);
  const prolong = prolongation(fineMesh, coarseMesh, interpolation);
  const operands = { rhs: V, result: DIRECTION, buffer: BUFFER, shiftedRhs: IMAGE };
  const smooth = fused.program([...cslpCorrection(level, kappas, tuning.smoother, operands), FINISH]);
  return (v, direction, image) => {
    restrict(v, coarse.rhs, image);
    coarse.solve();
    prolong(coarse.solution, direction, image);
    smooth(v, direction, image, scratch);
  };
}
