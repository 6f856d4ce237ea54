import type { Kernel } from '../../engine/compute/language.ts';
import { mixPlanesKernel, prolongRowsKernel, restrictRowsKernel } from '../../engine/grid/transfer-kernels.ts';
import { combineKernel, innerProductsKernel } from '../../engine/linalg/vector-kernels.ts';
import { stencilKernels } from '../../engine/physics/acoustic/kernels/stencil.ts';
import { clearAirKernel } from '../../engine/physics/topography/kernels/air.ts';

export const kernels: Kernel[] = [
  ...Object.values(stencilKernels).flatMap((byDimension) => Object.values(byDimension)),
  clearAirKernel,
  innerProductsKernel,
  combineKernel,
  mixPlanesKernel,
  restrictRowsKernel,
  prolongRowsKernel,
];
