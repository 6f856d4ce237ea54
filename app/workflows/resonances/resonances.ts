import { AXES, nodeCount, perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import { formatCount, formatHertz } from '../../../engine/format.ts';
import { FACES, type Lattice } from '../../../engine/grid/geometry.ts';
import { addScaled, type Flat, norm, rescale, scatter } from '../../../engine/linalg/flat-space.ts';
import { Unsuitable } from '../../../engine/linalg/unsuitable.ts';
import { schurCheb } from '../../../engine/methods/algebraic/schur-cheb.ts';
import { shiftInvert } from '../../../engine/methods/algebraic/shift-invert.ts';
import { cellMeans } from '../../../engine/physics/modes/cell-means.ts';
import { modalPencil } from '../../../engine/physics/modes/pencil.ts';
import { type OpenJob, withJob } from '../../jobs/problem/open.ts';
import type { Job } from '../../jobs/schema/job.ts';

export interface ResonanceOptions {
  /** In Hz; the job's highest frequency unless given. */
  below?: number;
  /** Of the slowest wave at that frequency; 12 by default. */
  pointsPerWavelength?: number;
  method?: 'shift-invert' | 'schur-cheb';
  baseDir?: string;
}

export interface Resonances {
  formatVersion: 1;
  method: NonNullable<ResonanceOptions['method']>;
  below: number;
  /** In Hz, rising. One that repeats is listed as often as it does. */
  frequencies: number[];
  /** |A p - w^2 M p| / |A p| of each. */
  residuals: number[];
  /** Whether every residual is below 1e-3, which leaves about 1e-6 in the frequency. */
  converged: boolean;
  lattice: Lattice;
  /** The pressures, indexed [mode, z, y, x] or [mode, z, x]. Each has a largest value of 1. */
  modes: { shape: number[]; values: Float64Array };
  warnings: string[];
}

const [MOST_MODES, MOST_NUMBERS, FEWEST_CELLS, RESIDUAL] = [300, 3e7, 8, 1e-3];

function checkClosed({ job, domain, boundaries }: OpenJob): void {
  const open = AXES.flatMap((axis) => (domain[axis] ? FACES[axis] : [])).find(
    (face) => !['free', 'rigid'].includes(boundaries[face]),
  );
  if (open) {
    throw new InputError(
      `Only a closed model has real resonances, and the face ${open} is "${boundaries[open]}". Set boundaries.default to "rigid" or "free".`,
    );
  }
  const other = Object.entries(job.model).find(
    ([key, value]) => value !== undefined && !['vp', 'density', 'q', 'bathymetry'].includes(key),
  );
  if (other) throw new InputError(`Resonances are found for an isotropic model in a box. Leave out model.${other[0]}.`);
}

function latticeFor({ domain }: OpenJob, spacing: number): Lattice {
  const lengths = perAxis((axis) => (domain[axis]?.[1] ?? 0) - (domain[axis]?.[0] ?? 0));
  const cells = perAxis((axis) => (domain[axis] ? Math.max(FEWEST_CELLS, Math.ceil(lengths[axis] / spacing)) : 0));
  return {
    shape: perAxis((axis) => cells[axis] + 1),
    spacing: perAxis((axis) => (cells[axis] ? lengths[axis] / cells[axis] : spacing)),
    origin: perAxis((axis) => domain[axis]?.[0] ?? 0),
  };
}

function checkSize(nodes: number, modes: number, below: number): void {
  if (modes <= MOST_MODES && nodes * Math.max(10, modes) <= MOST_NUMBERS) return;
  throw new InputError(
    `The model is too large for its resonances up to ${formatHertz(below)}: it takes ${formatCount(nodes)} nodes${modes > 0 ? ` and has about ${formatCount(modes)} modes` : ''}. Lower --below or --points-per-wavelength.`,
  );
}

const peakOf = (values: Flat): number =>
  values.reduce((peak, value) => (Math.abs(value) > Math.abs(peak) ? value : peak));

async function find(open: OpenJob, options: ResonanceOptions): Promise<Resonances> {
  const { below = Math.max(...open.frequencies), pointsPerWavelength = 12, method = 'shift-invert' } = options;
  if (!(below > 0 && pointsPerWavelength >= 4))
    throw new InputError('Give a positive frequency, and 4 points per wavelength or more.');
  if (!['shift-invert', 'schur-cheb'].includes(method))
    throw new InputError('Choose the method "shift-invert" or "schur-cheb".');
  checkClosed(open);
  const lattice = latticeFor(open, open.summary.slowest / (below * pointsPerWavelength));
  const [nodes, axes] = [nodeCount(lattice.shape), AXES.filter((axis) => open.domain[axis])];
  checkSize(nodes, 0, below);
  const means = await cellMeans(open.model, lattice);
  // Weyl's law.
  const perCell = axes.reduce(
    (volume, axis) => volume * lattice.spacing[axis] * below,
    axes.length === 2 ? Math.PI : (4 * Math.PI) / 3,
  );
  const count = Math.ceil(
    means.compliance.reduce((sum, value, i) => sum + perCell * (value / means.buoyancy.x[i]) ** (axes.length / 2), 0),
  );
  checkSize(nodes, count, below);

  const pencil = modalPencil(lattice, open.boundaries, means);
  const bound = (2 * Math.PI * below) ** 2;
  const pairs = method === 'schur-cheb' ? schurCheb(pencil, bound, { count }) : shiftInvert(pencil, bound);
  // A box without a free face lets the pressure be constant, which is no resonance.
  const skipped = pencil.nodes.length === nodes ? 1 : 0;
  const [values, vectors] = [pairs.values.slice(skipped), pairs.vectors.slice(skipped)];
  const modes = new Float64Array(nodes * values.length);
  const residuals = vectors.map((vector, j) => {
    scatter(rescale(vector, 1 / peakOf(vector)), pencil.nodes, modes.subarray(j * nodes));
    const rest = pencil.stiffness.times(vector);
    const size = norm(rest);
    addScaled(rest, -values[j], pencil.mass.times(vector));
    return norm(rest) / size;
  });
  const converged = residuals.every((residual) => residual < RESIDUAL);
  const warnings = [
    ...open.warnings,
    ...(open.model.q ? ['Q was left out: these are the resonances of the lossless model.'] : []),
    ...(converged
      ? []
      : [`Some residuals exceed ${RESIDUAL}, so those modes are not to be trusted. Try the other method.`]),
  ];
  return {
    formatVersion: 1,
    method,
    below,
    frequencies: values.map((value) => Math.sqrt(value) / (2 * Math.PI)),
    residuals,
    converged,
    lattice,
    modes: { shape: [values.length, ...axes.map((axis) => lattice.shape[axis]).reverse()], values: modes },
    warnings,
  };
}

/** The resonant frequencies and modes of a job's model, whose faces must be free or rigid. It computes on the caller's thread. */
export const resonances = (job: Job | string, options: ResonanceOptions = {}): Promise<Resonances> =>
  withJob(job, options, (open) =>
    find(open, options).catch((cause) => {
      if (!(cause instanceof Unsuitable)) throw cause;
      throw new InputError(`The resonances cannot be found: ${cause.message}. Lower --below, or try the other method.`);
    }),
  );
