import { z } from 'zod';
import { CHOICES } from '../../../engine/methods/papers/settings.ts';
import { ASSEMBLED_METHODS, type SolverSettings } from '../../../engine/methods/settings.ts';

const SIZE = /^\s*(\d+(?:\.\d+)?)\s*(?:([kKmMgGtT])([iI]?))?[bB]?\s*$/;

/** "8GiB" is 8 x 2^30 bytes and "8GB" is 8 x 10^9. NaN for anything that is not a size. */
function parseBytes(size: string | number): number {
  if (typeof size === 'number') return size;
  const match = SIZE.exec(size);
  if (!match) return Number.NaN;
  const power = match[2] ? 'kmgt'.indexOf(match[2].toLowerCase()) + 1 : 0;
  return Math.round(Number(match[1]) * (match[3] ? 1024 : 1000) ** power);
}

const bytesSchema = z
  .union([z.string(), z.number()])
  .refine((size) => parseBytes(size) > 0, { error: 'must be a size such as "8GiB" or "500MB"' });

const count = (most: number): z.ZodInt => z.int().min(1).max(most);
const fraction = z.number().positive().lt(1);

const common = {
  method: z.enum(['auto', 'deflation', 'lean', 'leanest', 'madp', 'cslp', 'direct', ...ASSEMBLED_METHODS]).optional(),
  tolerance: fraction.optional().describe('The true relative residual to reach; 1e-4 by default.'),
  maxIterations: z.int().positive().optional(),
  precision: z.enum(['single', 'double']).optional(),
  maxMemory: bytesSchema.optional().describe('The most memory the whole process may use, such as "8GiB".'),
};

const own = z
  .object({
    restart: count(2000).describe("Iterations between restarts, or DQGMRES's window."),
    levels: count(20).describe('How many grids, the finest included.'),
    coarseTolerance: fraction.describe('deflation: the relative residual of each coarse solve.'),
    coarsest: z.enum(ASSEMBLED_METHODS).describe('deflation: an algebraic preconditioner for the coarsest level.'),
    krylov: z.enum(CHOICES.krylov).describe('madp, cslp: the outer Krylov method.'),
    shadowSpace: count(32).describe('The s of IDR(s); 4 by default.'),
    subdomains: z
      .strictObject({ x: count(1000), y: count(1000), z: count(1000) })
      .partial()
      .describe("CG's deflation boxes along each axis."),
    shift: z
      .number()
      .min(0)
      .max(10)
      .describe(
        'madp, cslp: the preconditioner has (1 + i shift) k^2. The algebraic methods: the same, relative to the diagonal.',
      ),
    realShift: z.number().min(-10).max(10).describe('cslp by multigrid: replaces the 1 of (1 + i shift).'),
    coarseOperator: z.enum(CHOICES.coarseOperator).describe('madp, cslp: how coarse levels get their operators.'),
    variant: z.enum(CHOICES.variant).describe('madp: which published configuration.'),
    levelTolerances: z
      .array(fraction.nullable())
      .describe('madp: the tolerance of levels 2, 3 and so on. null, or no entry, is a single step.'),
    gamma: z.number().positive().max(100).describe('madp: where the deflated eigenvalues go; 1 by default.'),
    inverse: z.enum(CHOICES.inverse).describe('cslp: how the shifted Laplacian is inverted.'),
    degree: count(200).describe("cslp: the polynomial's degree."),
    smoother: z.enum(CHOICES.smoother).describe('cslp: "line" also leaves z uncoarsened.'),
    relaxation: z.number().positive().lt(2).describe("cslp: the smoother's weight."),
    sweeps: count(20).describe('cslp: smoothing steps before and after each correction.'),
    interpolation: z.enum(CHOICES.interpolation).describe('cslp: linear, or one of the operator-dependent kinds.'),
    drop: z.number().min(0).max(1).describe('The algebraic methods: the drop tolerance of incomplete factors.'),
    rank: z.int().min(0).max(500).describe('The algebraic methods: the rank of each correction.'),
    parts: count(10_000).describe('The algebraic methods: how many subdomains.'),
  })
  .partial();

type OwnKey = keyof typeof own.shape;

const PUBLISHED: OwnKey[] = ['restart', 'levels', 'krylov', 'shadowSpace', 'shift', 'coarseOperator'];
const KEYS_OF: Record<string, OwnKey[]> = {
  deflation: ['restart', 'levels', 'coarseTolerance', 'coarsest'],
  gemslr: ['restart', 'drop', 'shift', 'rank', 'parts', 'levels'],
  mclr: ['restart', 'drop', 'shift', 'rank', 'parts', 'sweeps'],
  'schur-ilu': ['restart', 'drop', 'shift', 'parts'],
  'lowrank-update': ['restart', 'drop', 'shift', 'rank'],
  ddlr1: ['restart', 'drop', 'rank', 'parts'],
  madp: [...PUBLISHED, 'variant', 'levelTolerances', 'gamma'],
  cslp: [
    ...PUBLISHED,
    'subdomains',
    'realShift',
    'inverse',
    'degree',
    'smoother',
    'relaxation',
    'sweeps',
    'interpolation',
  ],
};

export const solverSchema = z
  .strictObject({ ...common, ...own.shape })
  .superRefine(({ method = 'auto', ...given }, context) => {
    const allowed = [...(KEYS_OF[method] ?? []), ...(given.coarsest ? KEYS_OF[given.coarsest] : [])];
    for (const key of own.keyof().options) {
      if (given[key] === undefined || allowed.includes(key)) continue;
      const owners = Object.keys(KEYS_OF).filter((name) => KEYS_OF[name].includes(key));
      const message = `is not a setting of "${method}": leave it out, or set solver.method to "${owners.join('" or "')}"`;
      context.addIssue({ code: 'custom', path: [key], message });
    }
  })
  .describe('How each linear system is solved.');

export type SolverSpec = z.input<typeof solverSchema>;

/** Single precision reaches this. */
const LEAST_DEFAULT_TOLERANCE = 1e-5;

/** A residual leaves an error some ten times its size, so a close `accuracy` tightens the default tolerance. */
export function solverSettings({ maxMemory, ...given }: SolverSpec = {}, accuracy?: number | false): SolverSettings {
  return {
    ...given,
    method: given.method ?? 'auto',
    tolerance: given.tolerance ?? (accuracy ? Math.max(LEAST_DEFAULT_TOLERANCE, Math.min(1e-4, accuracy / 100)) : 1e-4),
    precision: given.precision ?? 'single',
    maxMemoryBytes: maxMemory === undefined ? undefined : parseBytes(maxMemory),
  };
}
