import { nodeCount } from '../axes.ts';
import { complex } from '../complex.ts';
import { type BackendChoice, chooseBackend } from '../compute/backends.ts';
import { TaskPool } from '../compute/task-pool.ts';
import { cellMesh } from '../grid/cells.ts';
import type { Grid } from '../grid/grid.ts';
import { filterModel, hasColumns, mediumSize } from '../grid/medium.ts';
import { propertiesOf } from '../grid/model-summary.ts';
import type { EarthModel } from '../grid/property.ts';
import type { Physics } from '../physics/acoustic/coefficients.ts';
import { withFieldWeights } from '../physics/acoustic/column-fit/field-nodes.ts';
import { fitColumns } from '../physics/acoustic/column-fit/fit.ts';
import { finestStencil } from '../physics/acoustic/stencil.ts';
import { fitAcousticSurface } from '../physics/acoustic/surface.ts';
import type { Problem } from './protocol.ts';

export function physicsOf({
  grid,
  medium,
  fits,
  surface,
  frequency,
  damping = 0,
}: Omit<Problem, 'settings' | 'shots'>): Physics {
  return {
    mesh: grid,
    stencil: finestStencil(grid),
    medium,
    fits,
    surface,
    omega: complex(2 * Math.PI * frequency, damping),
  };
}

export interface DiscretiseOptions {
  backend?: BackendChoice;
  threads?: number;
  /** Whether the solves will give wavefields. */
  wavefields?: boolean;
  signal?: AbortSignal;
}

/** A further thread repays its start on this many of a model's cells, or of the grid's columns. */
const FOR_A_THREAD = { cells: 2 ** 21, columns: 4096 };

function usefulThreads(model: EarthModel, grid: Grid): number {
  const cells = nodeCount(cellMesh(propertiesOf(model), grid.domain).shape);
  const { shape } = grid.lattice;
  const columns =
    (hasColumns(grid) ? mediumSize(grid) / shape.z : 0) + (grid.terrain && shape.y > 1 ? (shape.x * shape.y) / 4 : 0);
  return 1 + Math.floor(cells / FOR_A_THREAD.cells + columns / FOR_A_THREAD.columns);
}

/** Puts a model on a grid: the filter, and then the fit of its strong contrasts. All of a frequency's shots share it. */
export async function discretise(
  model: EarthModel,
  request: Omit<Problem, 'medium' | 'fits'>,
  { backend = 'auto', threads = 1, wavefields, signal }: DiscretiseOptions = {},
): Promise<Problem> {
  const { grid, settings } = request;
  const pool = new TaskPool('session/set-up-thread', Math.min(threads, usefulThreads(model, grid)), signal);
  const means = { backend: chooseBackend(backend), pool };
  try {
    const { medium, columns } = await filterModel(model, grid, settings.precision, means);
    const problem = { ...request, medium, surface: await fitAcousticSurface(grid, means) };
    const fits = columns && (await fitColumns(physicsOf(problem), columns, grid, means));
    return { ...problem, fits: fits && wavefields ? await withFieldWeights(fits, pool) : fits };
  } finally {
    await pool.close();
  }
}
