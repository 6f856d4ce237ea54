import type { Kernel } from '../../engine/compute/language.ts';
import { solveLinesKernel } from '../../engine/linalg/structured/kernels/lines.ts';
import { gatherKernels, mixRowsKernel, sparseRowsKernel } from '../../engine/linalg/structured/kernels/maps.ts';
import { divideKernel, starKernels } from '../../engine/linalg/structured/kernels/star.ts';

export const kernels: Kernel[] = [
  ...Object.values(starKernels),
  divideKernel,
  ...Object.values(gatherKernels),
  mixRowsKernel,
  sparseRowsKernel,
  solveLinesKernel,
];
