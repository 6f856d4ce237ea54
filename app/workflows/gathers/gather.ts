import { InputError } from '../../../engine/errors.ts';
import { roundTo } from '../../../engine/format.ts';
import { checkInterval, countSamples, defaultInterval } from '../../../engine/signal/sweep.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import { checkIndex } from '../../jobs/results/run.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import { checkWhole, type Synthesis, synthesisOf } from './synthesis.ts';

export interface GatherOptions {
  /** In place of the job's. */
  wavelet?: WaveletSpec;
  /** In seconds. */
  sampleInterval?: number;
  length?: number;
}

export interface ShotGather {
  source: number;
  traces: number;
  samples: number;
  /** In seconds. The first sample is at time zero. */
  sampleInterval: number;
  /** Pressure, indexed [trace, sample]. */
  data: Float32Array;
  /** Horizontal metres from the source; in 2D negative on its left. */
  offsets: number[];
  converged: boolean;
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

/** For each frequency, what its real and its imaginary part add to each sample. */
function basisOf(
  { frequencies, damping }: RunRecord,
  { weights }: Synthesis,
  samples: number,
  interval: number,
): Float64Array[][] {
  const growth = Float64Array.from({ length: samples }, (_, n) => Math.exp(damping * n * interval));
  return weights.map(({ re, im }, k) => {
    const turn = 2 * Math.PI * frequencies[k] * interval;
    return [
      growth.map((gain, n) => gain * (re * Math.cos(turn * n) + im * Math.sin(turn * n))),
      growth.map((gain, n) => gain * (re * Math.sin(turn * n) - im * Math.cos(turn * n))),
    ];
  });
}

function sumTraces(basis: Float64Array[][], values: Float64Array, traces: number, samples: number): Float32Array {
  const data = new Float32Array(traces * samples);
  const trace = new Float64Array(samples);
  for (let receiver = 0; receiver < traces; receiver++) {
    trace.fill(0);
    for (let k = 0; k < basis.length; k++) {
      const [ofReal, ofImaginary] = basis[k];
      const [re, im] = [values[2 * (k * traces + receiver)], values[2 * (k * traces + receiver) + 1]];
      for (let n = 0; n < samples; n++) trace[n] += re * ofReal[n] + im * ofImaginary[n];
    }
    data.set(trace, receiver * samples);
  }
  return data;
}

export async function gatherMaker(run: Run, options: GatherOptions = {}): Promise<GatherMaker> {
  const { record } = run;
  const { receivers, time } = record.job;
  if (receivers.length === 0) throw new InputError('This run has no receivers, so it has no traces. Solve with some.');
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
  const basis = basisOf(record, synthesis, samples, sampleInterval);
  const { warnings } = synthesis;
  const gather = async (source: number): Promise<ShotGather> => {
    const converged = checkWhole(record, checkIndex(source, record.shots.length, 'source'));
    const data = sumTraces(basis, (await run.receivers({ source })).data, receivers.length, samples);
    const offsets = receivers.map((receiver) => offsetBetween(shotPosition(record, source), receiver));
    return { source, traces: receivers.length, samples, sampleInterval, data, offsets, converged, warnings };
  };
  return { samples, sampleInterval, warnings, gather };
}

/** The traces of one shot, from a sweep of evenly spaced frequencies. */
export async function shotGather(run: Run, source: number, options: GatherOptions = {}): Promise<ShotGather> {
  return (await gatherMaker(run, options)).gather(source);
}
