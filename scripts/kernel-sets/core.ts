import type { Kernel } from '../../engine/compute/language.ts';
import { combineKernel, innerProductsKernel } from '../../engine/linalg/vector-kernels.ts';
import { sweepKernels } from '../../engine/physics/acoustic/kernels/sweep.ts';
import {
  mixPlanesKernel,
  prolongRowsKernel,
  restrictRowsKernel,
} from '../../engine/physics/acoustic/kernels/transfer.ts';

export const kernels: Kernel[] = [
  ...Object.values(sweepKernels).flatMap((byDimension) => Object.values(byDimension)),
  innerProductsKernel,
  combineKernel,
  mixPlanesKernel,
  restrictRowsKernel,
  prolongRowsKernel,
];
