import { InputError } from '../../../engine/errors.ts';
import { formatBytes, formatHertz, roundTo } from '../../../engine/format.ts';
import { gridAt, type OpenJob } from '../problem/open.ts';
import type { Resources } from './resources.ts';
import { type ScheduledFrequency, scheduleOf } from './schedule.ts';

/** The largest factor below 1 that passes, to a percent; undefined when none down to 1e-12 does. */
function largestFactor(passes: (factor: number) => boolean): number | undefined {
  let low = 0.5;
  while (!passes(low)) {
    low /= 2;
    if (low < 1e-12) return undefined;
  }
  for (let high = 2 * low; high / low > 1.01; ) {
    const middle = Math.sqrt(low * high);
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}

function roundDown(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return roundTo(unit * Math.floor(value / unit), 2);
}

/** With a fixed spacing a lower frequency alone saves nothing, so the spacing grows with the wavelength. */
function scaled(open: OpenJob, frequency: number, lower: number): OpenJob {
  const { grid } = open.job;
  const spacing = grid?.spacing && roundTo((grid.spacing * frequency) / lower);
  return { ...open, frequencies: [lower], job: { ...open.job, grid: spacing ? { ...grid, spacing } : grid } };
}

function whatFits(open: OpenJob, resources: Resources, frequency: number): string {
  const fits = (lower: number): boolean => {
    try {
      return scheduleOf(scaled(open, frequency, lower), resources).sweep.every(({ layout }) => layout.fits);
    } catch (cause) {
      if (cause instanceof InputError) return false;
      throw cause;
    }
  };
  const factor = largestFactor((candidate) => fits(roundDown(candidate * frequency)));
  if (!factor) return 'No frequency would fit.';
  const lower = roundDown(factor * frequency);
  const smaller = scaled(open, frequency, lower);
  const spacing = open.job.grid?.spacing ? `, with a grid.spacing of ${roundTo(gridAt(smaller, lower).step)} m` : '';
  return `Up to ${formatHertz(lower)} would fit${spacing}.`;
}

/** Why a frequency cannot run here, and what could. */
export function explainTooBig(
  open: OpenJob,
  resources: Resources,
  { frequency, grid, layout }: ScheduledFrequency,
): string {
  const { budgetBytes } = resources;
  const needs = `At ${formatHertz(frequency)} this job needs ${formatBytes(layout.memoryBytes)} of memory for ${roundTo(grid.unknowns).toLocaleString('en-US')} unknowns`;
  const alternative = whatFits(open, resources, frequency);
  if (layout.memoryBytes <= budgetBytes) {
    const ceiling = formatBytes(layout.solver.ceilingBytes);
    return `${needs}, but WebAssembly addresses ${ceiling} in this Node. ${alternative} Or use the native back end, or crop the domain.`;
  }
  const isSetByJob = open.settings.maxMemoryBytes !== undefined && open.settings.maxMemoryBytes <= budgetBytes + 1;
  const limit = isSetByJob
    ? `solver.maxMemory allows ${formatBytes(budgetBytes)}`
    : `${formatBytes(budgetBytes)} is available`;
  const more = isSetByJob ? 'raise solver.maxMemory' : 'use a machine with more memory';
  return `${needs}, but ${limit}. ${alternative} Lower the frequency, crop the domain, or ${more}.`;
}
