import { z } from 'zod';
import { DIFFUSION_SOLVERS } from '../../../engine/methods/settings.ts';
import { modelFileSchema } from './model.ts';

const positive = z.number().positive();
const count = z.int().positive();
const file = z.string().min(1);
const hertzList = z.array(positive).min(1);

const smoothing = z
  .union([
    z.number().min(0),
    z.strictObject({ x: z.number().min(0), y: z.number().min(0), z: z.number().min(0) }).partial(),
  ])
  .describe('The standard deviation of a Gaussian, in metres.');

const group = z.union([
  hertzList,
  z.strictObject({ frequencies: hertzList, iterations: count.optional(), smoothing: smoothing.optional() }),
]);

const misfit = z.strictObject({
  type: z.enum(['least-squares', 'huber', 'logarithmic', 'phase']),
  threshold: positive
    .optional()
    .describe("For huber: as a share of each shot's median observed amplitude; 0.5 by default."),
});

const offsets = z
  .strictObject({ min: z.number().min(0), max: positive, power: z.number().min(0).max(4) })
  .partial()
  .refine(({ min = 0, max = Infinity }) => min < max, { error: '"max" must be above "min"' })
  .describe('Keeps the horizontal offsets from min to max metres, and weights each by (offset / 1 km)^power.');

const mask = z
  .strictObject({
    water: z
      .union([z.boolean(), positive])
      .describe('Fixes each column from the top down while it is no faster than this; true stands for 1520 m/s.'),
    above: z.number().describe('Fixes the samples above this depth, in metres.'),
    file: file.describe("An NPY array of the model's shape that is 0 where the model is fixed."),
  })
  .partial();

const limits = z.strictObject({ min: positive, max: positive }).partial();
const isRising = ({ min = 0, max = Infinity }: z.infer<typeof limits>): boolean => min < max;
const NOT_RISING = { error: '"max" must be above "min"' };

const bounds = limits
  .extend({
    density: limits
      .refine(isRising, NOT_RISING)
      .optional()
      .describe('In kg/m3. By default 0.5 of the lowest and 1.5 of the highest starting density.'),
    q: limits.refine(isRising, NOT_RISING).optional().describe('By default 5 to 10,000, or wider to hold the start.'),
  })
  .refine(isRising, NOT_RISING)
  .describe('"min" and "max" are in m/s. By default 0.7 of the slowest and 1.5 of the fastest starting velocity.');

const parameters = z
  .array(z.enum(['vp', 'density', 'q']))
  .min(1)
  .refine((names) => new Set(names).size === names.length, { error: 'names a parameter twice' })
  .describe('What to invert for; vp alone by default.');

const gardner = z
  .union([z.boolean(), z.strictObject({ factor: positive, exponent: positive.max(1) }).partial()])
  .describe('Ties density below the water to vp: factor * vp^exponent in SI units, by default 310 * vp^0.25.');

const observed = z.strictObject({
  file: file.describe('An NPY array, a run folder or SEG-Y gathers.'),
  checkDepths: z.boolean().optional().describe("False accepts gathers whose headers give other depths than the job's."),
});

const regularisation = z
  .strictObject({
    tikhonov: z.number().min(0).describe('The weight of the roughness of the change from the start.'),
    damping: z.number().min(0).describe('The weight of the size of the change from the start.'),
    totalVariation: z.number().min(0).describe("The weight of the model's total variation."),
  })
  .partial();

export const inversionSchema = z
  .strictObject({
    observed,
    parameters,
    gardner,
    groups: z
      .array(group)
      .min(1)
      .describe("Lists of the job's frequencies, inverted in turn. By default each alone, from low to high."),
    iterations: count.describe('The most for each group; 10 by default.'),
    tolerance: z
      .number()
      .min(0)
      .lt(1)
      .describe('A group ends when an iteration gains less than this share; 0.001 by default.'),
    method: z.enum(['lbfgs', 'gauss-newton']),
    memory: count.max(100).describe('The pairs that L-BFGS keeps; 8 by default.'),
    innerIterations: count.describe('The most Hessian products in a Gauss-Newton iteration; 5 by default.'),
    nystromRank: count.max(200).describe('Further Hessian products in a Gauss-Newton iteration, to precondition it.'),
    bounds,
    misfit,
    offsets,
    sourceEstimation: z.boolean().describe('Fits a complex source strength to each shot at each frequency.'),
    holdOut: z
      .number()
      .min(0)
      .max(0.5)
      .describe('The share of the traces that is left out of the fit, to check it by; 0.05 in a new inversion.'),
    mask,
    illumination: z
      .union([z.boolean(), positive])
      .describe(
        'Scales updates by the inverse illumination; on by default. A number is its floor, as a share of the mean; 0.05 by default.',
      ),
    smoothing: smoothing.describe('Smooths updates by a Gaussian of this standard deviation, in metres.'),
    smoother: z
      .enum(['gaussian', ...DIFFUSION_SOLVERS])
      .describe(
        'Any but "gaussian" smooths by diffusion, which does not cross the mask, and names the solver of that and of the regularisers.',
      ),
    regularisation,
    batch: z
      .strictObject({ size: count, seed: z.int().min(0).optional() })
      .describe('Each iteration uses so many shots, drawn at random.'),
    spacing: positive.describe(
      'Inverts on a grid of this spacing over the domain, and not on the samples of model.vp.',
    ),
    smoothStart: smoothing.describe(
      'Starts from model.vp smoothed by a Gaussian of this standard deviation, in metres.',
    ),
    trueModel: z
      .union([z.literal('job'), modelFileSchema.shape.vp])
      .describe('A velocity model to measure the error against; "job" is model.vp before any smoothing.'),
  })
  .partial()
  .refine(
    ({ gardner, parameters = ['vp'] }) => !gardner || (parameters.includes('vp') && !parameters.includes('density')),
    {
      path: ['gardner'],
      error: 'makes density follow vp, so inversion.parameters must hold "vp" and not "density"',
    },
  )
  .describe('The settings of invert. gradient reads those of the parameters and the misfit; solve reads none.');

export type InversionSpec = z.input<typeof inversionSchema>;
