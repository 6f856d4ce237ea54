/** How each step is preconditioned: by scaling its columns, or by two-level Schwarz on top of that. */
export const STEP_METHODS = ['jacobi', 'ls-schwarz'] as const;
export type StepMethod = (typeof STEP_METHODS)[number];

export interface TomographySettings {
  /** Of the lattice along x and y, in metres. Along z it is half of that. */
  spacing?: number;
  /** Of the base, below the lowest ground, in metres. */
  depth?: number;
  /** The weight of the roughness. By default it is lowered until the picks are fitted. */
  smoothing?: number;
  /** The weight of vertical against horizontal smoothing. */
  verticalWeight?: number;
  /** The most iterations. */
  iterations?: number;
  method?: StepMethod;
}

export const DEFAULTS = { verticalWeight: 0.5, iterations: 25 };
