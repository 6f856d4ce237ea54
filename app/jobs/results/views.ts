import { checkIndex, type Run } from './run.ts';

export interface SurveyPanel {
  frequency: number;
  sources: number;
  receivers: number;
  /** Indexed [source, receiver]; NaN where there is no result. */
  amplitude: Float32Array;
  /** In radians. */
  phase: Float32Array;
  /** By source. */
  converged: boolean[];
}

interface Spectrum {
  frequencies: number[];
  amplitude: number[];
  phase: number[];
  converged: boolean[];
}

/** The amplitude and phase of every source at every receiver, at one frequency. */
export async function surveyPanel(run: Run, frequencyIndex: number): Promise<SurveyPanel> {
  const { shape, data } = await run.receivers({ frequencyIndex });
  const [, sources, receivers] = shape;
  const converged = new Array<boolean>(sources).fill(false);
  for (const solve of run.record.solves)
    if (solve.frequencyIndex === frequencyIndex) converged[solve.source] = solve.converged;
  const each = (pick: (re: number, im: number) => number): Float32Array =>
    new Float32Array(sources * receivers).map((_, i) => pick(data[2 * i], data[2 * i + 1]));
  return {
    frequency: run.record.frequencies[frequencyIndex],
    sources,
    receivers,
    amplitude: each(Math.hypot),
    phase: each((re, im) => Math.atan2(im, re)),
    converged,
  };
}

/** The amplitude and phase of one source at one receiver, at every frequency. */
export async function receiverSpectrum(run: Run, source: number, receiver: number): Promise<Spectrum> {
  const { shape, data } = await run.receivers({ source });
  const { frequencies, solves } = run.record;
  checkIndex(receiver, shape[2], 'receiver');
  const converged = frequencies.map(() => false);
  for (const solve of solves) if (solve.source === source) converged[solve.frequencyIndex] = solve.converged;
  const values = frequencies.map((_, k) => data.subarray(2 * (k * shape[2] + receiver)));
  return {
    frequencies,
    amplitude: values.map(([re, im]) => Math.hypot(re, im)),
    phase: values.map(([re, im]) => Math.atan2(im, re)),
    converged,
  };
}
