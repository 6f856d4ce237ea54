import type { Kernel } from '../../engine/compute/language.ts';
import { covarianceKernel, rowStepKernel } from '../../engine/physics/topography/kernels/covariance.ts';

export const kernels: Kernel[] = [covarianceKernel, rowStepKernel];
