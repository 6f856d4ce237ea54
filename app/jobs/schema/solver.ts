import { z } from 'zod';
import type { SolverSettings } from '../../../engine/index.ts';
import { bytesSchema, parseBytes } from './bytes.ts';

export const solverSchema = z
  .strictObject({
    method: z.enum(['auto', 'deflation', 'madp', 'cslp', 'direct']).optional(),
    tolerance: z.number().positive().lt(1).optional().describe('The true relative residual to reach; 1e-4 by default.'),
    maxIterations: z.int().positive().optional(),
    precision: z.enum(['single', 'double']).optional(),
    maxMemory: bytesSchema.optional().describe('The most memory the whole process may use, such as "8GiB".'),
  })
  .describe('How each linear system is solved.');

export type SolverSpec = z.input<typeof solverSchema>;

export function solverSettings({ maxMemory, ...given }: SolverSpec = {}): SolverSettings {
  return {
    ...given,
    method: given.method ?? 'auto',
    tolerance: given.tolerance ?? 1e-4,
    maxIterations: given.maxIterations ?? 500,
    precision: given.precision ?? 'single',
    maxMemoryBytes: maxMemory === undefined ? undefined : parseBytes(maxMemory),
  };
}
