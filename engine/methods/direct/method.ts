/**
 * The direct solver: multifrontal LU on a nested dissection (George 1973; Duff and Reid 1983), and iterative refinement.
 * Needs: any operator that couples nodes within its grid's reach. Stores: the factors, and two vectors for each shot of a batch.
 * Stops: when the true residual meets the tolerance. Refinement that gains little gives way to FGMRES on the factors.
 */

import { chooseBackend, vectorBytesOn } from '../../compute/backends.ts';
import { type Grid, reachOf } from '../../grid/grid.ts';
import { type Bundles, Factorisation, factorisationBytes } from '../../linalg/multifrontal/factorisation.ts';
import { FactorLayout } from '../../linalg/multifrontal/layout.ts';
import { vectorBytesOf } from '../../linalg/vector-space.ts';
import { levelBytes } from '../../physics/discretisation.ts';
import { airBytes } from '../../physics/topography/air.ts';
import type { MethodPlan, Solver, SolverContext, SolverMethod } from '../method.ts';
import type { Resources, SolverSettings } from '../settings.ts';
import { expectedPasses, factorisationSeconds, passSeconds } from './cost.ts';
import { RESCUE_VECTORS, Refinement } from './refinement.ts';

const DEFAULT_MAX_ITERATIONS = 100;
/** A pass over the factors costs as much as 20 columns do, so bundles much wider than this gain little. */
const MOST_COLUMNS = 32;
/** A batch takes at most this multiple of the factors' memory, and this share of what they leave under a limit. */
const BATCH_OVER_FACTORS = 2.5;
const BATCH_SHARE = 0.25;

function bundlesFor(layout: FactorLayout, settings: SolverSettings, threads: number, shots: number): Bundles {
  const { keptBytes, entriesPerVector } = layout;
  // Its solution, its correction and its column of a bundle.
  const shotBytes = 3 * layout.paddedNodes * layout.entryBytes;
  const worthwhile = Math.max(threads * entriesPerVector, (BATCH_OVER_FACTORS * keptBytes) / shotBytes);
  const affordable = (BATCH_SHARE * ((settings.maxMemoryBytes ?? Infinity) - keptBytes)) / shotBytes;
  const most = Math.max(1, Math.floor(Math.min(worthwhile, affordable, threads * MOST_COLUMNS)));
  const batch = Math.max(1, Math.ceil(shots / Math.ceil(Math.max(1, shots) / most)));
  const count = Math.min(threads, Math.ceil(batch / entriesPerVector));
  return { count, columns: Math.ceil(batch / count) };
}

function plan(grid: Grid, settings: SolverSettings, { threads, shots, backend }: Resources): MethodPlan {
  const { precision } = settings;
  const vectorBytes = vectorBytesOn(chooseBackend(backend));
  const layout = new FactorLayout(grid.lattice.shape, { precision, threads, vectorBytes }, reachOf(grid));
  const bundles = bundlesFor(layout, settings, threads, shots);
  const batchSize = bundles.count * bundles.columns;
  const slot = vectorBytesOf(grid.lattice.shape, precision);
  const bytesWith = (vectors: number): number => factorisationBytes(layout, bundles, vectors * slot);
  const passes = expectedPasses(settings);
  const mostBytes = bytesWith(2 * batchSize + RESCUE_VECTORS);
  return {
    arenaBytes: airBytes(grid, precision) + levelBytes(grid, precision) + mostBytes,
    idleBytes: mostBytes - bytesWith(batchSize + (passes > 1 ? batchSize : 1)),
    setUpSeconds: factorisationSeconds(layout, threads),
    secondsPerShot: (passes * passSeconds(layout, bundles)) / batchSize,
    batchSize,
  };
}

function create({ machine, grid, fine, settings, shots }: SolverContext): Solver {
  const { precision, threads, runtime } = machine;
  const layout = new FactorLayout(
    fine.space.shape,
    { precision, threads, vectorBytes: runtime.vectorBytes },
    reachOf(grid),
  );
  const bundles = bundlesFor(layout, settings, threads, shots);
  const batchSize = bundles.count * bundles.columns;
  const limits = { tolerance: settings.tolerance, maxIterations: settings.maxIterations ?? DEFAULT_MAX_ITERATIONS };
  const refinement = new Refinement(fine, new Factorisation(fine, layout, bundles), batchSize, limits);
  return {
    levels: 1,
    notes: [],
    solve(tasks): void {
      for (let first = 0; first < tasks.length; first += batchSize) {
        refinement.solve(tasks.slice(first, first + batchSize));
      }
    },
  };
}

export const direct: SolverMethod = { plan, create };
