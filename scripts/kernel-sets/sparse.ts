import type { Kernel } from '../../engine/compute/language.ts';
import { substituteComplexKernel, substituteRealKernel } from '../../engine/linalg/sparse/kernels.ts';

export const kernels: Kernel[] = [substituteRealKernel, substituteComplexKernel];
