// The data of one step at one frequency, as the checks, the pictures and the app use them.
import { type Comparison, medianOf, typicalSizes } from '../../../engine/inversion/fit-checks.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { Inversion } from './open-inversion.ts';
import { channelOrder, distancesOf, walkThrough } from './trace-layout.ts';

/**
 * Indexed [shot, channel]. Both sets of values are divided by the amplitude that is typical of the trace's offset,
 * component and shot, so that every trace can be seen and has a say.
 */
export interface FitPanel extends Comparison {
  frequency: number;
  shots: number;
  channels: number;
  offsets: Float32Array;
  heldOut: Uint8Array;
}

function balance(panel: FitPanel, components: string[]): void {
  const { observed, predicted, channels, offsets } = panel;
  const sizes = new Float64Array(offsets.length).fill(Number.NaN);
  const live = [...offsets.keys()].filter((i) => !Number.isNaN(observed[2 * i]));
  for (const component of new Set(components)) {
    const traces = live.filter((i) => components[i] === component);
    for (const [at, size] of typicalSizes(panel, traces).entries()) sizes[traces[at]] = size || 1;
  }
  for (let first = 0; first < sizes.length; first += channels) {
    const row = Array.from({ length: channels }, (_, channel) => first + channel);
    const gains = row
      .map((i) => Math.hypot(observed[2 * i], observed[2 * i + 1]) / sizes[i])
      .filter((gain) => gain > 0);
    const gain = medianOf(gains) ?? 1;
    for (let i = 2 * first; i < 2 * (first + channels); i++) {
      observed[i] /= gain * sizes[i >> 1];
      predicted[i] /= gain * sizes[i >> 1];
    }
  }
}

/** At the frequency of the step's group that is nearest to `near`, or else at its highest. */
export async function fitPanel(inversion: Inversion, step?: number, near?: number): Promise<FitPanel> {
  const { frequencies, observed, predicted, heldOut } = await inversion.dataFit(step);
  const distances = frequencies.map((frequency) => Math.abs(frequency - (near ?? Math.max(...frequencies))));
  const index = distances.indexOf(Math.min(...distances));
  const [, shots, channels] = observed.shape;
  const slice = (data: Float64Array): Float64Array =>
    data.slice(2 * index * shots * channels, 2 * (index + 1) * shots * channels);
  const spreads = spreadsOf(inversion.record);
  const panel: FitPanel = {
    ...{ frequency: frequencies[index], shots, channels, heldOut },
    offsets: distancesOf({ spreads, shots: inversion.record.shots }),
    observed: slice(observed.data),
    predicted: slice(predicted.data),
  };
  const components = inversion.record.shots.flatMap((_, shot) => {
    const spread = spreads.of(shot);
    return Array.from({ length: channels }, (_, channel) => spread[channel]?.component ?? 'p');
  });
  balance(panel, components);
  return panel;
}

/** A panel with its shots, and the channels of each, in order along the line. `order` holds the shot of each row. */
export function alongTheLine({ record }: Inversion, panel: FitPanel): FitPanel & { order: number[] } {
  const { channels } = panel;
  const spreads = spreadsOf(record);
  const order = walkThrough(record.shots.map(([first]) => record.job.sources[first]));
  const shared = channelOrder(spreads.fixed ?? spreads.of(0));
  const traces = order.flatMap((shot) => {
    const isShared = spreads.fixed || !record.job.sources.some(({ receivers }) => receivers);
    const own = isShared ? shared : channelOrder(spreads.of(shot));
    return Array.from({ length: channels }, (_, at) => shot * channels + (own[at] ?? at));
  });
  const pairs = (values: Float64Array): Float64Array => values.map((_, i) => values[2 * traces[i >> 1] + (i & 1)]);
  return {
    ...panel,
    order,
    offsets: panel.offsets.map((_, i) => panel.offsets[traces[i]]),
    heldOut: panel.heldOut.map((_, i) => panel.heldOut[traces[i]]),
    observed: pairs(panel.observed),
    predicted: pairs(panel.predicted),
  };
}
