import { formatHertz, roundTo } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';

/** A source is spread over the nodes around it, so the field is good to 1% only from this many cells away. */
const NEAR_CELLS = 5;
/**
 * How far a sweep's grids are refined: to a multiple of the finest grid's step, within a multiple of its unknowns or so
 * few that they hardly count. In 2D one step for most of the band is affordable. It smooths every frequency alike, so
 * that even the trace at zero offset does not ring.
 */
const LIMITS = {
  section: { step: 1, unknowns: 3, fewUnknowns: 100_000 },
  volume: { step: 2, unknowns: 0.5, fewUnknowns: 1_000_000 },
};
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
  gridWith: (pointsPerWavelength: number) => Grid | undefined,
): Grid {
  const limits = LIMITS[usual.domain.y ? 'volume' : 'section'];
  const most = Math.max(limits.unknowns * finest.unknowns, limits.fewUnknowns);
  const leastStep = limits.step * finest.step;
  let grid = usual;
  for (let step = usual.step; step > leastStep && NEAR_CELLS * step > offset; ) {
    step = Math.max(leastStep, step / REFINEMENT);
    const finer = gridWith((usual.pointsPerWavelength * usual.step) / step);
    if (!finer || finer.unknowns > most) break;
    grid = finer;
  }
  return grid;
}

/** Anelliptic rock keeps the grids of a record's lowest frequencies coarse. */
export function lowBandWarnings(offset: number, rising: number[], gridOf: (frequency: number) => Grid): string[] {
  const isHeld = ({ step, anisotropy }: Grid): boolean =>
    step < REFINEMENT * (anisotropy?.finestStep ?? 0) && offset < (NEAR_CELLS - 1) * step;
  const last = rising.slice(0, Math.ceil(rising.length / 4)).findLast((frequency) => isHeld(gridOf(frequency)));
  if (last === undefined) return [];
  return [
    `Up to ${formatHertz(last)}, the grid must stay coarse to suppress the spurious shear wave of anelliptic rock. Traces within ` +
      `${roundTo((NEAR_CELLS - 1) * gridOf(last).step, 2)} m of a source, and more at lower frequencies, may drift. Filter that band out, or use a wavelet without it.`,
  ];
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
