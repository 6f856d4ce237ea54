// Why a job cannot run here, and what would let it. A remedy is offered only after planning the job with it.
import { InputError } from '../../../engine/errors.ts';
import { formatBytes, formatHertz, roundTo } from '../../../engine/format.ts';
import type { Interval } from '../../../engine/grid/geometry.ts';
import { gridAt, type OpenJob } from '../problem/open.ts';
import { Spreads } from '../problem/spreads.ts';
import type { Resources } from './resources.ts';
import type { FrequencyPlan } from './schedule.ts';

/** Whether a job would fit, at one frequency that stands for its highest. */
export type Fits = (open: OpenJob, resources: Resources, frequency: number) => boolean;

const CROP = 0.25;
/** Below this share of what was asked for, a lower frequency is no remedy. */
const LEAST_FACTOR = 1e-12;

/** The largest factor below 1 that passes, to a percent; undefined when none does. */
function largestFactor(passes: (factor: number) => boolean): number | undefined {
  let low = 0.5;
  while (!passes(low)) {
    low /= 2;
    if (low < LEAST_FACTOR) return undefined;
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
function lowered(open: OpenJob, frequency: number, lower: number): OpenJob {
  const { grid } = open.job;
  const spacing = grid?.spacing && roundTo((grid.spacing * frequency) / lower);
  const frequencies = open.frequencies.map((one) => Math.min(one, lower));
  return { ...open, frequencies, job: { ...open.job, grid: spacing ? { ...grid, spacing } : grid } };
}

function cropped(open: OpenJob): OpenJob {
  const part = ([from, to]: Interval): Interval => [from, from + CROP * (to - from)];
  const { x, y, z } = open.domain;
  return { ...open, domain: { x: part(x), y: y && part(y), z: part(z) } };
}

function oneSolve(open: OpenJob, frequency: number): OpenJob {
  const shots = open.shots.slice(0, 1);
  return { ...open, shots, spreads: new Spreads(open.spreads.listed, shots), frequencies: [frequency] };
}

const sentenceOf = (parts: string[]): string => {
  const text = parts.length > 1 ? `${parts.slice(0, -1).join(', ')}, or ${parts.at(-1)}` : parts[0];
  return `${text[0].toUpperCase()}${text.slice(1)}.`;
};

/** `subject` is what needs the memory, and `others` are remedies that the caller has tried. */
export function explainTooBig(
  open: OpenJob,
  resources: Resources,
  { frequency, grid, layout }: Pick<FrequencyPlan, 'frequency' | 'grid' | 'layout'>,
  { subject, fits, others = [] }: { subject: string; fits: Fits; others?: string[] },
): string {
  const helps = (job: OpenJob, change: Partial<Resources> = {}, at = frequency): boolean => {
    try {
      return fits(job, { ...resources, ...change }, at);
    } catch (cause) {
      if (cause instanceof InputError) return false;
      throw cause;
    }
  };
  const [{ budgetBytes }, { settings, job }] = [resources, open];
  const factor = largestFactor((share) => {
    const lower = roundDown(share * frequency);
    return helps(lowered(open, frequency, lower), {}, lower);
  });
  const lower = factor && roundDown(factor * frequency);
  const spacing =
    lower &&
    job.grid?.spacing &&
    `, with a grid.spacing of ${roundTo(gridAt(lowered(open, frequency, lower), lower).step)} m`;
  const isAddressing = layout.memoryBytes <= budgetBytes;
  const isSetByJob = settings.maxMemoryBytes !== undefined && settings.maxMemoryBytes <= budgetBytes + 1;
  const candidates: [remedy: string, works: unknown][] = [
    [spacing ? 'lower the frequency and widen grid.spacing' : 'lower the frequency', lower],
    ['crop the domain', helps(cropped(open))],
    ['use fewer threads', resources.threads > 1 && helps(open, { threads: 1 })],
    [
      'leave solver.method to "auto"',
      settings.method !== 'auto' && helps({ ...open, settings: { ...settings, method: 'auto' } }),
    ],
    [
      'use single precision',
      settings.precision === 'double' && helps({ ...open, settings: { ...settings, precision: 'single' } }),
    ],
    ['split the shots or the frequencies between jobs', helps(oneSolve(open, frequency))],
    ...others.map((remedy): [string, boolean] => [remedy, true]),
    [
      isAddressing
        ? 'use the native back end'
        : isSetByJob
          ? 'raise solver.maxMemory'
          : 'use a machine with more memory',
      true,
    ],
  ];
  const limit = isAddressing
    ? `WebAssembly addresses ${formatBytes(layout.solver.ceilingBytes)} in this Node`
    : isSetByJob
      ? `solver.maxMemory allows ${formatBytes(budgetBytes)}`
      : `${formatBytes(budgetBytes)} is available`;
  return [
    `At ${formatHertz(frequency)} ${subject} needs ${formatBytes(layout.memoryBytes)} of memory for ${roundTo(grid.unknowns).toLocaleString('en-US')} unknowns, but ${limit}.`,
    lower ? `Up to ${formatHertz(lower)} would fit${spacing || ''}.` : 'No frequency would fit.',
    sentenceOf(candidates.filter(([, works]) => works).map(([remedy]) => remedy)),
  ].join(' ');
}
