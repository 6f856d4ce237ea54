import { createHash } from 'node:crypto';
import { InputError } from '../../../engine/errors.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import {
  huber,
  leastSquares,
  logarithmic,
  type Misfit,
  phaseOnly,
  type ShotRecording,
} from '../../../engine/inversion/misfits.ts';
import { fitWithGaps, pick, place, type ShotFit } from '../../../engine/inversion/shot-fit.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import type { Identity } from '../../jobs/store/folder.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { allTasks, type Task } from './modelling.ts';
import type { ObservedData } from './observed.ts';
import type { InversionChoices } from './record.ts';
import { distancesOf, heldOutTraces } from './trace-layout.ts';

const OFFSET_UNIT = 1000;

export const digestOfValues = (values: NodeJS.TypedArray): string => createHash('sha256').update(values).digest('hex');

function misfitOf({ type, threshold }: InversionSpec['misfit'] = { type: 'least-squares' }): Misfit {
  return { 'least-squares': leastSquares, huber: huber(threshold), logarithmic, phase: phaseOnly }[type];
}

/** The misfit of each shot against the observed data, with the job's gaps, offset weights and source estimation. */
export class DataMisfit {
  readonly observed: ObservedData;
  readonly estimatesSource: boolean;
  /** 1 for the traces that take no part in the fit, indexed [shot, channel]. */
  readonly heldOut: Uint8Array;
  readonly #open: OpenJob;
  readonly #spec: InversionSpec;
  readonly #custom?: Misfit;
  readonly #choices: InversionChoices;
  readonly #distances: Float32Array;

  constructor(open: OpenJob, observed: ObservedData, custom?: Misfit, choices: InversionChoices = {}) {
    this.observed = observed;
    this.#open = open;
    this.#spec = open.job.inversion ?? {};
    this.#custom = custom;
    this.#choices = choices;
    this.#distances = distancesOf(open);
    this.estimatesSource = this.#spec.sourceEstimation ?? choices.sourceEstimation ?? false;
    this.heldOut = heldOutTraces(open.spreads, this.#spec.holdOut ?? choices.holdOut ?? 0);
    if (allTasks(open).some((task) => this.hasData(task))) return;
    throw new InputError(
      this.#spec.offsets
        ? 'No observed value lies within inversion.offsets. Widen the range, which is in metres.'
        : 'Every observed value is NaN, which marks a gap. Check that the data belong to this job.',
    );
  }

  get identity(): Identity {
    const { misfit, offsets } = this.#spec;
    return {
      'observed data': digestOfValues(this.observed.data),
      ...(this.observed.weights && { 'trace weights': digestOfValues(this.observed.weights) }),
      misfit: digestOf([this.#custom?.toString() ?? misfit, offsets, this.estimatesSource]),
      ...(this.heldOut.includes(1) && { 'held-out traces': digestOfValues(this.heldOut) }),
    };
  }

  /** The observed data, with gaps at the offsets that are left out. Held-out traces are among them. */
  get compared(): ReceiverValues {
    const { shape, data } = this.observed;
    const kept = new Float64Array(data.length).fill(Number.NaN);
    for (const [row, task] of allTasks(this.#open).entries()) {
      for (const { receivers, observed } of [this.#recording(task), this.#recording(task, 1)])
        place(observed, receivers, kept.subarray(2 * row * shape[2]));
    }
    return { shape, data: kept };
  }

  hasData(task: Task): boolean {
    return this.#recording(task).receivers.length > 0;
  }

  /** How many of a task's values are recorded within a distance of one of its sources. */
  countWithin(task: Task, distance: number): number {
    const first = task[1] * this.#open.spreads.channels;
    return this.#recording(task).receivers.filter((channel) => this.#distances[first + channel] < distance).length;
  }

  /** Its arrays span all the receivers, and are 0 at the gaps. */
  fit(task: Task, modelled: Float64Array): ShotFit {
    const misfit = this.#custom ?? misfitOf(this.#spec.misfit);
    return fitWithGaps(misfit, modelled, this.#recording(task), this.estimatesSource);
  }

  /** The misfit of a task's held-out traces. `predicted` includes the source's strength. */
  heldOutMisfit(task: Task, predicted: Float64Array): number {
    return fitWithGaps(this.#custom ?? misfitOf(this.#spec.misfit), predicted, this.#recording(task, 1), false).value;
  }

  #recording([frequencyIndex, shot]: Task, heldOut = 0): ShotRecording {
    const { frequencies, shots, spreads } = this.#open;
    const row = this.observed.data.subarray(2 * spreads.channels * (frequencyIndex * shots.length + shot));
    const ofTrace = (channel: number): number => this.observed.weights?.[shot * spreads.channels + channel] ?? 1;
    const { nearField, longestOffset = Infinity } = this.#choices;
    const isUsed = (channel: number): boolean => {
      const trace = shot * spreads.channels + channel;
      const distance = this.#distances[trace];
      const isInReach = distance >= (nearField?.[frequencyIndex] ?? 0) && distance <= longestOffset;
      return isInReach && this.heldOut[trace] === heldOut && !Number.isNaN(row[2 * channel]);
    };
    const weights = spreads.of(shot).map((point, i) => (isUsed(i) ? ofTrace(i) * this.#weight(shot, point) : 0));
    const receivers = Int32Array.from(weights.keys()).filter((i) => weights[i] > 0);
    return {
      frequency: frequencies[frequencyIndex],
      shot,
      receivers,
      observed: pick(row, receivers),
      weights: Float64Array.from(receivers, (i) => weights[i]),
    };
  }

  /** Where sources fire together, the offset is from the nearest. */
  #weight(shot: number, receiver: Point): number {
    if (!this.#spec.offsets) return 1;
    const { min = 0, max = Infinity, power = 0 } = this.#spec.offsets;
    const offset = this.#open.shots[shot].reduce((least, index) => {
      const { x, y } = this.#open.sources[index].position;
      return Math.min(least, Math.sqrt((x - receiver.x) ** 2 + (y - receiver.y) ** 2));
    }, Infinity);
    return offset < min || offset > max ? 0 : (offset / OFFSET_UNIT) ** power;
  }
}
