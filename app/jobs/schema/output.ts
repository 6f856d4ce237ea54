import { z } from 'zod';
import { EXPORT_FORMATS } from '../../../models/export/formats.ts';

export const outputSchema = z
  .strictObject({
    wavefield: z
      .array(z.enum(EXPORT_FORMATS))
      .optional()
      .describe('Formats in which to keep each wavefield; ["npy"] by default. [] keeps the receivers only.'),
    pictures: z.int().min(0).optional().describe('How many of the kept wavefields get a PNG of slices; 8 by default.'),
  })
  .describe('What the run folder holds.');
