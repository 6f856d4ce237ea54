import { roundTo } from '../../../engine/format.ts';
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

/** Velocities that are this much weaker than the pressures, or the reverse, have no say in a sum of squares. */
const DROWNED = 1000;

/** Warns where pressures and velocities are fitted together, and their weights leave one kind unheard. */
export function balanceWarnings(
  { job, shots, spreads }: OpenJob,
  { data, weights }: ReceiverValues & { weights?: Float64Array },
): string[] {
  if (['logarithmic', 'phase'].includes(job.inversion?.misfit?.type ?? '')) return [];
  const sums = [0, 1].map(() => ({ squares: 0, count: 0 }));
  const traces = shots.length * spreads.channels;
  for (const shot of shots.keys()) {
    for (const [channel, { component = 'p' }] of spreads.of(shot).entries()) {
      const [sum, trace] = [sums[Number(component !== 'p')], shot * spreads.channels + channel];
      for (let i = 2 * trace; i < data.length; i += 2 * traces) {
        if (Number.isNaN(data[i])) continue;
        sum.squares += (weights?.[trace] ?? 1) ** 2 * (data[i] ** 2 + data[i + 1] ** 2);
        sum.count++;
      }
    }
  }
  const [pressure, velocity] = sums.map(({ squares, count }) => Math.sqrt(squares / count));
  const ratio = Math.max(pressure / velocity, velocity / pressure);
  if (!(ratio > DROWNED && ratio < Infinity)) return [];
  const [weak, strong] = pressure > velocity ? ['velocities', 'pressures'] : ['pressures', 'velocities'];
  const factor = roundTo(ratio, 2).toExponential().replace('+', '');
  return [
    `The ${weak} are ${factor} times smaller than the ${strong}, so they have no say in the fit. ` +
      `To fit both, multiply their traces.weights by about ${factor}.`,
  ];
}
