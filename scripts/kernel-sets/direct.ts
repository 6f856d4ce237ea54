import type { Kernel } from '../../engine/compute/language.ts';
import { factorFrontsKernel } from '../../engine/linalg/multifrontal/kernels/factor.ts';
import { solveFrontsKernel } from '../../engine/linalg/multifrontal/kernels/solve.ts';

export const kernels: Kernel[] = [factorFrontsKernel, solveFrontsKernel];
