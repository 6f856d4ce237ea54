import type { Grid, Point } from '../../../engine/index.ts';
import { formatHertz, roundTo } from '../units.ts';

/** A source is spread over the nodes around it, so the field is good to 1% only from this many cells away. */
const NEAR_CELLS = 5;
/** A refined grid stays this much coarser than a sweep's finest, and has fewer unknowns unless they hardly count. */
const LEAST_STEP_RATIO = 2;
const FEW_UNKNOWNS = { section: 50_000, volume: 1_000_000 };
const REFINEMENT = 1.15;

/** The least distance from a source to a receiver. */
export function nearestOffset(sources: Point[], receivers: Point[]): number {
  let least = Infinity;
  for (const source of sources) {
    for (const { x, y, z } of receivers) {
      const square = (x - source.x) ** 2 + (y - source.y) ** 2 + (z - source.z) ** 2;
      if (square < least) least = square;
    }
  }
  return Math.sqrt(least);
}

/**
 * A trace holds every frequency, and on the coarse grids of the lowest ones all short offsets would lie in the near
 * field. Those solves are the cheap ones, so they can afford finer grids.
 */
export function refineForOffset(
  usual: Grid,
  finest: Grid,
  offset: number,
  gridWith: (pointsPerWavelength: number) => Grid,
): Grid {
  const most = Math.max(finest.unknowns / 2, FEW_UNKNOWNS[usual.domain.y ? 'volume' : 'section']);
  let grid = usual;
  while (NEAR_CELLS * grid.step > offset) {
    const finer = gridWith(REFINEMENT * grid.pointsPerWavelength);
    if (finer.unknowns > most || finer.step < LEAST_STEP_RATIO * finest.step) break;
    grid = finer;
  }
  return grid;
}

export function nearFieldWarnings(offset: number, { step }: Grid, frequency: number): string[] {
  // Between four cells and five the error is about 1%, which is not worth a warning.
  const reach = (NEAR_CELLS - 1) * step;
  if (offset >= reach) return [];
  return [
    `A receiver lies ${roundTo(offset)} m from a source. At ${formatHertz(frequency)} the grid smooths the field within ` +
      `${roundTo(reach)} m of a source, so values there may be several percent off, or more. If they matter, set a finer grid.spacing.`,
  ];
}
