import type { Call } from './call.ts';

/** The calls that `helmwave stdio` answers. Each is loaded when it is first made. */
export const CALLS: Record<string, () => Promise<Call>> = {
  plan: async () => (await import('./runs.ts')).planCall,
  solve: async () => (await import('./runs.ts')).solveCall,
  openRun: async () => (await import('./runs.ts')).openRunCall,
  readModel: async () => (await import('./models.ts')).readModelCall,
  invert: async () => (await import('./inversion.ts')).invertCall,
  openInversion: async () => (await import('./inversion.ts')).openInversionCall,
  inversionVolume: async () => (await import('./inversion.ts')).inversionVolumeCall,
  inversionDataFit: async () => (await import('./inversion.ts')).inversionDataFitCall,
  traveltimes: async () => (await import('./tomography.ts')).traveltimesCall,
  tomography: async () => (await import('./tomography.ts')).tomographyCall,
  linsolve: async () => (await import('./tools.ts')).linsolveCall,
  rankMethods: async () => (await import('./tools.ts')).rankMethodsCall,
  resonances: async () => (await import('./tools.ts')).resonancesCall,
  resolution: async () => (await import('./tools.ts')).resolutionCall,
  openOperators: async () => (await import('./operators.ts')).openOperatorsCall,
  openHelmholtz: async () => (await import('./helmholtz.ts')).openHelmholtzCall,
};
