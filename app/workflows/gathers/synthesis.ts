import { abs, type Complex, div, ONE, scale, ZERO } from '../../../engine/complex.ts';
import { InputError } from '../../../engine/errors.ts';
import { roundTo } from '../../../engine/format.ts';
import { bandWarnings, PERIOD_MARGIN } from '../../../engine/signal/sweep.ts';
import { bandTaper } from '../../../engine/signal/synthesis.ts';
import { openWavelet } from '../../jobs/problem/wavelet.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import { type WaveletSpec, waveletSchema } from '../../jobs/schema/wavelet.ts';

/** p(t) = Re of the sum over frequencies of weight * P * exp(-i omega t), with omega = 2 pi f + i damping. */
export interface Synthesis {
  weights: Complex[];
  /** The time after which the sum repeats itself. */
  period: number;
  /** The record length that the sweep suits. */
  length: number;
  highest: number;
  warnings: string[];
}

function evenStep(frequencies: number[]): number {
  const sorted = [...frequencies].sort((a, b) => a - b);
  const step = (sorted[sorted.length - 1] - sorted[0]) / (sorted.length - 1);
  if (step > 0 && sorted.every((frequency, k) => Math.abs(frequency - sorted[0] - k * step) < 1e-3 * step)) return step;
  throw new InputError(
    'Traces in time need two or more evenly spaced frequencies, which this run does not have. Solve again with ' +
      '"time": {"length": SECONDS} and a wavelet in place of "frequencies".',
  );
}

function checkWavelet(spec: WaveletSpec | undefined): WaveletSpec {
  if (!spec) throw new InputError('Traces in time need a wavelet, and this job has none. Give one, such as a Ricker.');
  const { data, error } = waveletSchema.safeParse(spec);
  if (data) return data;
  throw new InputError(`The wavelet is not valid: ${[...error.issues[0].path, error.issues[0].message].join(': ')}.`);
}

/** With `replacement`, the job's wavelet is divided out. That is exact, since the values were only scaled by it. */
export async function synthesisOf(record: RunRecord, replacement?: WaveletSpec): Promise<Synthesis> {
  const { frequencies, damping, job } = record;
  const step = evenStep(frequencies);
  const wanted = await openWavelet(checkWavelet(replacement ?? job.wavelet));
  const present = replacement && job.wavelet && (await openWavelet(job.wavelet));
  const highest = frequencies.reduce((a, b) => Math.max(a, b));
  const top = highest + step / 2;
  const warnings = bandWarnings(wanted, top - frequencies.length * step, top);
  let lost = 0;
  const shaping = (frequency: number): Complex => {
    if (!replacement) return ONE;
    const old = present ? present.spectrum(frequency, damping) : ONE;
    if (abs(old) > 1e-100) return div(wanted.spectrum(frequency, damping), old);
    if (abs(wanted.spectrum(frequency, damping)) > 0) lost++;
    return ZERO;
  };
  const weights = frequencies.map((frequency) => scale(shaping(frequency), 2 * step * bandTaper(frequency, top)));
  if (lost) warnings.push(`The job's own wavelet is zero at ${lost} of the frequencies, so the traces lack them.`);
  if (damping < step) {
    warnings.push(`With so little damping, waves that arrive after ${roundTo(1 / step)} s wrap round to the start.`);
  }
  return { weights, period: 1 / step, length: job.time?.length ?? 1 / (PERIOD_MARGIN * step), highest, warnings };
}

/** Whether every frequency of a shot converged. Refuses a shot that lacks one. */
export function checkWhole({ solves, frequencies }: RunRecord, source: number): boolean {
  const own = solves.filter((solve) => solve.source === source && !solve.error);
  if (own.length === frequencies.length) return own.every(({ converged }) => converged);
  throw new InputError(
    `Source ${source} has values at ${own.length} of ${frequencies.length} frequencies, and traces need them all. Run the job again to finish it.`,
  );
}
