import type { Kernel } from '../../engine/compute/language.ts';
import { solveLinesKernel } from '../../engine/physics/second-order/kernels/lines.ts';
import { gatherKernels, mixRowsKernel, sparseRowsKernel } from '../../engine/physics/second-order/kernels/maps.ts';
import { divideKernel, starKernels } from '../../engine/physics/second-order/kernels/star.ts';

export const kernels: Kernel[] = [
  ...Object.values(starKernels),
  divideKernel,
  ...Object.values(gatherKernels),
  mixRowsKernel,
  sparseRowsKernel,
  solveLinesKernel,
];
