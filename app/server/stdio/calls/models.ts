import { existsSync } from 'node:fs';
import { BUILTIN_NAMES } from '../../../../models/generated/index.ts';
import { parseJob } from '../../../jobs/schema/job.ts';
import { type ConvertOptions, readModel } from '../../../workflows/files/convert.ts';
import type { Call } from './call.ts';
import { gridOf } from './labels.ts';

interface Params extends Pick<ConvertOptions, 'quantity' | 'domain'> {
  path: string;
  /** The path as it was typed, which may name a generated model. */
  given?: string;
  layout?: object;
}

export const readModelCall: Call = async ({ path, given, layout, quantity = 'vp', domain }: Params, { warn }) => {
  const builtin = existsSync(path) ? undefined : BUILTIN_NAMES.find((name) => name === given);
  const spec = { ...layout, ...(builtin ? { builtin } : { file: path }) };
  // The keys are a job's, and so are the messages about them.
  parseJob({ model: { vp: 1500, [quantity]: spec }, domain, frequencies: [1], sources: [{ x: 0, z: 0 }] });
  const { lattice, values, warnings, assumptions } = await readModel(spec, { quantity, domain });
  warn(warnings);
  return { grid: gridOf(lattice), values, assumptions };
};
