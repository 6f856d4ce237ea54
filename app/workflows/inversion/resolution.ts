import { InputError } from '../../../engine/errors.ts';
import { formatCount, roundTo } from '../../../engine/format.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { illuminationScaling } from '../../../engine/inversion/preconditioner.ts';
import { resolvedBy } from '../../../engine/inversion/sketch.ts';
import type { PlanOptions } from '../../jobs/plan/resources.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { openOperators } from './operators.ts';

export interface ResolutionOptions extends PlanOptions {
  /** How many Hessian products to take, each of four solves for every shot and frequency; 50 by default. */
  rank?: number;
  /** As a share of the Hessian's largest eigenvalue; 0.01 by default. */
  damping?: number;
  onProgress?(event: { done: number; total: number }): void;
}

export interface Resolution {
  formatVersion: 1;
  /** The first of `inversion.parameters`. The others are held fixed. */
  parameter: string;
  lattice: Lattice;
  /** For each sample, from 0 to 1 and from below: the share of a change there that an inversion would put back there. */
  map: { shape: number[]; values: Float64Array };
  /** The map's sum: at least so many independent numbers are resolved. */
  resolved: number;
  damping: number;
  /** Of the Hessian scaled by the illumination, over the largest. */
  eigenvalues: number[];
  warnings: string[];
}

const [MOST_RANK, MOST_NUMBERS] = [2000, 1e8];

/** What a job's survey resolves of its model, from the Gauss-Newton Hessian of all its data. It needs no observed data. */
export async function resolution(job: Job | string, options: ResolutionOptions = {}): Promise<Resolution> {
  const { rank = 50, damping = 0.01, onProgress, ...resources } = options;
  if (!(Number.isInteger(rank) && rank > 0 && rank <= MOST_RANK && damping > 0 && damping < 1)) {
    throw new InputError(`Give a rank from 1 to ${MOST_RANK}, and a damping between 0 and 1.`);
  }
  const operators = await openOperators(job, resources);
  try {
    const { model, shape, lattice, parameters } = operators;
    const length = shape.reduce((a, b) => a * b);
    if (!lattice || length === 1)
      throw new InputError('A map needs a model on a grid of samples. Give model.vp as a file.');
    if (length * rank > MOST_NUMBERS) {
      throw new InputError(
        `${formatCount(length)} samples are too many for a rank of ${rank}. Lower it, or give a coarser model.`,
      );
    }
    const lit = (await operators.illumination(model)).slice(0, length);
    const scaling = illuminationScaling(lattice, lit, new Uint8Array(length).fill(1), { floor: 0.05, blur: 0 });
    let done = 0;
    const hessian = async (change: Float64Array): Promise<Float64Array> => {
      const whole = new Float64Array(model.length);
      whole.set(change);
      const image = await operators.adjoint(model, await operators.born(model, whole));
      onProgress?.({ done: ++done, total: Math.min(rank, length) });
      return image.slice(0, length);
    };
    const { diagonal, eigenvalues } = await resolvedBy(hessian, scaling, rank, damping);
    const last = eigenvalues.length === rank && rank < length ? eigenvalues[rank - 1] : 0;
    const short = `The last eigenvalue found is ${roundTo(last, 2)} of the largest, so the data resolve more than this map shows. Raise the rank.`;
    return {
      formatVersion: 1,
      parameter: parameters[0].name,
      lattice,
      map: { shape, values: diagonal },
      resolved: diagonal.reduce((sum, value) => sum + value, 0),
      damping,
      eigenvalues,
      warnings: [...operators.warnings, ...(last > damping / 10 ? [short] : [])],
    };
  } finally {
    await operators.close();
  }
}
