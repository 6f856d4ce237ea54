import { z } from 'zod';

const length = z.number().positive();

export const gridSchema = z
  .strictObject({
    pointsPerWavelength: z.number().min(2).optional().describe('Nodes per wavelength of the slowest wave.'),
    spacing: length.optional().describe('A fixed node spacing in metres, for every frequency.'),
    scheme: z.enum(['compact', 'second-order']).optional(),
    layerThickness: length.optional().describe('A fixed thickness of the absorbing layers, in metres.'),
  })
  .refine((grid) => grid.pointsPerWavelength === undefined || grid.spacing === undefined, {
    error: 'give either pointsPerWavelength or spacing, not both',
  })
  .describe('The solver grid. Unless given, it is chosen for each frequency from the model.');

export type GridSpec = z.input<typeof gridSchema>;
