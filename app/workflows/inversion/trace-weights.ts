import type { OpenJob } from '../../jobs/problem/open.ts';
import type { ReceiverValues } from '../../jobs/results/run.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { traceWeights } from '../gathers/conditioning.ts';
import type { Findings } from './survey-checks.ts';

/**
 * A weight has to act on the modelled trace too, so it belongs in the misfit. This takes any that the data already hold
 * out of them, turns killed traces into gaps, and gives the weights to fit with: the job's, or else the data's own.
 */
export async function unweight(open: OpenJob, observed: ReceiverValues & Findings): Promise<Float64Array | undefined> {
  const [{ job, shots, sources, spreads }, { data, applied, warnings }] = [open, observed];
  const { mute, window } = job.traces ?? {};
  if ((mute || window) && digestOf({ mute, window }) !== digestOf(applied?.gates)) {
    warnings.push(
      "The observed data are not in time, so the job's traces.mute and traces.window cannot act on them. Give the gathers themselves.",
    );
  }
  const traces = shots.length * spreads.channels;
  const held = applied?.weights?.length === traces ? Float64Array.from(applied.weights) : undefined;
  const grid = {
    sources: shots.map(([first]) => sources[first].position),
    channels: spreads.channels,
    spreadOf: (shot: number) => spreads.of(shot),
  };
  const weights = (await traceWeights(job.traces ?? {}, grid)) ?? held;
  for (let i = 0; weights && i < data.length; i++) {
    const trace = Math.floor(i / 2) % traces;
    data[i] = weights[trace] > 0 && held?.[trace] !== 0 ? data[i] / (held?.[trace] ?? 1) : Number.NaN;
  }
  return weights;
}
