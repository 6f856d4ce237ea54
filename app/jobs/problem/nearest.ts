import type { Point } from '../../../engine/grid/geometry.ts';

/** Headers often hold whole metres. */
export const MATCHING_METRES = 1;

/** How far a place is from a point, horizontally and in all. */
export interface Match {
  index: number;
  across: number;
  distance: number;
}

/**
 * Finds, among some points, the nearest within MATCHING_METRES horizontally. Depth only decides between those that share
 * a position, and y is ignored if all of theirs are 0. `penalty` adds metres to a point's distance, or rules it out.
 */
export function nearestAmong(
  points: Point[],
): (place: Point, penalty?: (index: number) => number) => Match | undefined {
  const isSection = points.every(({ y }) => y === 0);
  const byX = points.map((_, index) => index).sort((a, b) => points[a].x - points[b].x);
  return (place, penalty) => {
    let [low, high] = [0, byX.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (points[byX[middle]].x < place.x - MATCHING_METRES) low = middle + 1;
      else high = middle;
    }
    let best: Match | undefined;
    for (let i = low; i < byX.length && points[byX[i]].x <= place.x + MATCHING_METRES; i++) {
      const { x, y, z } = points[byX[i]];
      const across = Math.hypot(x - place.x, isSection ? 0 : y - place.y);
      if (across > MATCHING_METRES) continue;
      const distance = Math.hypot(across, z - place.z) + (penalty?.(byX[i]) ?? 0);
      if (distance < (best?.distance ?? Infinity)) best = { index: byX[i], across, distance };
    }
    return best;
  };
}
