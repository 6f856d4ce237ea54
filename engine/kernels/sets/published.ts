import { solveLinesKernel } from '../descriptions/published/lines.ts';
import { gatherKernels, mixRowsKernel, sparseRowsKernel } from '../descriptions/published/maps.ts';
import { divideKernel, starKernels } from '../descriptions/published/star.ts';
import type { Kernel } from '../language.ts';

export const kernels: Kernel[] = [
  ...Object.values(starKernels),
  divideKernel,
  ...Object.values(gatherKernels),
  mixRowsKernel,
  sparseRowsKernel,
  solveLinesKernel,
];
