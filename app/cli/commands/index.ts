import type { Command } from 'commander';

/** In the order of the help. Only the command that is asked for is loaded. */
export const COMMANDS: Record<string, () => Promise<{ register(program: Command): void }>> = {
  solve: () => import('./solve.ts'),
  plan: () => import('./plan.ts'),
  inspect: () => import('./inspect.ts'),
  convert: () => import('./convert.ts'),
  export: () => import('./export.ts'),
  models: () => import('./models.ts'),
  app: () => import('./app.ts'),
  gradient: () => import('./gradient.ts'),
  invert: () => import('./invert.ts'),
  traveltimes: () => import('./traveltimes.ts'),
  tomography: () => import('./tomography.ts'),
  resolution: () => import('./resolution.ts'),
  resonances: () => import('./resonances.ts'),
  linsolve: () => import('./linsolve.ts'),
  matrix: () => import('./matrix.ts'),
  compare: () => import('./compare.ts'),
  reproduce: () => import('./reproduce.ts'),
  gathers: () => import('./gathers.ts'),
  spectra: () => import('./spectra.ts'),
  submit: () => import('./submit.ts'),
  status: () => import('./status.ts'),
  collect: () => import('./collect.ts'),
  stdio: () => import('./stdio.ts'),
};
