import { InputError } from '../../../engine/errors.ts';
import { roundTo } from '../../../engine/format.ts';
import { checkInterval, countSamples, defaultInterval } from '../../../engine/signal/sweep.ts';
import { sumTraces, synthesisBasis } from '../../../engine/signal/synthesis.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import { checkIndex, type Run } from '../../jobs/results/run.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import type { Gather } from '../../pictures/time.ts';
import { checkWhole, synthesisOf } from './synthesis.ts';

export interface GatherOptions {
  /** In place of the job's. */
  wavelet?: WaveletSpec;
  /** In seconds. */
  sampleInterval?: number;
  length?: number;
}

export interface ShotGather extends Gather {
  /** Horizontal metres from the source; in 2D negative on its left. */
  offsets: number[];
  warnings: string[];
}

export interface GatherMaker {
  samples: number;
  sampleInterval: number;
  warnings: string[];
  gather(source: number): Promise<ShotGather>;
}

/** A shot of several sources stands at the first of them. */
export const shotPosition = ({ job, shots }: RunRecord, source: number): Xyz => job.sources[shots[source][0]];

const offsetBetween = (source: Xyz, receiver: Xyz): number =>
  source.y === undefined ? receiver.x - source.x : Math.hypot(receiver.x - source.x, (receiver.y ?? 0) - source.y);

export async function gatherMaker(run: Run, options: GatherOptions = {}): Promise<GatherMaker> {
  const { record } = run;
  const [{ time }, spreads] = [record.job, spreadsOf(record)];
  if (spreads.traces === 0) throw new InputError('This run has no receivers, so it has no traces. Solve with some.');
  const synthesis = await synthesisOf(record, options.wavelet);
  const { length = synthesis.length, sampleInterval = time?.sampleInterval ?? defaultInterval(synthesis.highest) } =
    options;
  if (!(length > 0 && length <= synthesis.period)) {
    throw new InputError(
      `These frequencies give a record of up to ${roundTo(synthesis.period)} s, not ${length} s. Ask for less, or solve with a longer time.length.`,
    );
  }
  checkInterval(sampleInterval, synthesis.highest);
  const samples = countSamples(length, sampleInterval);
  const basis = synthesisBasis(record, synthesis.weights, samples, sampleInterval);
  const { warnings } = synthesis;
  const gather = async (source: number): Promise<ShotGather> => {
    const converged = checkWhole(record, checkIndex(source, record.shots.length, 'source'));
    const receivers = spreads.of(source);
    const { data: padded } = await run.receivers({ source });
    const [row, paddedRow] = [2 * receivers.length, 2 * spreads.channels];
    const live = new Float64Array(row * record.frequencies.length).map(
      (_, i) => padded[Math.floor(i / row) * paddedRow + (i % row)],
    );
    const data = sumTraces(basis, live, receivers.length, samples);
    const offsets = receivers.map((receiver) => offsetBetween(shotPosition(record, source), receiver));
    return { source, traces: receivers.length, samples, sampleInterval, data, offsets, converged, warnings };
  };
  return { samples, sampleInterval, warnings, gather };
}

/** The traces of one shot, from a sweep of evenly spaced frequencies. */
export async function shotGather(run: Run, source: number, options: GatherOptions = {}): Promise<ShotGather> {
  return (await gatherMaker(run, options)).gather(source);
}
