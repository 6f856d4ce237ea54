/** Rough times, fitted to Marmousi on grids of 25,000 to 360,000 nodes with vectors of 16, 32 and 64 bytes. */

import type { Bundles } from '../../linalg/multifrontal/factorisation.ts';
import type { FactorLayout } from '../../linalg/multifrontal/layout.ts';
import type { SolverSettings } from '../settings.ts';

/** Complex multiplications a second, for each complex number that a vector holds. */
const FACTOR_RATE = 4.4e9;
const SOLVE_RATE = 2.5e9;
/** What the small fronts cost beyond their arithmetic, in seconds for each node. */
const FACTOR_OVERHEAD = 5e-7;
const PASS_OVERHEAD = 1.5e-7;
/** Bytes a second: touching memory for the first time, and moving a solution between its layouts and checks. */
const FRESH_MEMORY_RATE = 2e9;
const SHOT_RATE = 1.2e9;
/** The residual that one pass typically leaves. Boxes near resonance cost four digits. */
const PASS_RESIDUAL = { single: 1e-3, double: 1e-11 };

export function factorisationSeconds(layout: FactorLayout, threads: number): number {
  const arithmetic = layout.multiplications / (FACTOR_RATE * layout.entriesPerVector);
  const overhead = FACTOR_OVERHEAD * layout.paddedNodes + layout.keptBytes / FRESH_MEMORY_RATE;
  return 0.02 + (arithmetic + overhead) / threads ** 0.8;
}

/** One pass of a whole batch through the factors. */
export function passSeconds(layout: FactorLayout, { columns }: Bundles): number {
  const arithmetic = (Math.ceil(columns / layout.entriesPerVector) * layout.entries) / SOLVE_RATE;
  return arithmetic + layout.paddedNodes * (PASS_OVERHEAD + (columns * layout.entryBytes) / SHOT_RATE);
}

export function expectedPasses({ tolerance, precision }: SolverSettings): number {
  return Math.max(1, Math.ceil(Math.log(tolerance) / Math.log(PASS_RESIDUAL[precision])));
}
