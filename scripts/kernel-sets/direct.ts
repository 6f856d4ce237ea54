import type { Kernel } from '../../engine/compute/language.ts';
import { factorFrontsKernel } from '../../engine/methods/direct/kernels/factor.ts';
import { solveFrontsKernel } from '../../engine/methods/direct/kernels/solve.ts';

export const kernels: Kernel[] = [factorFrontsKernel, solveFrontsKernel];
