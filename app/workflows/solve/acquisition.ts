import { abs, add, type Complex, complex, mul, ONE, scale, ZERO } from '../../../engine/complex.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { placePoints } from '../../../engine/grid/points.ts';
import type { Shot } from '../../../engine/session/protocol.ts';
import { freeFaceAt } from '../../jobs/problem/geometry.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';

/**
 * One solve. Its sources are scaled to unit size, so that neither a weight nor the tail of a wavelet can leave the
 * range of single precision, and `factor` scales the answer back.
 */
interface ScaledShot {
  /** Absent when the answer is zero everywhere. */
  shot?: Shot;
  factor: Complex;
}

/** What is fired and what is sampled, from the sources or from the receivers. */
export interface Acquisition {
  sampled: Point[];
  shotAt(index: number): ScaledShot;
  /** From the values at the sampled points to those that are stored. */
  combine(values: Float64Array): Float64Array;
}

export function multiplyInPlace(values: FloatArray, { re, im }: Complex): void {
  if (re === 1 && im === 0) return;
  for (let i = 0; i < values.length; i += 2) {
    const real = values[i];
    values[i] = real * re - values[i + 1] * im;
    values[i + 1] = real * im + values[i + 1] * re;
  }
}

export function forwardAcquisition({ job, shots, sources, receivers }: OpenJob): Acquisition {
  const shotAt = (index: number): ScaledShot => {
    const members = shots[index].map((member) => sources[member]);
    // A pressure held on a face does not scale with the sources, so then they are fired as they are.
    const size = job.grid?.dirichlet ? 1 : members.reduce((most, { weight }) => Math.max(most, abs(weight)), 0);
    if (size === 0) return { factor: ZERO };
    const unit = members.map(({ position, density, weight }) => ({
      position,
      density,
      weight: scale(weight, 1 / size),
    }));
    return { shot: { sources: unit }, factor: complex(size) };
  };
  return { sampled: receivers.map(({ x, y, z }) => ({ x, y, z })), shotAt, combine: (values) => values };
}

/** The equation is symmetric in rho(source) p, so p(r; s) = p(s; r) rho(r) / rho(s). */
export async function reciprocalAcquisition(open: OpenJob): Promise<Acquisition> {
  const { shots, sources, domain, boundaries } = open;
  const points = open.receivers.map(({ x, y, z }) => ({ x, y, z }));
  const receivers = await placePoints(open.opened.model, points);
  const shotAt = (index: number): ScaledShot => {
    const receiver = receivers[index];
    if (freeFaceAt(receiver.position, domain, boundaries)) return { factor: ZERO };
    return { shot: { sources: [{ ...receiver, weight: ONE }] }, factor: complex(receiver.density) };
  };
  const combine = (values: Float64Array): Float64Array => {
    const row = new Float64Array(2 * shots.length);
    for (const [shot, members] of shots.entries()) {
      const total = members.reduce((sum, member) => {
        const { weight, density } = sources[member];
        return add(sum, mul(complex(values[2 * member], values[2 * member + 1]), scale(weight, 1 / density)));
      }, ZERO);
      row[2 * shot] = total.re;
      row[2 * shot + 1] = total.im;
    }
    return row;
  };
  return { sampled: sources.map(({ position }) => position), shotAt, combine };
}
