import { z } from 'zod';
import { InputError } from '../../../engine/errors.ts';
import { EXPORT_FORMATS } from '../../../models/export/formats.ts';
import { boundariesSchema, domainSchema } from './domain.ts';
import { frequenciesSchema } from './frequencies.ts';
import { gridSchema } from './grid.ts';
import { inversionSchema } from './inversion.ts';
import { modelSchema } from './model.ts';
import { receiversSchema, sourcesSchema } from './points.ts';
import { explainIssues, type JobProblem } from './problems.ts';
import { solverSchema } from './solver.ts';
import { surveySchema } from './survey.ts';
import { tracesSchema } from './traces.ts';
import { waveletSchema } from './wavelet.ts';

const positive = z.number().positive();

const timeSchema = z
  .strictObject({
    length: positive.describe('The record length in seconds.'),
    sampleInterval: positive.optional().describe('Seconds between the samples of a trace.'),
    maxFrequency: positive
      .optional()
      .describe('The highest frequency to solve; where the wavelet dies out by default.'),
    snapshots: z
      .array(z.number().min(0))
      .optional()
      .describe('Times, in seconds, at which to keep the pressure field.'),
  })
  .describe('Makes shot gathers. The frequencies and the damping follow from this and the wavelet.');

const outputSchema = z
  .strictObject({
    wavefield: z
      .array(z.enum(EXPORT_FORMATS))
      .optional()
      .describe('Formats in which to keep each wavefield; ["npy"] by default. [] keeps the receivers only.'),
    pictures: z.int().min(0).optional().describe('How many of the kept wavefields get a PNG of slices; 8 by default.'),
  })
  .describe('What the run folder holds.');

export const jobSchema = z
  .strictObject({
    $schema: z.string().optional(),
    name: z.string().optional().describe('A title, shown on pictures and in the queue.'),
    description: z.string().optional(),
    model: modelSchema,
    domain: domainSchema.optional(),
    boundaries: boundariesSchema.optional(),
    frequencies: frequenciesSchema.optional(),
    damping: z.number().min(0).optional().describe('Laplace damping in 1/s: omega = 2 pi f + i damping.'),
    sources: sourcesSchema,
    receivers: receiversSchema.optional(),
    wavelet: waveletSchema.optional(),
    survey: surveySchema.optional(),
    time: timeSchema.optional(),
    traces: tracesSchema.optional(),
    grid: gridSchema.optional(),
    solver: solverSchema.optional(),
    output: outputSchema.optional(),
    inversion: inversionSchema.optional(),
  })
  .superRefine((job, context) => {
    const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    if (!job.time && !job.frequencies) refuse('frequencies', 'is missing; give a list in Hz, such as [5]');
    if (job.time && job.frequencies) refuse('frequencies', 'is chosen by "time"; remove one of the two');
    if (job.wavelet && job.grid?.dirichlet) refuse('wavelet', 'does not go with grid.dirichlet; remove one of the two');
    if (job.time && !job.wavelet) {
      refuse('wavelet', 'is needed by "time"; give one such as {"type": "ricker", "peakFrequency": 8}');
    }
  });

export type Job = z.input<typeof jobSchema>;

/** Everything wrong with the form of a job; empty when it is sound. No file is opened. */
export function jobProblems(value: unknown): JobProblem[] {
  const result = jobSchema.safeParse(value, { reportInput: true });
  return result.success ? [] : explainIssues(jobSchema, result.error.issues);
}

/** Checks the form of a job, and throws an InputError that names the first fault. */
export function parseJob(value: unknown): Job {
  const result = jobSchema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const [first, ...rest] = explainIssues(jobSchema, result.error.issues);
  const others = rest.length === 1 ? 'There is 1 more fault.' : `There are ${rest.length} more faults.`;
  throw new InputError(rest.length ? `${first.message} ${others}` : first.message);
}
