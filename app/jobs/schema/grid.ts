import { z } from 'zod';

const length = z.number().positive();

export const gridSchema = z
  .strictObject({
    pointsPerWavelength: z.number().min(2).optional().describe('Nodes per wavelength of the slowest wave.'),
    spacing: length.optional().describe('A fixed node spacing in metres, for every frequency.'),
    scheme: z.enum(['compact', 'second-order']).optional(),
    stencil: z
      .enum(['standard', 'nine-point', 'bilinear'])
      .optional()
      .describe(
        'Of the second-order scheme, in 2D: 5 points, the 9 of Chen, Cheng et al. (2011), or bilinear elements.',
      ),
    radiation: z
      .enum(['first-order', 'second-order'])
      .optional()
      .describe("The second-order scheme's condition on Sommerfeld faces and behind a sponge."),
    dirichlet: z
      .number()
      .optional()
      .describe('The pressure on free faces, with the second-order scheme; 0 by default.'),
    accuracy: z
      .union([z.number().min(1e-4).max(0.5), z.literal(false)], {
        error: 'must be a share from 0.0001 to 0.5, such as 0.01 for 1%, or false',
      })
      .optional()
      .describe(
        'The relative error to aim for, 0.01 by default. It steers whatever is not fixed here. false skips the estimate.',
      ),
    layerThickness: length.optional().describe('A fixed thickness of the absorbing layers, in metres.'),
    shearWave: z
      .enum(['suppress', 'keep'])
      .optional()
      .describe('The spurious shear wave of rock whose epsilon exceeds its delta. Keeping it takes the direct solver.'),
  })
  .refine((grid) => grid.pointsPerWavelength === undefined || grid.spacing === undefined, {
    error: 'give either pointsPerWavelength or spacing, not both',
  })
  .describe('The solver grid. Unless given, it is chosen for each frequency from the model.');

export type GridSpec = z.input<typeof gridSchema>;
