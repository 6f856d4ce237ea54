// A trace is divided by the model's own density at its source, and at a receiver of particle velocity. So the sample
// in which such a point lies acts on the data directly, besides acting through the medium.

import type { FloatArray } from '../compute/precision.ts';
import type { DirectedPoint, Source } from '../grid/points.ts';
import type { Linearisation } from './linearisation.ts';
import type { Parameterisation } from './parameterisation.ts';

export interface ShotPoints {
  sources: Source[];
  receivers: DirectedPoint[];
  /** The survey's receivers are fired, and its sources are sampled. */
  reciprocal?: boolean;
}

type Divisor = { sample: number; value: number } | undefined;

export class PointDensities {
  readonly #shot: ShotPoints;
  readonly #sources: Divisor[];
  readonly #receivers: Divisor[];

  private constructor(shot: ShotPoints, sources: Divisor[], receivers: Divisor[]) {
    this.#shot = shot;
    this.#sources = sources;
    this.#receivers = receivers;
  }

  static async of(shot: ShotPoints, parameterisation: Parameterisation): Promise<PointDensities> {
    const divisors = async (points: DirectedPoint[], areSources: boolean): Promise<Divisor[]> => {
      const found: Divisor[] = [];
      for (const point of points)
        found.push(areSources || point.direction ? await parameterisation.densityAt(point) : undefined);
      return found;
    };
    const fired = await divisors(
      shot.sources.map(({ position }) => position),
      !shot.reciprocal,
    );
    return new PointDensities(shot, fired, await divisors(shot.receivers, Boolean(shot.reciprocal)));
  }

  /** Adds what a change of the samples does to the sources' strengths. */
  addForcing(linear: Linearisation, change: FloatArray, forcing: FloatArray): void {
    const factors = this.#sources.map((at) => (at ? -change[at.sample] / at.value : 0));
    linear.addForcing(linear.spreadSources(this.#shot.sources, factors), forcing);
  }

  /** Adds what it does to the values at the receivers. */
  addData(change: FloatArray, incident: Float64Array, scattered: Float64Array): void {
    for (const [i, at] of this.#receivers.entries()) {
      if (at) for (const part of [2 * i, 2 * i + 1]) scattered[part] -= (incident[part] * change[at.sample]) / at.value;
    }
  }

  /** The transpose of both. */
  addGradient(
    linear: Linearisation,
    incident: Float64Array,
    byData: Float64Array,
    adjoint: FloatArray,
    gradient: Float64Array,
  ): void {
    for (const [i, at] of this.#sources.entries()) {
      if (at) gradient[at.sample] -= linear.sourceShare(this.#shot.sources[i], adjoint) / at.value;
    }
    for (const [i, at] of this.#receivers.entries()) {
      if (at)
        gradient[at.sample] -= (incident[2 * i] * byData[2 * i] + incident[2 * i + 1] * byData[2 * i + 1]) / at.value;
    }
  }
}
