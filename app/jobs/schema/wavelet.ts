import { z } from 'zod';

const delay = z.number().min(0).optional().describe('Seconds from time zero to the centre of the wavelet.');
const amplitude = z.number().optional().describe('A factor on the wavelet; 1 by default.');
const corner = z.number().min(0);

export const waveletSchema = z
  .discriminatedUnion('type', [
    z.strictObject({ type: z.literal('ricker'), peakFrequency: z.number().positive(), delay, amplitude }),
    z.strictObject({
      type: z.literal('ormsby'),
      corners: z
        .tuple([corner, corner, corner, corner])
        .refine(([a, b, c, d]) => a < b && b <= c && c < d, { error: 'must be four rising frequencies in Hz' }),
      delay,
      amplitude,
    }),
    z.strictObject({
      type: z.literal('file'),
      file: z.string().min(1).describe('A text file with one column (amplitude) or two (time in seconds, amplitude).'),
      sampleInterval: z.number().positive().optional().describe('Seconds between the samples of a one-column file.'),
      delay: z.number().optional().describe('Seconds added to the time of every sample.'),
      amplitude,
    }),
    z.strictObject({
      type: z.literal('samples'),
      samples: z.array(z.number()).min(2),
      sampleInterval: z.number().positive(),
      delay: z.number().optional().describe('The time of the first sample, in seconds.'),
      amplitude,
    }),
  ])
  .describe('The time function of every source. Unless given, each frequency has unit strength.');

export type WaveletSpec = z.input<typeof waveletSchema>;
