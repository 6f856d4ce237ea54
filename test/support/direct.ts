import { nativeInstructionSets } from '../../engine/compute/backends.ts';
import type { Precision } from '../../engine/compute/precision.ts';
import { chooseGrid } from '../../engine/grid/choose.ts';
import { filterModel } from '../../engine/grid/medium.ts';
import { summariseModel } from '../../engine/grid/model-summary.ts';
import type { EarthModel } from '../../engine/grid/property.ts';
import type { GridRequest } from '../../engine/grid/request.ts';
import { cellProperty } from './properties.ts';

export const BACKENDS = nativeInstructionSets().length > 0 ? (['wasm', 'native'] as const) : (['wasm'] as const);

export { allFaces as faces } from './engine.ts';

/** Blocks of 100 m whose values scatter between two bounds. */
export function blocks(least: number, most: number, seed: number) {
  const cuts = Array.from({ length: 12 }, (_, i) => 100 * (i + 1));
  return cellProperty(
    { x: cuts, z: cuts },
    (x, _y, z) => least + (most - least) * Math.sin(seed + 12.9 * x + 78.2 * z * (x + 1)) ** 2,
  );
}

export async function gridded(model: EarthModel, request: Omit<GridRequest, 'summary'>, precision: Precision) {
  const grid = chooseGrid({ ...request, summary: await summariseModel(model, request.domain) });
  return { grid, medium: (await filterModel(model, grid, precision)).medium, frequency: request.frequency };
}
