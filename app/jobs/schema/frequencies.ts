import { z } from 'zod';
import { MAX_FREQUENCIES } from '../../../engine/signal/sweep.ts';

const hertz = z.number().positive({ error: 'must be a positive frequency in Hz' });

interface Range {
  from: number;
  to: number;
  step: number;
}

// The slack keeps `to` in the range when it is a whole number of steps away but for rounding.
const countOf = ({ from, to, step }: Range): number => Math.floor((to - from) / step + 1e-9) + 1;

const range = z
  .strictObject({ from: hertz, to: hertz, step: hertz })
  .refine(({ from, to }) => from <= to, { error: '"to" must not be below "from"' })
  .refine((given) => !(countOf(given) > MAX_FREQUENCIES), {
    error: `holds more than ${MAX_FREQUENCIES} frequencies; use a larger step`,
  });

export const frequenciesSchema = z
  .union([z.array(hertz).min(1).max(MAX_FREQUENCIES), range])
  .describe('In Hz: a list, or {from, to, step}.');

type FrequenciesSpec = z.input<typeof frequenciesSchema>;

export function listFrequencies(spec: FrequenciesSpec): number[] {
  if (Array.isArray(spec)) return [...spec];
  return Array.from({ length: countOf(spec) }, (_, k) => Number((spec.from + k * spec.step).toPrecision(14)));
}
