import { z } from 'zod';

export const surveySchema = z
  .strictObject({
    simultaneous: z
      .union([z.boolean(), z.array(z.array(z.int().min(0)).min(1)).min(1)])
      .optional()
      .describe('true fires all sources as one shot; lists of source indices, from 0, make one shot each.'),
    reciprocity: z
      .union([z.literal('auto'), z.boolean()])
      .optional()
      .describe('Solve from the receivers. auto does so when they are fewer than the shots and no wavefield is kept.'),
  })
  .describe('How the sources are fired.');

export type SurveySpec = z.input<typeof surveySchema>;
