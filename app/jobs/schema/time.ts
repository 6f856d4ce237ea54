import { z } from 'zod';

const positive = z.number().positive();

export const timeSchema = z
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

export type TimeSpec = z.input<typeof timeSchema>;
