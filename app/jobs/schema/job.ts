import { z } from 'zod';
import { InputError } from '../../../engine/errors.ts';
import { boundariesSchema, domainSchema } from './domain.ts';
import { frequenciesSchema } from './frequencies.ts';
import { gridSchema } from './grid.ts';
import { inversionSchema } from './inversion.ts';
import { modelSchema } from './model.ts';
import { outputSchema } from './output.ts';
import { receiversSchema, sourcesSchema } from './points.ts';
import { explainIssues, type JobProblem } from './problems.ts';
import { solverSchema } from './solver.ts';
import { surveySchema } from './survey.ts';
import { timeSchema } from './time.ts';
import { waveletSchema } from './wavelet.ts';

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
