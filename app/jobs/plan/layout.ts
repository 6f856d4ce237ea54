import type { Grid } from '../../../engine/grid/grid.ts';
import type { SolverSettings } from '../../../engine/methods/settings.ts';
import { planSolve, type SolvePlan } from '../../../engine/session/plan.ts';
import { BARE_PROCESS_BYTES } from './host-memory.ts';
import type { Resources } from './resources.ts';

/** How the shots of one frequency are spread over the threads. */
export interface Layout {
  /** Solves that run side by side, each with a set-up of its own. */
  sessions: number;
  threadsPerSession: number;
  batchSize: number;
  /** The peak of the whole process. */
  memoryBytes: number;
  seconds: number;
  fits: boolean;
  /** With the method fixed, and the memory that one session may take. */
  settings: SolverSettings;
  solver: SolvePlan;
}

export interface Demand extends Resources {
  shots: number;
  /** What each shot hands back beyond its receiver values. */
  fieldBytes?: number;
  /** What the process holds besides the solver and the fields; a bare process unless given. */
  hostBytes?: number;
}

/** The fields of one batch may take this much, or one field if that is more. */
const BATCH_BYTES = 64 * 2 ** 20;
/** A field that has been written is only collected once the next ones have been allocated. */
const LATE_COLLECTION_BYTES = 32 * 2 ** 20;
/** What each doubling of the threads within one solve loses to barriers and to its serial parts. */
const LOSS_PER_DOUBLING = 0.1;
/** Below this many unknowns for each thread, a solve gains little from more of them. */
const UNKNOWNS_PER_THREAD = 50_000;

export function layoutWith(grid: Grid, given: SolverSettings, demand: Demand, sessions: number): Layout {
  const { backend, budgetBytes, fieldBytes = 0, hostBytes = BARE_PROCESS_BYTES } = demand;
  const threads = Math.floor(demand.threads / sessions);
  const shots = Math.ceil(demand.shots / sessions);
  const mostInBatch = Math.max(1, Math.min(shots, Math.floor(BATCH_BYTES / Math.max(1, fieldBytes))));
  const maxMemoryBytes = Math.max(1, (budgetBytes - hostBytes) / sessions - mostInBatch * fieldBytes);
  const solver = planSolve(grid, { ...given, maxMemoryBytes }, { threads, backend, shots });
  const batchSize = Math.min(solver.batchSize, mostInBatch);
  const inFlight = sessions * batchSize * fieldBytes;
  const heldFields = Math.min(demand.shots * fieldBytes, inFlight + Math.max(fieldBytes, LATE_COLLECTION_BYTES));
  const memoryBytes = Math.ceil(
    hostBytes + solver.mediumBytes + sessions * (solver.memoryBytes - solver.mediumBytes) + heldFields,
  );

  const settings = { ...given, method: solver.method, maxMemoryBytes };
  const alone = threads === 1 ? solver : planSolve(grid, settings, { threads: 1, backend, shots });
  const usefulThreads = Math.min(threads, 1 + grid.unknowns / UNKNOWNS_PER_THREAD);
  const speedUp = usefulThreads * (1 - LOSS_PER_DOUBLING) ** Math.log2(usefulThreads);
  return {
    sessions,
    threadsPerSession: threads,
    batchSize,
    memoryBytes,
    seconds: shots * Math.max(solver.seconds, alone.seconds / speedUp),
    fits: memoryBytes <= budgetBytes && solver.arenaBytes <= solver.ceilingBytes,
    settings,
    solver,
  };
}

/** Threads across shots or within each solve, whichever is faster in the memory there is. */
export function chooseLayout(grid: Grid, settings: SolverSettings, demand: Demand): Layout {
  let best = layoutWith(grid, settings, demand, 1);
  for (let sessions = 2; best.fits && sessions <= Math.min(demand.threads, demand.shots); sessions++) {
    const layout = layoutWith(grid, settings, demand, sessions);
    if (layout.fits && layout.seconds < best.seconds) best = layout;
  }
  return best;
}
