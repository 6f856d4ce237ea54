import { abs } from '../complex.ts';
import { InputError } from '../errors.ts';

import { roundTo } from '../format.ts';
import type { Wavelet } from './wavelets.ts';

/** The period of the synthesis over the record length. */
export const PERIOD_MARGIN = 1.25;
/** What is left of an arrival that comes one period late and wraps round. Undoing the damping magnifies errors. */
const WRAP_AROUND = 0.02;
/** The top of the band, as a share of it, that is tapered so that its edge does not ring. */
export const TAPER_SHARE = 0.1;
const NEGLIGIBLE_ENERGY = 1e-5;
const SPECTRUM_STEPS = 4096;
const MOST_DECAY = 10;
const MOST_SAMPLES = 1_000_000;

export const MAX_FREQUENCIES = 100_000;

/** The traces that a sweep is to give. Times are in seconds. */
interface Recording {
  length: number;
  sampleInterval?: number;
  maxFrequency?: number;
  snapshots?: number[];
}

export interface Sweep {
  frequencies: number[];
  damping: number;
  warnings: string[];
}

function energyByStep(wavelet: Wavelet): { step: number; energy: number[]; total: number } {
  const step = wavelet.bandLimit / SPECTRUM_STEPS;
  const energy = Array.from({ length: SPECTRUM_STEPS }, (_, k) => abs(wavelet.spectrum((k + 0.5) * step, 0)) ** 2);
  const total = energy.reduce((sum, part) => sum + part, 0);
  if (!(total > 0)) throw new InputError('The wavelet is zero throughout. Check its samples and its amplitude.');
  return { step, energy, total };
}

function highestFrequency(wavelet: Wavelet): number {
  const { step, energy, total } = energyByStep(wavelet);
  let k = SPECTRUM_STEPS;
  for (let tail = 0; tail < NEGLIGIBLE_ENERGY * total; ) tail += energy[--k];
  return Math.min(wavelet.bandLimit, ((k + 1) * step) / (1 - TAPER_SHARE));
}

/** A warning when more than 2% of the wavelet, in the L2 norm, lies outside a band. */
export function bandWarnings(wavelet: Wavelet, low: number, high: number): string[] {
  const { step, energy, total } = energyByStep(wavelet);
  const isOutside = (k: number): boolean => (k + 1) * step <= low || k * step >= high;
  const lost = Math.sqrt(energy.reduce((sum, part, k) => (isOutside(k) ? sum + part : sum), 0) / total);
  if (lost < 0.02) return [];
  return [
    `${roundTo(100 * lost, 2)}% of the wavelet lies outside the band of ${roundTo(low)} to ${roundTo(high)} Hz, so ` +
      'traces will ring. Widen the band, or use a wavelet that fits in it.',
  ];
}

/**
 * Frequencies lie halfway between the multiples of 1 / period. That covers the band from 0 Hz as exactly as the
 * multiples would, without a solve at 0 Hz.
 */
export function chooseSweep(time: Recording, wavelet: Wavelet, damping?: number): Sweep {
  const late = time.snapshots?.find((moment) => moment > time.length);
  if (late !== undefined) {
    throw new InputError(`The snapshot at ${late} s lies after the record's end. Raise time.length, or drop it.`);
  }
  const step = roundTo(1 / (PERIOD_MARGIN * (time.length + Math.max(0, -wavelet.start))), 4);
  const top = time.maxFrequency ?? highestFrequency(wavelet);
  const count = Math.max(2, Math.ceil(top / step));
  if (count > MAX_FREQUENCIES) {
    throw new InputError(
      `A record of ${time.length} s up to ${roundTo(top)} Hz needs ${count} frequencies. time.length is in seconds: ` +
        'shorten it, or lower time.maxFrequency.',
    );
  }
  const highest = (count - 0.5) * step;
  const { sampleInterval = defaultInterval(highest) } = time;
  checkInterval(sampleInterval, highest);
  countSamples(time.length, sampleInterval);
  if (damping !== undefined && damping * time.length > MOST_DECAY) {
    throw new InputError(
      `Undoing a damping of ${damping}/s over ${time.length} s would bury the late traces in error. Leave damping out, or lower it.`,
    );
  }
  return {
    frequencies: Array.from({ length: count }, (_, k) => roundTo((k + 0.5) * step, 12)),
    damping: damping ?? roundTo(-Math.log(WRAP_AROUND) * step, 4),
    warnings: bandWarnings(wavelet, 0, count * step),
  };
}

export function checkInterval(sampleInterval: number, highest: number): void {
  const microseconds = sampleInterval * 1e6;
  if (!(microseconds >= 1) || Math.abs(microseconds - Math.round(microseconds)) > 1e-6) {
    throw new InputError(
      `SEG-Y holds the sample interval in whole microseconds, which ${sampleInterval} s is not. Give one such as 0.002.`,
    );
  }
  if (sampleInterval * highest <= 0.5) return;
  throw new InputError(
    `A sample interval of ${sampleInterval} s would alias the ${roundTo(highest)} Hz in these traces. ` +
      `It is in seconds: use ${defaultInterval(highest)} or less.`,
  );
}

/** The longest usual interval that gives four samples to the shortest period. */
export function defaultInterval(highest: number): number {
  const usual = [0.032, 0.016, 0.008, 0.004, 0.002, 0.001, 0.0005, 0.00025, 0.0001, 0.00005, 0.00002, 0.00001];
  return usual.find((interval) => interval * highest <= 0.25) ?? 0.000001;
}

export function countSamples(length: number, sampleInterval: number): number {
  const samples = Math.floor(length / sampleInterval + 1e-9) + 1;
  if (samples <= MOST_SAMPLES) return samples;
  throw new InputError(`${length} s at ${sampleInterval} s makes ${samples} samples a trace. Use a longer interval.`);
}
