// Measures of a fit that need no true model. Near traces are far the strongest, so each trace is compared with those at
// like offsets.
// Needs: observed and predicted values of one frequency, with the offset of each. Stores: nothing.

/** Complex values are interleaved, one for each offset. A trace with NaN in any of the three is left out. */
export interface Comparison {
  offsets: ArrayLike<number>;
  observed: Float64Array;
  predicted: Float64Array;
}

const BINS = { traces: 12, most: 40 };

const sizeAt = (values: Float64Array, i: number): number => Math.hypot(values[2 * i], values[2 * i + 1]);

export const medianOf = (values: number[]): number => Float64Array.from(values).sort()[values.length >> 1];

export function liveTraces({ offsets, observed, predicted }: Comparison): number[] {
  const traces = Array.from({ length: offsets.length }, (_, i) => i);
  return traces.filter((i) => !Number.isNaN(offsets[i] + observed[2 * i] + predicted[2 * i]));
}

/** Traces by rising offset, in bins of one size. */
function offsetBins(offsets: ArrayLike<number>, traces: number[]): number[][] {
  const sorted = traces.toSorted((a, b) => offsets[a] - offsets[b]);
  const count = Math.min(BINS.most, Math.ceil(sorted.length / BINS.traces));
  const edge = (bin: number): number => Math.round((bin * sorted.length) / count);
  return Array.from({ length: count }, (_, bin) => sorted.slice(edge(bin), edge(bin + 1)));
}

/** For each of some traces, the median observed amplitude near its offset. */
export function typicalSizes({ offsets, observed }: Omit<Comparison, 'predicted'>, traces: number[]): number[] {
  const bins = offsetBins(offsets, traces).map((bin) => ({
    offset: offsets[bin[(bin.length - 1) >> 1]],
    size: medianOf(bin.map((i) => sizeAt(observed, i))),
  }));
  return traces.map((i) => {
    const next = bins.findIndex(({ offset }) => offset > offsets[i]);
    if (next <= 0) return bins[next === 0 ? 0 : bins.length - 1].size;
    const [before, after] = [bins[next - 1], bins[next]];
    const share = (offsets[i] - before.offset) / (after.offset - before.offset);
    return before.size ** (1 - share) * after.size ** share;
  });
}

/** The phase of predicted over observed, in radians. It is positive where the model's waves come late. */
export const phaseResidual = ({ observed: d, predicted: p }: Comparison, i: number): number =>
  Math.atan2(p[2 * i + 1] * d[2 * i] - p[2 * i] * d[2 * i + 1], p[2 * i] * d[2 * i] + p[2 * i + 1] * d[2 * i + 1]);

/**
 * The mean size of the residual in data whose typical amplitude is 1. No trace counts for more than 1, so that a few
 * wild ones do not decide it. NaN without traces.
 */
export function meanResidual(comparison: Comparison, traces: number[], phaseOnly = false): number {
  const { observed, predicted } = comparison;
  const residualAt = (i: number): number =>
    phaseOnly
      ? Math.abs(phaseResidual(comparison, i))
      : Math.hypot(predicted[2 * i] - observed[2 * i], predicted[2 * i + 1] - observed[2 * i + 1]);
  return traces.reduce((sum, i) => sum + Math.min(1, residualAt(i)), 0) / traces.length;
}

/**
 * The share of the residual's power that a trace has in common with the next of its row, once the waves' own phase is
 * taken out. Noise has none in common, and a wave that the model lacks has most. Rows of `width` lie along the line.
 */
export function residualCoherence(comparison: Comparison, traces: number[], width: number, phaseOnly = false): number {
  const { observed, predicted } = comparison;
  const residuals = new Map(
    traces.map((i) => {
      if (phaseOnly) return [i, { size: Math.sin(phaseResidual(comparison, i) / 2), angle: 0 }];
      const [re, im] = [0, 1].map((part) => predicted[2 * i + part] - observed[2 * i + part]);
      const size = Math.min(1, Math.hypot(re, im));
      return [i, { size, angle: Math.atan2(im, re) - Math.atan2(predicted[2 * i + 1], predicted[2 * i]) }];
    }),
  );
  let [common, power] = [0, 0];
  for (const [i, here] of residuals) {
    const next = (i + 1) % width ? residuals.get(i + 1) : undefined;
    if (!next) continue;
    common += here.size * next.size * Math.cos(here.angle - next.angle);
    power += (here.size ** 2 + next.size ** 2) / 2;
  }
  return common / power;
}

/** Below this, the phases of a bin agree no better than noise would. */
const LEAST_COHERENCE = 0.3;
/** Half a cycle, less a margin for the spread within a bin. */
const SKIPPED_PHASE = 0.85 * Math.PI;

export interface Skipping {
  /** Of the traces, those at offsets where the phase has drifted by half a cycle or is random. */
  share: number;
  /** The least of those offsets. */
  from: number;
}

/** Follows the mean phase residual outward from the source. Weak traces, whose phase means little, count for little. */
export function skippingOf(comparison: Comparison): Skipping {
  const { offsets, observed, predicted } = comparison;
  const traces = liveTraces(comparison);
  let [phase, skipped, from] = [0, 0, Infinity];
  for (const bin of offsetBins(offsets, traces)) {
    let [re, im, total] = [0, 0, 0];
    for (const i of bin) {
      const [weight, angle] = [
        Math.sqrt(Math.min(1, sizeAt(observed, i)) * sizeAt(predicted, i)),
        phaseResidual(comparison, i),
      ];
      [re, im, total] = [re + weight * Math.cos(angle), im + weight * Math.sin(angle), total + weight];
    }
    const isCoherent = Math.hypot(re, im) > LEAST_COHERENCE * total;
    const turn = Math.atan2(im, re) - phase;
    if (isCoherent) phase += turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI));
    if (isCoherent && Math.abs(phase) < SKIPPED_PHASE) continue;
    skipped += bin.length;
    from = Math.min(from, offsets[bin[0]]);
  }
  return { share: skipped / Math.max(1, traces.length), from };
}

export interface PhaseHistogram {
  /** Columns by rising offset, from `first` to `last`; rows by falling phase, from +180 to -180 degrees. */
  width: number;
  height: number;
  first: number;
  last: number;
  /** The count of traces, over the largest in the column. */
  values: Float32Array;
}

export function phaseHistogram(comparison: Comparison): PhaseHistogram {
  const { offsets } = comparison;
  const traces = liveTraces(comparison);
  const first = traces.reduce((least, i) => Math.min(least, offsets[i]), traces.length ? Infinity : 0);
  const last = traces.reduce((most, i) => Math.max(most, offsets[i]), first + 1);
  const distinct = new Set(traces.map((i) => Math.round(offsets[i]))).size;
  const [width, height] = [Math.max(1, Math.min(80, distinct - 1, Math.ceil(traces.length / 8))), 45];
  const values = new Float32Array(width * height);
  const most = new Float32Array(width);
  const cell = (share: number, count: number): number => Math.min(count - 1, Math.floor(share * count));
  for (const i of traces) {
    const column = cell((offsets[i] - first) / (last - first), width);
    const at = width * cell(0.5 - phaseResidual(comparison, i) / (2 * Math.PI), height) + column;
    most[column] = Math.max(most[column], ++values[at]);
  }
  return { width, height, first, last, values: values.map((count, at) => count / (most[at % width] || 1)) };
}
