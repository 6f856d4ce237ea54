import { factorFrontsKernel } from '../descriptions/direct/factor.ts';
import { solveFrontsKernel } from '../descriptions/direct/solve.ts';
import type { Kernel } from '../language.ts';

export const kernels: Kernel[] = [factorFrontsKernel, solveFrontsKernel];
