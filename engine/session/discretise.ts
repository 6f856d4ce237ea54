import { complex } from '../complex.ts';
import { type BackendChoice, chooseBackend } from '../compute/backends.ts';
import { filterModel } from '../grid/medium.ts';
import type { EarthModel } from '../grid/property.ts';
import type { Physics } from '../physics/acoustic/coefficients.ts';
import { fitColumns } from '../physics/acoustic/column-fit/fit.ts';
import { finestStencil } from '../physics/acoustic/stencil.ts';
import type { Problem } from './protocol.ts';

export function physicsOf({
  grid,
  medium,
  fits,
  frequency,
  damping = 0,
}: Omit<Problem, 'settings' | 'shots'>): Physics {
  return { mesh: grid, stencil: finestStencil(grid), medium, fits, omega: complex(2 * Math.PI * frequency, damping) };
}

/** Puts a model on a grid: the filter, and then the fit of its strong contrasts. All of a frequency's shots share it. */
export async function discretise(
  model: EarthModel,
  request: Omit<Problem, 'medium' | 'fits'>,
  { backend = 'auto', signal }: { backend?: BackendChoice; signal?: AbortSignal } = {},
): Promise<Problem> {
  const { medium, columns } = await filterModel(model, request.grid, request.settings.precision);
  const problem = { ...request, medium };
  const fits =
    columns &&
    (await fitColumns(physicsOf(problem), columns, request.grid, { backend: chooseBackend(backend), signal }));
  return { ...problem, fits };
}
