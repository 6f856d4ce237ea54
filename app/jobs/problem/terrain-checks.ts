import { InputError } from '../../../engine/errors.ts';
import { roundTo } from '../../../engine/format.ts';
import type { Domain } from '../../../engine/grid/geometry.ts';
import type { Terrain } from '../../../engine/grid/terrain.ts';

/** Refuses a surface that the domain does not hold. */
export function checkTerrain({ shallowest, deepest }: Terrain, { z: [top, bottom] }: Domain, isTopFree: boolean): void {
  const runs = `model.surface runs from z = ${roundTo(shallowest, 7)} to ${roundTo(deepest, 7)} m`;
  const slip = 'or check its "positive" and "datum"';
  const faults: [unknown, string][] = [
    [
      !isTopFree,
      'model.surface is a free surface, but the top of the domain is not. Give "boundaries": {"top": "free"}.',
    ],
    [
      shallowest < top - 1e-6 * (bottom - top),
      `${runs}, which rises above the domain's top at ${roundTo(top, 7)} m. Begin domain.z at ${Math.floor(shallowest)} or less, ${slip}.`,
    ],
    [
      deepest >= bottom,
      `${runs}, which leaves no ground above the domain's bottom at ${roundTo(bottom, 7)} m. End domain.z deeper, ${slip}.`,
    ],
  ];
  const fault = faults.find(([holds]) => holds);
  if (fault) throw new InputError(fault[1]);
}
