import { z } from 'zod';

export const WAVEFIELD_FORMATS = ['npy', 'segy', 'segy-polar', 'rsf', 'vtk', 'hdf5', 'geotiff'] as const;
export type WavefieldFormat = (typeof WAVEFIELD_FORMATS)[number];

export const outputSchema = z
  .strictObject({
    wavefield: z
      .array(z.enum(WAVEFIELD_FORMATS))
      .optional()
      .describe('Formats in which to keep each wavefield; ["npy"] by default. [] keeps the receivers only.'),
    pictures: z.int().min(0).optional().describe('How many of the kept wavefields get a PNG of slices; 8 by default.'),
  })
  .describe('What the run folder holds.');

export type OutputSpec = z.input<typeof outputSchema>;
