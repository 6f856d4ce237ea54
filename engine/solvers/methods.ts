import { InputError } from '../errors.ts';
import { dimensionOf, type Grid } from '../grid/grid.ts';
import { deflation } from './deflation/method.ts';
import { direct } from './direct/method.ts';
import type { SolverMethod } from './method.ts';
import type { MethodName, SolverSettings } from './settings.ts';

const METHODS: Partial<Record<MethodName, SolverMethod>> = {
  deflation,
  direct,
};

export function methodNamed(name: MethodName): SolverMethod {
  const method = METHODS[name];
  if (!method) throw new InputError(`There is no method "${name}". Choose from: ${Object.keys(METHODS).join(', ')}.`);
  return method;
}

/** The methods among which `auto` chooses. */
export function automaticCandidates(grid: Grid, _settings: SolverSettings): MethodName[] {
  return dimensionOf(grid) === 2 ? ['deflation', 'direct'] : ['deflation'];
}
