import { InputError } from '../errors.ts';
import { dimensionOf, type Grid } from '../grid/grid.ts';
import { assembledMethod } from '../methods/algebraic/helmholtz.ts';
import { lean, leanest } from '../methods/deflation/lean.ts';
import { type DeflationSettings, deflatedMethod } from '../methods/deflation/method.ts';
import { direct } from '../methods/direct/method.ts';
import type { SolverMethod } from '../methods/method.ts';
import { cslp, madp } from '../methods/papers/method.ts';
import { ASSEMBLED_METHODS, type MethodName } from '../methods/settings.ts';
import { needsStoredMatrix } from '../physics/second-order/variants.ts';

const METHODS: Partial<Record<MethodName, SolverMethod>> = {
  deflation: deflatedMethod,
  lean,
  leanest,
  madp,
  cslp,
  direct,
  ...Object.fromEntries(ASSEMBLED_METHODS.map((name) => [name, assembledMethod(name)])),
};

export function methodNamed(name: MethodName): SolverMethod {
  const method = METHODS[name];
  if (!method) throw new InputError(`There is no method "${name}". Choose from: ${Object.keys(METHODS).join(', ')}.`);
  return method;
}

/** The papers' stencils and radiation condition are known to the published methods alone. */
export function checkVariant(grid: Grid, name: MethodName): void {
  if (grid.terrain && (name === 'madp' || name === 'cslp'))
    throw new InputError(
      `The published method "${name}" has a flat surface only. Leave out solver.method, or model.surface.`,
    );
  if (!needsStoredMatrix(grid.variant) || name === 'madp' || name === 'cslp') return;
  throw new InputError(
    `"${name}" solves the standard stencil with the first-order radiation condition only. Set solver.method to "cslp" or "madp", or leave out grid.stencil and grid.radiation.`,
  );
}

const ANISOTROPIC_METHODS: MethodName[] = ['deflation', 'lean', 'leanest', 'direct'];

export function checkAnisotropy(
  { anisotropy, pointsPerWavelength }: Grid,
  name: MethodName,
  settings: DeflationSettings,
): void {
  if (!anisotropy) return;
  if (settings.coarsest) throw new InputError('solver.coarsest is for isotropic models only. Leave it out.');
  if (!ANISOTROPIC_METHODS.includes(name)) {
    throw new InputError(
      `"${name}" solves isotropic models only. Leave out solver.method, or model.epsilon and model.delta.`,
    );
  }
  if (anisotropy.hasShear && name !== 'direct') {
    const coarser = pointsPerWavelength > 6.5 ? 'Make the grid coarser' : 'Crop the domain to leave that rock out';
    const remedy = anisotropy.finestStep === 0 ? 'Leave out grid.shearWave' : coarser;
    throw new InputError(
      `This grid carries the spurious shear wave of the anelliptic rock${anisotropy.place}, on which iterations stall. ` +
        `${remedy}, bring epsilon and delta closer there, or set solver.method to "direct".`,
    );
  }
}

/** The methods among which `auto` chooses. */
export function automaticCandidates(grid: Grid): MethodName[] {
  if (needsStoredMatrix(grid.variant)) return ['cslp'];
  if (grid.anisotropy?.hasShear && dimensionOf(grid) === 2) return ['direct'];
  const iterative: MethodName[] = ['deflation', 'lean', 'leanest'];
  return dimensionOf(grid) === 2 ? [...iterative, 'direct'] : iterative;
}
