import { AXES } from '../axes.ts';
import { type Backend, chooseBackend, memoryCeiling } from '../compute/backends.ts';
import { realBytes } from '../compute/precision.ts';
import { InputError } from '../errors.ts';
import type { Grid } from '../grid/grid.ts';
import { ANISOTROPY_CHANNELS, hasColumns, mediumSize } from '../grid/medium.ts';
import { vectorBytesOf } from '../linalg/vector-space.ts';
import type { MethodPlan } from '../methods/method.ts';
import type { MethodName, Resources, SolverSettings } from '../methods/settings.ts';
import { FIELD_BYTES_PER_FIT } from '../physics/acoustic/column-fit/field-nodes.ts';
import { FIT } from '../physics/acoustic/column-fit/fits.ts';
import { surfaceBytes } from '../physics/topography/surface-fit.ts';
import { anisotropyBytes } from '../physics/vti/level.ts';
import { automaticCandidates, checkAnisotropy, checkVariant, methodNamed } from './methods.ts';
import { TRANSPOSED_VECTORS } from './transposed.ts';

export interface SolvePlan extends MethodPlan {
  method: MethodName;
  backend: Backend;
  /** The peak of one session and its medium, without the host process and the fields that it asks for. */
  memoryBytes: number;
  /** The part of it that sessions on one medium share. */
  mediumBytes: number;
  /** The most that `arenaBytes` may be on this back end. */
  ceilingBytes: number;
  /** A rough time for each shot, with its share of the set-up. */
  seconds: number;
}

/** In a column. Their count is not known until the model has been filtered. */
const USUAL_FITS = 2;
const THREAD_BYTES = 14 * 2 ** 20;

function planMethod(method: MethodName, grid: Grid, settings: SolverSettings, resources: Resources): SolvePlan {
  checkVariant(grid, method);
  checkAnisotropy(grid, method, settings);
  const backend = chooseBackend(resources.backend);
  const own = methodNamed(method).plan(grid, settings, { ...resources, backend });
  const reserve = grid.terrain ? TRANSPOSED_VECTORS * vectorBytesOf(grid.lattice.shape, settings.precision) : 0;
  const plan = {
    ...own,
    arenaBytes: own.arenaBytes + anisotropyBytes(grid, settings.precision, resources.threads) + reserve,
    idleBytes: (own.idleBytes ?? 0) + reserve,
  };
  const { density, lossy, layers } = grid.medium;
  const thomsen = grid.anisotropy ? ANISOTROPY_CHANNELS.length : 0;
  const channelBytes = mediumSize(grid) * realBytes(settings.precision);
  const filteredBytes = channelBytes * (1 + Number(density) + Number(lossy) + thomsen);
  const columns = hasColumns(grid) ? mediumSize(grid) / grid.lattice.shape.z : 0;
  const columnBytes = layers * realBytes(settings.precision) * (1 + Number(density) + thomsen);
  const mediumBytes = surfaceBytes(grid) + filteredBytes + columns * (columnBytes + USUAL_FITS * 8 * FIT.slots);
  // The coarser media and the density's potential, on their way to the levels.
  const derivedBytes =
    filteredBytes + channelBytes * Number(density || columns > 0) + columns * USUAL_FITS * FIELD_BYTES_PER_FIT;
  const radiates = AXES.some((axis) =>
    [grid.axes[axis].low, grid.axes[axis].high].some(({ kind }) => kind === 'sommerfeld' || kind === 'sponge'),
  );
  const realKappaSaving = lossy || radiates ? 0 : vectorBytesOf(grid.lattice.shape, settings.precision) / 2;
  const residentBytes = plan.arenaBytes + (plan.heapBytes ?? 0) - (plan.idleBytes ?? 0) - realKappaSaving;
  return {
    ...plan,
    method,
    backend,
    mediumBytes,
    memoryBytes: residentBytes + mediumBytes + derivedBytes + THREAD_BYTES * resources.threads,
    ceilingBytes: memoryCeiling(backend),
    seconds: plan.secondsPerShot + plan.setUpSeconds / Math.max(1, resources.shots),
  };
}

/** Chooses the method and predicts its cost. `auto` takes the fastest that fits, or else the leanest. */
export function planSolve(grid: Grid, settings: SolverSettings, resources: Resources): SolvePlan {
  if (settings.method !== 'auto') return planMethod(settings.method, grid, settings, resources);
  const plans = automaticCandidates(grid).map((method) => planMethod(method, grid, settings, resources));
  if (plans.length === 0) throw new InputError('No method suits these solver settings. Name one in solver.method.');
  const fitting = plans.filter(
    (plan) => plan.memoryBytes <= (settings.maxMemoryBytes ?? Infinity) && plan.arenaBytes <= plan.ceilingBytes,
  );
  if (fitting.length > 0) return fitting.reduce((a, b) => (b.seconds < a.seconds ? b : a));
  return plans.reduce((a, b) => (b.memoryBytes < a.memoryBytes ? b : a));
}
