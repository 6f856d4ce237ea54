/**
 * Multilevel deflation with CSLP (Erlangga and Nabben 2008; Chen, Dwarka and Vuik 2024):
 * P = B^-1 (I - A Q) + Q, with Q = Z E^-1 Z^T. E is the same operator on the next coarser level, and is solved
 * roughly by FGMRES under the same preconditioner. On the coarsest level P is B^-1 alone, with a small shift.
 */
import { type Complex, complex, ONE } from '../../complex.ts';
import type { Level } from '../../operator/level.ts';
import type { Scaling, Step } from '../../operator/sweeper.ts';
import { prolongation, restriction } from '../../operator/transfer.ts';
import type { Vector } from '../../operator/vector-space.ts';
import { fgmresCycle, type PreconditionedStep } from '../fgmres.ts';
import { fitInverse, type PolynomialOperands, polynomialSteps, worstResidual } from '../polynomial.ts';
import { spectrumOutline } from '../spectrum.ts';
import { fitInterpolation } from './interpolation.ts';
import { innerRestart, innerVectors, slotBytes } from './layout.ts';
import type { CslpTuning, Tuning } from './tuning.ts';

export interface Stage {
  level: Level;
  kappas: Complex[];
}

/** A fit whose residual exceeds this somewhere would amplify those modes. */
const WORST_RESIDUAL = 1.5;
/** Fitted to less, an interpolation is free to misbehave outside its band. */
const NARROWEST_BAND = 0.8;
const [V, DIRECTION, IMAGE, FIRST_BUFFER, SECOND_BUFFER] = [0, 1, 2, 3, 4];
const FINISH: Step = { kind: 'apply', input: DIRECTION, output: IMAGE };

function cslpSteps({ level, kappas }: Stage, tuning: CslpTuning, operands: PolynomialOperands): Step[] {
  const scaling: Scaling = [tuning.offset, 1, 1];
  const operator = { shift: complex(1, tuning.shift), scaling };
  const outline = spectrumOutline(level, kappas, operator.shift, scaling);
  for (let degree = tuning.degree; ; degree = Math.ceil(degree / 2)) {
    const polynomial = fitInverse(outline, degree);
    if (degree === 1 || worstResidual(polynomial, outline) < WORST_RESIDUAL)
      return polynomialSteps(polynomial, operator, operands);
  }
}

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
      level.residual(solution, residual, rhs);
      norm = space.norm(residual);
    }
    if (iterations === 0) space.clear(solution);
  };
  return { rhs, solution, solve };
}

/** The preconditioner of the first stage. `scratch` is an address with `scratchBytes` free behind it. */
export function deflationStep([stage, ...coarser]: Stage[], tuning: Tuning, scratch: number): PreconditionedStep {
  const { sweeper, space, physics } = stage.level;
  if (coarser.length === 0) {
    return sweeper.program([...cslpSteps(stage, tuning.coarsest, { rhs: V, buffers: [DIRECTION, IMAGE] }), FINISH]);
  }
  const coarse = coarseSolver(coarser, tuning, scratch);
  const [fineMesh, coarseMesh] = [stage, coarser[0]].map(({ level }) => ({
    mesh: level.physics.mesh,
    space: level.space,
  }));
  const interpolation = fitInterpolation(Math.max(NARROWEST_BAND, tuning.wavenumber * physics.mesh.step));
  const restrict = restriction(fineMesh, coarseMesh, interpolation, 4);
  const prolong = prolongation(fineMesh, coarseMesh, interpolation);
  const smooth = sweeper.program([
    { kind: 'recur', input: DIRECTION, output: IMAGE, rhs: V, rhsWeight: ONE, operatorWeight: -1 },
    ...cslpSteps(stage, tuning.smoother, { rhs: IMAGE, buffers: [FIRST_BUFFER, SECOND_BUFFER], sum: DIRECTION }),
    FINISH,
  ]);
  const secondBuffer = scratch + slotBytes(physics.mesh, space.machine.precision);
  return (v, direction, image) => {
    restrict(v, coarse.rhs, image);
    coarse.solve();
    prolong(coarse.solution, direction, image);
    smooth(v, direction, image, scratch, secondBuffer);
  };
}
